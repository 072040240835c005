import fs from 'node:fs';
import path from 'node:path';
import { loadRecipe, type Recipe, type RunOptions, run } from 'pixmill';
import sharp from 'sharp';
import { filesUnder } from '../support/files.js';

export const box = (width: number, height: number, background = 'red') =>
  sharp({ create: { width, height, channels: 4, background } })
    .png()
    .toBuffer();

/** Runs a recipe that lies in `folder`, from `in` to `out` unless it says otherwise. */
export async function runJob(folder: string, keys: Recipe, options?: RunOptions) {
  const at = (name: string) => path.join(folder, name);
  fs.writeFileSync(at('recipe.json'), JSON.stringify({ inputs: ['in'], folder: 'out', ...keys }));
  const report = await run(await loadRecipe(at('recipe.json')), options);
  const text = (name: string) => fs.readFileSync(at(name), 'utf8');
  const errors = report.results.flatMap((result) => (result.status === 'failed' ? result.error.message : []));
  const files = filesUnder(at('out')).filter((file) => !file.includes('.pixmill'));
  return { ...report, files, errors, at, text, json: (name: string) => JSON.parse(text(name)) };
}
