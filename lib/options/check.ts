import path from 'node:path';
import { PixmillError } from '../errors/pixmill-error.js';
import { suggest } from '../errors/suggest.js';
import { parseByteSize } from './byte-size.js';
import { parseColor } from './color.js';
import { addressProblem, pathFrom, pathsIn } from './file-path.js';
import { parseLength } from './length.js';
import type { OptionSpecs, ParsedOptions, ValueSpec } from './spec.js';

export type PlainOptions = Record<string, unknown>;

export interface Place {
  /** Such as `exports[0].procedures[1]`; empty at the top of a recipe. */
  readonly path: string;
  /** What relative file names start from. Without it they stay as written. */
  readonly folder?: string | undefined;
}

const BOOLEANS = new Map(Object.entries({ true: true, yes: true, on: true, false: false, no: false, off: false }));
const DECIMAL = /^\s*[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?\s*$/i;

export function inside(place: Place, key: string | number): Place {
  const step = typeof key === 'number' ? `[${key}]` : `${place.path && '.'}${key}`;
  return { ...place, path: place.path + step };
}

export function invalidAt(place: Place, problem: string): PixmillError {
  return new PixmillError('invalid-recipe', `${place.path || 'recipe'}: ${problem}`);
}

export function isRecord(value: unknown): value is PlainOptions {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** What a value of this kind looks like, for messages and help. */
export function describeValue(spec: ValueSpec): string {
  switch (spec.type) {
    case 'integer':
    case 'number': {
      const { min, max } = spec;
      const kind = spec.type === 'integer' ? 'a whole number' : 'a number';
      if (min === undefined) return max === undefined ? kind : `${kind} up to ${max}`;
      return max === undefined ? `${kind} of ${min} or more` : `${kind} from ${min} to ${max}`;
    }
    case 'choice':
      return `one of ${spec.values.join(', ')}`;
    case 'list':
      return `a list, each ${describeValue(spec.of)}`;
    default:
      return {
        boolean: 'true or false',
        string: 'text',
        file: 'a path',
        pattern: 'a name pattern',
        regex: 'a regular expression',
        length: 'a length such as 800, "50%", "30mm" or "10% image.width"',
        color: 'a colour such as white or "#rrggbb"',
        'byte-size': 'a size such as 90kB or 2MiB',
        object: 'a group of options',
        any: 'any value',
      }[spec.type];
  }
}

function asList(value: unknown, item: ValueSpec, folder?: string): unknown[] {
  if (Array.isArray(value)) return value;
  if (item.type === 'file' && typeof value === 'string') return pathsIn(value, folder);
  const mayHoldCommas = ['pattern', 'regex', 'color', 'object', 'any'].includes(item.type);
  return typeof value === 'string' && !mayHoldCommas ? value.split(',').map((part) => part.trim()) : [value];
}

function pathPatternFrom(pattern: string, folder: string | undefined): string {
  const within = (start: string, rest: string): string => start.replaceAll(/[[\]]/g, '$&$&') + path.sep + rest;
  if (pattern.startsWith('~/')) return within(pathFrom('~', undefined), pattern.slice(2));
  if (folder === undefined || path.isAbsolute(pattern) || /^(\[replace, *)?\[image file/.test(pattern)) return pattern;
  return within(folder, pattern);
}

/** The value in its plain, typed form, or undefined when it is not of this kind. The command line gives only text. */
function coerced(spec: ValueSpec, value: unknown, place: Place): unknown {
  switch (spec.type) {
    case 'boolean':
      return typeof value === 'boolean' ? value : BOOLEANS.get(String(value).trim().toLowerCase());
    case 'integer':
    case 'number': {
      const number = typeof value === 'string' && DECIMAL.test(value) ? Number(value) : value;
      if (typeof number !== 'number' || !(spec.type === 'integer' ? Number.isInteger : Number.isFinite)(number)) return;
      return number >= (spec.min ?? number) && number <= (spec.max ?? number) ? number : undefined;
    }
    case 'pattern':
      if (typeof value !== 'string' && typeof value !== 'number') return undefined;
      return spec.isPath ? pathPatternFrom(String(value), place.folder) : String(value);
    case 'string':
    case 'regex':
      return typeof value === 'string' || typeof value === 'number' ? String(value) : undefined;
    case 'file': {
      if ((typeof value !== 'string' && typeof value !== 'number') || value === '') return undefined;
      const problem = addressProblem(String(value));
      if (problem) throw invalidAt(place, problem);
      return pathFrom(String(value), place.folder);
    }
    case 'choice':
      return spec.values.find((choice) => choice.toLowerCase() === String(value).trim().toLowerCase());
    case 'length':
      return parseLength(value) && (typeof value === 'string' && DECIMAL.test(value) ? Number(value) : value);
    case 'color':
      return parseColor(value) && value;
    case 'byte-size':
      return parseByteSize(value) === undefined ? undefined : value;
    case 'list': {
      const items = asList(value, spec.of, place.folder);
      if (spec.keepsOne && items.length === 1 && !Array.isArray(value)) return checkValue(spec.of, value, place);
      return items.map((item, index) => checkValue(spec.of, item, inside(place, index)));
    }
    case 'object':
      return isRecord(value) ? checkOptions(spec.options, value, place) : undefined;
    case 'any':
      return value;
  }
}

export function accepts(spec: ValueSpec, value: unknown): boolean {
  return coerced(spec, value, { path: '' }) !== undefined;
}

export function checkValue(spec: ValueSpec, value: unknown, place: Place): unknown {
  const result = coerced(spec, value, place);
  if (result !== undefined) return result;
  const shown = JSON.stringify(value) ?? String(value);
  if (spec.type === 'choice')
    throw invalidAt(place, `${shown} is not a choice; ${suggest(String(value), spec.values)}`);
  // YAML reads an unquoted [image name] as a list.
  const hint = spec.type === 'pattern' && Array.isArray(value) ? '; put the pattern in quotes' : '';
  throw invalidAt(place, `expected ${describeValue(spec)}, got ${shown}${hint}`);
}

/** Rejects unknown keys and wrong values. The result is still plain data without defaults, fit to be saved. */
export function checkOptions(specs: OptionSpecs, written: PlainOptions, place: Place): PlainOptions {
  const checked: PlainOptions = {};
  for (const [name, value] of Object.entries(written)) {
    if (value === undefined) continue;
    const spec = Object.hasOwn(specs, name) ? specs[name] : undefined;
    if (!spec)
      throw invalidAt(
        place,
        `unknown key "${name}"; ${suggest(name, Object.keys(specs), 'remove it, or look it up in the reference')}`,
      );
    // YAML reads an unquoted #ffffff as a comment, which leaves the key empty.
    if (value === null) throw invalidAt(inside(place, name), 'has no value; give one (quoted if it starts with #)');
    checked[name] = checkValue(spec, value, inside(place, name));
  }
  for (const [name, spec] of Object.entries(specs)) {
    if (spec.required && !(name in checked))
      throw invalidAt(place, `"${name}" is missing; give ${describeValue(spec)}`);
  }
  return checked;
}

function parsedValue(spec: ValueSpec, value: unknown): unknown {
  if (value === undefined) return undefined;
  if (spec.type === 'length') return parseLength(value);
  if (spec.type === 'color') return parseColor(value);
  if (spec.type === 'byte-size') return parseByteSize(value);
  if (spec.type === 'list') return asList(value, spec.of).map((item) => parsedValue(spec.of, item));
  return spec.type === 'object' ? parseOptions(spec.options, value as PlainOptions) : value;
}

/** Fills in defaults and parses lengths, colours and sizes. `checked` comes from `checkOptions`. */
export function parseOptions<Specs extends OptionSpecs>(specs: Specs, checked: PlainOptions): ParsedOptions<Specs> {
  const entries = Object.entries(specs).map(([name, spec]) => [name, parsedValue(spec, checked[name] ?? spec.default)]);
  return Object.fromEntries(entries);
}
