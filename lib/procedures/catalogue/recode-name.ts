import { PixmillError } from '../../errors/pixmill-error.js';
import { suggest } from '../../errors/suggest.js';
import type { ParsedOptions } from '../../options/spec.js';
import { compileDecoder } from '../../text/name-decoder.js';
import { foldCell } from '../../text/table.js';
import { defineProcedure, type ProcedureSetup } from '../procedure.js';
import { withStem } from '../rename.js';
import { compileTemplate } from './name-template.js';
import { readTable, TABLE_ENCODING } from './read-table.js';

const TRANSCODING = {
  group: { type: 'string', required: true, summary: 'The number or name of the group' },
  table: { type: 'file', summary: 'A CSV, TSV or .xlsx file to look the group up in' },
  from: { type: 'string', default: 'from', summary: 'The heading of the column that is searched' },
  to: { type: 'string', default: 'to', summary: 'The heading of the column that replaces it' },
  encoding: TABLE_ENCODING,
  case: { type: 'choice', values: ['keep', 'upper', 'lower'], default: 'keep', summary: 'The letter case' },
  pad: { type: 'integer', min: 1, max: 100, summary: 'Pads with zeros on the left to this length' },
} as const;
type Transcoding = ParsedOptions<typeof TRANSCODING>;

async function lookUpIn(
  table: string,
  { from, to, encoding }: Transcoding,
  setup: ProcedureSetup,
): Promise<(value: string) => string | Miss> {
  const found = new Map<string, { value: string; row: number }>();
  for (const { number: row, cells } of await readTable(table, [from, to], { encoding }, setup)) {
    const [key = '', value = ''] = cells;
    const earlier = found.get(foldCell(key));
    if (key === '' || value === '') continue;
    if (earlier && earlier.value !== value) {
      throw new PixmillError(
        'invalid-recipe',
        `${table}: rows ${earlier.row} and ${row} give "${key}" different values; remove one`,
      );
    }
    found.set(foldCell(key), { value, row });
  }
  return (value) => found.get(foldCell(value))?.value ?? { problem: `"${value}" has no ${to} in ${table}` };
}

interface Miss {
  readonly problem: string;
}

async function transcoderOf(
  transcoding: Transcoding,
  setup: ProcedureSetup,
): Promise<(value: string) => string | Miss> {
  const lookUp = transcoding.table === undefined ? undefined : await lookUpIn(transcoding.table, transcoding, setup);
  return (value) => {
    const text = lookUp ? lookUp(value) : value;
    if (typeof text !== 'string') return text;
    const cased = { keep: text, upper: text.toUpperCase(), lower: text.toLowerCase() }[transcoding.case];
    return cased.padStart(transcoding.pad ?? 0, '0');
  };
}

export const recodeName = defineProcedure({
  name: 'recode-name',
  summary:
    'Renames in three steps: decodes the name with a regular expression, transcodes its groups, creates a new one',
  options: {
    decode: {
      type: 'regex',
      required: true,
      summary: 'Searched in the name with its extension; each group becomes {$1}, {$2}...',
    },
    ignoreCase: { type: 'boolean', default: false, summary: 'Takes upper and lower case as equal' },
    transcode: {
      type: 'list',
      of: { type: 'object', options: TRANSCODING },
      default: [],
      summary: 'Changes to groups, in order',
    },
    create: { type: 'pattern', required: true, summary: 'The new name, from {$1}, {$view} and any pattern field' },
    product: { type: 'string', default: '1', summary: 'The group for each of whose values {$view} counts anew' },
    viewStart: { type: 'integer', min: 0, default: 1, summary: 'The first {$view}' },
    viewDigits: { type: 'integer', min: 1, max: 20, default: 1, summary: 'Pads {$view} with zeros to this length' },
    unmatched: {
      type: 'choice',
      values: ['fail', 'keep'],
      default: 'fail',
      summary: 'Whether a name that does not match fails its item, or stays with a warning',
    },
  },
  async prepare(options, setup) {
    const decoder = compileDecoder(options.decode, options.ignoreCase);
    const used = [
      ...options.transcode.map(({ group }) => group),
      ...(options.create.includes('{$view}') ? [options.product] : []),
    ];
    const unknown = used.find((group) => !decoder.keys.includes(group));
    if (unknown !== undefined)
      throw new PixmillError('invalid-recipe', `decode has no group ${unknown}; ${suggest(unknown, decoder.keys)}`);
    const transcoders = await Promise.all(
      options.transcode.map(async (each) => ({ group: each.group, transcode: await transcoderOf(each, setup) })),
    );
    const create = compileTemplate(
      options.create,
      [...decoder.keys, 'view'].map((key) => `$${key}`),
      setup,
    );
    return { options, decoder, transcoders, create, views: new Map<string, number>() };
  },
  async apply(context, { options, decoder, transcoders, create, views }) {
    if (context.page > 0) return;
    const miss = (problem: string): void => {
      if (options.unmatched === 'keep') context.warn(`${problem}, so it keeps its name`);
      else throw new PixmillError('operation-failed', `${problem}; mend that, or set unmatched to keep`);
    };
    const groups = decoder.decode(context.naming.name.full)?.groups;
    if (!groups) return miss(`its name does not match ${options.decode}`);
    for (const { group, transcode } of transcoders) {
      const value = transcode(groups.get(group) ?? '');
      if (typeof value !== 'string') return miss(value.problem);
      for (const key of decoder.aliasesOf(group)) groups.set(key, value);
    }

    await context.turn();
    const product = foldCell(groups.get(options.product) ?? '');
    const view = views.get(product) ?? options.viewStart;
    views.set(product, view + 1);
    const values = new Map([
      ['$view', String(view).padStart(options.viewDigits, '0')],
      ...[...groups].map(([key, value]) => [`$${key}`, value] as const),
    ]);
    context.naming.name = withStem(context, await create(context, values));
  },
});
