import fs from 'node:fs/promises';
import os from 'node:os';
import path from 'node:path';
import { PixmillError } from '../../errors/pixmill-error.js';
import { isRecord } from '../../options/check.js';
import type { Mode } from '../../options/mode.js';
import { checkRecipe } from '../../recipe/check.js';
import { recipeFrom } from '../../recipe/load.js';
import { readRecipeFile } from '../../recipe/read.js';
import type { Draft } from '../protocol.js';

const DATA_EXTENSIONS = ['.json', '.yaml', '.yml'];

function requireData(file: string): void {
  if (DATA_EXTENSIONS.includes(path.extname(file).toLowerCase())) return;
  const wayOut = 'choose a .json or .yaml file; a JavaScript recipe runs only from the command line';
  throw new PixmillError('invalid-argument', `${file}: the page opens and saves recipes as data only; ${wayOut}`);
}

/** The page may name only the plug-ins that the command line has loaded: anything else would run code at its request. */
export function requireKnownPlugins(recipe: unknown, known: readonly string[], folder = '.'): void {
  const named = isRecord(recipe) ? [recipe.plugins ?? []].flat() : [];
  const unknown = named.find((file) => typeof file !== 'string' || !known.includes(path.resolve(folder, file)));
  if (unknown === undefined) return;
  throw new PixmillError(
    'invalid-recipe',
    `the page does not load the plug-in ${unknown}; start "pixmill ui" with --plugin for it`,
  );
}

export async function openRecipe(file: string, mode: string | undefined, plugins: readonly string[]): Promise<Draft> {
  requireData(file);
  const written = await readRecipeFile(file);
  requireKnownPlugins(written, plugins, path.dirname(file));
  const isBatchers =
    isRecord(written) &&
    Object.keys(written).length > 1 &&
    Object.keys(written).every((key) => key.startsWith('plug-in-'));
  return (await recipeFrom(written, path.resolve(file), isBatchers ? (mode as Mode) : undefined)) as Draft;
}

async function writeWhole(file: string, text: string): Promise<void> {
  const temporary = path.join(path.dirname(file), `.pixmill-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
  await fs.mkdir(path.dirname(file), { recursive: true });
  await fs.writeFile(temporary, text);
  await fs.rename(temporary, file);
}

/** False when a file is in the way. */
export async function saveRecipe(file: string, draft: Draft, replace: boolean): Promise<boolean> {
  requireData(file);
  const recipe = await checkRecipe(draft);
  if (!replace && (await fs.stat(file).catch(() => undefined))) return false;
  const isJson = file.toLowerCase().endsWith('.json');
  await writeWhole(
    file,
    isJson ? `${JSON.stringify(recipe, undefined, 2)}\n` : (await import('yaml')).stringify(recipe),
  );
  return true;
}

function lastRecipeFile(): string {
  const folder = process.env.XDG_CONFIG_HOME ?? process.env.APPDATA ?? path.join(os.homedir(), '.config');
  return path.join(folder, 'pixmill', 'last-recipe.json');
}

/** It is a convenience, so a home folder that cannot be written is no error. */
export async function rememberRecipe(draft: Draft): Promise<void> {
  await saveRecipe(lastRecipeFile(), draft, true).catch(() => false);
}

export function lastRecipe(plugins: readonly string[]): Promise<Draft | undefined> {
  return openRecipe(lastRecipeFile(), undefined, plugins).catch(() => undefined);
}
