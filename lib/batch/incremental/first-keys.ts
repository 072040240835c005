import path from 'node:path';
import { type Fingerprint, fingerprintOf } from '../../naming/fingerprint-table.js';
import type { PlainOptions } from '../../options/check.js';
import { procedures } from '../../procedures/procedure.js';
import { BATCH_OPTIONS, EXPORT_OPTIONS } from '../../recipe/options.js';
import type { CheckedRecipe, CheckedStep } from '../../recipe/recipe.js';
import { digestOfFile } from './digest.js';

// Version 0.1 had no ledger. Its state names a recipe by a hash of the very text, paths and `force` included, and all
// that can be done with a hash is to try what it may have been made from. Nothing here may change.

const RUNNING_KEYS = new Set('inputs plugins jobs maxMemory failFast timeout isolate queue sync overwrite'.split(' '));
const KEYS = new Set(
  `mode composite exact load maxPixels manifest folder besideInput name format metadata profile background density
  maxSize keepSmaller inPlace force canvas keepInputFolder originalExtension lowercaseExtension split exportMode
  singleImageName delay loop keepDate`.split(/\s+/),
);

type Change = (stage: PlainOptions) => PlainOptions;

const filtered = (stage: PlainOptions, isKept: (key: string) => boolean): PlainOptions =>
  Object.fromEntries(Object.entries(stage).filter(([key]) => isKept(key)));

const inExports = (recipe: PlainOptions, change: Change): PlainOptions =>
  Array.isArray(recipe.exports) ? { ...recipe, exports: recipe.exports.map(change) } : recipe;

const everywhere = (recipe: PlainOptions, change: Change): PlainOptions => inExports(change(recipe), change);

const withoutLaterKeys: Change = (stage) =>
  filtered(stage, (key) => KEYS.has(key) || !(key in BATCH_OPTIONS || key in EXPORT_OPTIONS));

const withForceAt =
  (place: number): Change =>
  (stage) =>
    Object.fromEntries(Object.entries(stage).toSpliced(place, 0, ['force', true]));

/** With the paths that a run from another working folder would have had. */
function respelt(recipe: PlainOptions, spell: (file: string) => string): PlainOptions {
  const change: Change = (stage) => {
    const specs = procedures.find(String(stage.type))?.options ?? { ...BATCH_OPTIONS, ...EXPORT_OPTIONS };
    const entries = Object.entries(stage).map(([key, value]) => {
      if (key === 'procedures') return [key, (value as CheckedStep[]).map(change)];
      return [key, specs[key as keyof typeof specs]?.type === 'file' ? spell(String(value)) : value];
    });
    return Object.fromEntries(entries);
  };
  return everywhere(recipe, change);
}

function* spellingsOf(recipe: PlainOptions, workingFolders: Iterable<string>): Generator<PlainOptions> {
  const files = [respelt(recipe, (file) => path.resolve(file))];
  for (const folder of workingFolders) files.push(respelt(recipe, (file) => path.relative(folder, file) || '.'));
  for (const each of new Map([recipe, ...files].map((each) => [JSON.stringify(each), each])).values()) {
    const unforced = everywhere(each, (stage) => filtered(stage, (key) => key !== 'force'));
    yield* [each, unforced];
    for (let place = 0; place <= KEYS.size; place++)
      yield* [withForceAt(place)(unforced), inExports(unforced, withForceAt(place))];
  }
}

/** A key of the state, as an id of the ledger. */
export const idOfKey = ({ high, low }: Fingerprint): string =>
  [high, low].map((half) => (half >>> 0).toString(16).padStart(8, '0')).join('');

/** The ids that version 0.1 may have given this recipe. `files` are its plug-ins, then the other files that it reads. */
export function firstIdsOf(
  recipe: CheckedRecipe,
  files: readonly string[],
  workingFolders: Iterable<string>,
): string[] {
  const digests = files.map((file) => digestOfFile(file)?.toString('base64') ?? '');
  const prefix = digests.length > 0 ? fingerprintOf(digests.join()) : undefined;
  const texts = [...spellingsOf(everywhere(recipe, withoutLaterKeys), workingFolders)].map((each) =>
    JSON.stringify(each, (key, value) => (RUNNING_KEYS.has(key) ? undefined : value)),
  );
  return [...new Set(texts)].map((text) => idOfKey(fingerprintOf(text, prefix)));
}
