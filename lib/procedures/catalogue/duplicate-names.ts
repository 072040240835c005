import { PixmillError } from '../../errors/pixmill-error.js';
import { cellInName } from '../../naming/subject.js';
import { compileDecoder } from '../../text/name-decoder.js';
import { foldCell, type TableRow } from '../../text/table.js';
import { defineProcedure } from '../procedure.js';
import { withStem } from '../rename.js';
import { compileTemplate, placeholdersIn, withoutPictureExtension } from './name-template.js';
import { readTable, TABLE_ENCODING } from './read-table.js';

function groupedBy(rows: readonly TableRow[], column: number): Map<string, TableRow[]> {
  const groups = new Map<string, TableRow[]>();
  for (const row of rows) {
    const key = foldCell(row.cells[column] ?? '');
    if (key === '') continue;
    if (groups.has(key)) groups.get(key)?.push(row);
    else groups.set(key, [row]);
  }
  return groups;
}

/** The rows with this key; or, where column 1 is what products share, the other products' rows. Nothing for an unknown key. */
function rowFinder(rows: readonly TableRow[], isShared: boolean): (key: string) => TableRow[] | undefined {
  const byKey = groupedBy(rows, 0);
  if (!isShared) return (key) => byKey.get(foldCell(key));
  const byShared = groupedBy(rows, 1);
  return (key) =>
    byKey
      .get(foldCell(key))
      ?.flatMap(({ cells }) => byShared.get(foldCell(cells[1] ?? '')) ?? [])
      .filter(({ cells: [other = ''] }) => other !== '' && foldCell(other) !== foldCell(key));
}

const asKey = (cell: string): string => cellInName(withoutPictureExtension(cell));

export const duplicateNames = defineProcedure({
  name: 'duplicate-names',
  summary: 'Writes an item under further names from a table, encoding it once',
  options: {
    table: { type: 'file', required: true, summary: 'A CSV, TSV or .xlsx file' },
    encoding: TABLE_ENCODING,
    decode: {
      type: 'regex',
      default: '.*',
      summary: 'Finds the key in the name without its extension: the first group, or the whole match',
    },
    column: { type: 'string', required: true, summary: 'The heading of the column that holds the keys' },
    sharing: {
      type: 'string',
      summary: "A column's heading: each other row with the same value in it gets a duplicate",
    },
    create: {
      type: 'pattern',
      summary:
        "A duplicate's name, from {Heading}, {$1} and any pattern field; with sharing, the name with the other key if unset",
    },
  },
  async prepare({ table, encoding, decode, column, sharing, create }, setup) {
    if (sharing === undefined && create === undefined) {
      throw new PixmillError('invalid-recipe', 'nothing says what duplicates are called; give create, sharing or both');
    }
    const decoder = compileDecoder(decode, false);
    const named = placeholdersIn(create ?? '').filter((name) => !name.startsWith('$'));
    const headings = [column, sharing ?? column, ...named];
    const rows = await readTable(table, headings, { encoding }, setup);
    const template =
      create === undefined
        ? undefined
        : compileTemplate(create, [...named, ...decoder.keys.map((key) => `$${key}`)], setup);
    const rowsFor = rowFinder(rows, sharing !== undefined);
    return { table, decode, decoder, headings, template, rowsFor, tally: { items: 0, matched: 0 } };
  },
  async apply(context, { table, decode, decoder, headings, template, rowsFor, tally }) {
    if (context.page > 0) return;
    tally.items++;
    const { naming } = context;
    const stem = naming.name.stem.normalize();
    const decoded = decoder.decode(stem);
    if (!decoded) return context.warn(`its name does not match ${decode}, so it has no duplicates`);
    const [start, end] = decoded.keySpan;
    const groups = [...decoded.groups].map(([key, value]) => [`$${key}`, value] as const);
    const stems = new Set<string>();
    const key = stem.slice(start, end);
    // People list files with their extensions.
    const rows = rowsFor(key) ?? (key === stem ? rowsFor(naming.name.full) : undefined);
    if (rows) tally.matched++;
    for (const { number, cells } of rows ?? []) {
      const blank = headings.find((_, index) => cells[index] === '');
      if (blank !== undefined) {
        context.warn(`row ${number} of ${table} has no ${blank}, so it makes no duplicate`);
        continue;
      }
      const values = new Map([...groups, ...headings.map((heading, index) => [heading, cells[index] ?? ''] as const)]);
      stems.add(
        template ? await template(context, values) : stem.slice(0, start) + asKey(cells[0] ?? '') + stem.slice(end),
      );
    }
    naming.duplicates = [...naming.duplicates, ...[...stems].map((each) => withStem(context, each))];
  },
  finish({ table, headings: [column], tally }) {
    if (tally.items === 0 || tally.matched > 0) return undefined;
    return `no row of ${table} matches an item, so there are no duplicates; check that "${column}" holds their names`;
  },
});
