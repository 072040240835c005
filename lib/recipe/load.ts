import path from 'node:path';
import { PixmillError } from '../errors/pixmill-error.js';
import { isRecord } from '../options/check.js';
import type { Mode } from '../options/mode.js';
import { checkRecipe } from './check.js';
import { readRecipeFile } from './read.js';
import type { Recipe } from './recipe.js';

async function asRecipe(written: unknown, mode: Mode | undefined): Promise<unknown> {
  if (!isRecord(written)) return written;
  if (!Object.keys(written).some((key) => key.startsWith('plug-in-batch-')))
    return mode ? { ...written, mode } : written;
  return (await import('./batcher/translate.js')).recipeFromBatcher(written, mode);
}

/** Checks what was read from `file`. */
export async function recipeFrom(written: unknown, file: string, mode: Mode | undefined): Promise<Recipe> {
  try {
    return (await checkRecipe(await asRecipe(written, mode), path.dirname(file))) as Recipe;
  } catch (error) {
    if (!(error instanceof PixmillError)) throw error;
    throw new PixmillError(error.code, `${file}: ${error.message}`, { cause: error });
  }
}

/**
 * Reads and checks a JSON, YAML or JavaScript recipe, or Batcher's settings. Its relative paths come back joined to the
 * file's folder. `mode` replaces a recipe's, and chooses among the modes of Batcher's settings.
 */
export async function loadRecipe(file: string, { mode }: { mode?: Mode | undefined } = {}): Promise<Recipe> {
  return recipeFrom(await readRecipeFile(file), file, mode);
}
