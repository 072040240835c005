import { createRequire } from 'node:module';
import type { Effect } from '../../document/filters.js';
import { solid } from '../../document/graph.js';
import { suggest } from '../../errors/suggest.js';
import type { PlainOptions } from '../../options/check.js';
import type { OptionSpec } from '../../options/spec.js';
import { type Filter, filterProcedure, inPlace } from '../filters/filter.js';
import { procedures } from '../procedure.js';

// Importing this file makes every other `gegl:` name a procedure that runs in the `gegl` program.
// Only numbers, flags, colours and choices reach the program. It takes file names as text, so it is given none.

const NAME = /^gegl:[a-z0-9][a-z0-9-]*$/;
/** Those that read, write or show something, or that run other operations. */
const REFUSED_NAME = /load|save|buffer|^gegl:(gegl|display|layer|introspect|v4l|pixbuf|clone|cache|script|lua)$/;
const REFUSED_CATEGORIES = ['hidden', 'input', 'output', 'programming', 'display', 'video'];
const FILE_PROPERTY = /^(path|uri|src|file(name)?)\s+\[/m;
const PROPERTY = /^([a-z][\w-]*)\s+\[(\w+)\](.*(?:\n[ \t].*)*)/gm;
const SCALARS: Record<string, 'number' | 'integer' | 'boolean' | 'color'> = {
  gdouble: 'number',
  gint: 'integer',
  guint: 'integer',
  gboolean: 'boolean',
  GeglColor: 'color',
};
const STEP_KEYS = ['type', 'enabled'];
const NOT_INSTALLED =
  'it is not built in, and the gegl program that would run it is not on the PATH; install it (apt install gegl, brew install gegl)';

/** What the program prints; nothing when it is not installed. */
function outputOf(...words: string[]): { stdout: string; stderr: string } | undefined {
  const { spawnSync }: typeof import('node:child_process') = createRequire(import.meta.url)('node:child_process');
  const result = spawnSync('gegl', words, { encoding: 'utf8', timeout: 60_000, env: { ...process.env, LC_ALL: 'C' } });
  return result.error ? undefined : result;
}

let listed: { names: string[] | undefined } | undefined;

function allNames(): string[] | undefined {
  listed ??= {
    names: outputOf('--list-all')
      ?.stdout.split(/\s+/)
      .filter((name) => NAME.test(name)),
  };
  return listed.names;
}

const oneLine = (text: string): string => text.replaceAll(/\s+/g, ' ').trim();

/** The program lists an enumeration's values only when it is given a wrong one. */
function choicesOf(name: string, property: string): string[] {
  const { stdout = '', stderr = '' } = outputOf('-X', '--', name, `${property}=0?`) ?? {};
  return (
    /accepted values: *(.*)/
      .exec(stderr + stdout)?.[1]
      ?.trim()
      .split(/\s+/) ?? []
  );
}

function specOf(name: string, property: string, type: string, help: string): OptionSpec | undefined {
  const summary = oneLine(help) || property;
  if (Object.hasOwn(SCALARS, type)) return { type: SCALARS[type], summary } as OptionSpec;
  const mayBeChoice = /^Gegl/.test(type) && !/^Gegl(Path|Curve|Buffer|Node|AudioFragment)$/.test(type);
  const values = mayBeChoice ? choicesOf(name, property) : [];
  return values.length > 0 ? { type: 'choice', values, summary } : undefined;
}

function settingOf(value: unknown): string {
  if (Array.isArray(value))
    return `#${value.map((sample) => Math.round(sample).toString(16).padStart(2, '0')).join('')}`;
  // The program reads no exponents.
  return typeof value === 'number' && !Number.isInteger(value) ? value.toFixed(9) : String(value);
}

function procedureOf(name: string): Filter | undefined {
  if (!NAME.test(name) || REFUSED_NAME.test(name)) return undefined;
  const [about = '', properties] = outputOf('--info', name)?.stdout.split(/^Properties:$/m) ?? [];
  const field = (key: string): string =>
    oneLine(new RegExp(`^${key} (.*(?:\\n[ \\t].*)*)`, 'm').exec(about)?.[1] ?? '');
  const isRefused = field('categories')
    .split(':')
    .some((category) => REFUSED_CATEGORIES.includes(category));
  if (properties === undefined || isRefused || FILE_PROPERTY.test(properties)) return undefined;

  const options: Record<string, OptionSpec> = {};
  for (const [, property = '', type = '', help = ''] of properties.matchAll(PROPERTY)) {
    const spec = specOf(name, property, type, help);
    if (spec) options[STEP_KEYS.includes(property) ? `${property}_` : property] = spec;
  }
  const effect = (values: PlainOptions): Effect => {
    const given = Object.keys(options).filter((key) => values[key] !== undefined);
    return inPlace('gegl', {
      operation: name,
      settings: given.map((key) => `${key.replace(/_$/, '')}=${settingOf(values[key])}`),
    });
  };
  return filterProcedure({
    name,
    summary: `${field('description') || field('title')} (runs in the gegl program)`,
    options,
    effect,
    async prepare(values, { read }) {
      const run = effect(values);
      // Only the program knows its ranges, so a trial finds a wrong value before the batch starts.
      await read(run({ pixels: solid({ width: 16, height: 16 }, [128, 128, 128, 255]), x: 0, y: 0 }).pixels);
      return () => run;
    },
  });
}

procedures.addFamily('gegl:', {
  find: procedureOf,
  list: () =>
    (allNames() ?? [])
      .filter((name) => !REFUSED_NAME.test(name))
      .map((name) => ({ name, summary: 'Runs in the gegl program' })),
  explain(name, builtIn) {
    const names = allNames();
    if (!names) return NOT_INSTALLED;
    if (names.includes(name))
      return 'it works on files or buffers rather than on the picture, so recipes may not use it';
    return suggest(name, [...builtIn, ...names], '"pixmill procedures gegl" lists them all');
  },
});
