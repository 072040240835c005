import { PixmillError } from '../errors/pixmill-error.js';
import { suggest } from '../errors/suggest.js';
import { checkValue, isRecord } from './check.js';
import type { ValueSpec } from './spec.js';

const TYPES = 'boolean integer number string choice length color file pattern regex byte-size list object any'.split(
  ' ',
);
/** A step's own keys. */
const RESERVED = ['type', 'enabled'];

function problemWith(spec: unknown): string | undefined {
  if (!isRecord(spec)) return 'write it as { type, summary }';
  if (!TYPES.includes(spec.type as string)) return `"${spec.type}" is not a type; ${suggest(String(spec.type), TYPES)}`;
  if (spec.type === 'choice' && !Array.isArray(spec.values)) return 'a choice needs a list of values';
  if (spec.type === 'list')
    return spec.of === undefined ? 'a list needs "of", the type of its entries' : problemWith(spec.of);
  if (spec.type !== 'object') return undefined;
  return isRecord(spec.options)
    ? Object.values(spec.options).map(problemWith).find(Boolean)
    : 'an object needs its options';
}

/** Finds the mistakes in a plug-in's options when it is loaded, rather than when a recipe first uses one. */
export function checkDeclaredOptions(owner: string, options: unknown): void {
  for (const [name, spec] of Object.entries(options ?? {})) {
    const place = { path: `the option "${name}" of "${owner}"` };
    const problem = RESERVED.includes(name)
      ? 'every step has that key; choose another name'
      : (problemWith(spec) ?? (typeof spec.summary === 'string' ? undefined : 'it needs a summary'));
    if (problem) throw new PixmillError('invalid-argument', `${place.path}: ${problem}`);
    if (spec.default !== undefined)
      checkValue(spec as ValueSpec, spec.default, { path: `the default of ${place.path}` });
  }
}
