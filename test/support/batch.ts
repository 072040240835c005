import path from 'node:path';
import { type Recipe, type RunOptions, run } from 'pixmill';
import { filesUnder } from './files.js';
import { photo } from './pictures.js';

export const jpeg = (width = 48, height = 32, seed = 1) => photo(width, height, { seed }).jpeg().toBuffer();
export const png = (width = 48, height = 32, seed = 1) => photo(width, height, { seed }).png().toBuffer();

/** These names, each holding the same small JPEG. */
export async function jpegsNamed(...names: string[]) {
  const bytes = await jpeg();
  return Object.fromEntries(names.map((name) => [name, bytes]));
}

/** Runs a recipe from `in` to `out` of a folder, unless it says otherwise. `outputs` is what `out` then holds. */
export async function runIn(folder: string, { inputs = ['in'], ...recipe }: Recipe = {}, options?: RunOptions) {
  const out = path.join(folder, 'out');
  const report = await run(
    { folder: out, ...recipe, inputs: [inputs].flat().map((input) => path.join(folder, input)) },
    options,
  );
  const relative = (file = '') => path.relative(folder, file);
  const moves = report.results.map(
    ({ input, output }) => `${relative(input)} ${output ? path.relative(out, output) : '-'}`,
  );
  return { ...report, out, outputs: filesUnder(out), moves };
}
