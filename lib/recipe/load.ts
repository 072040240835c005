import path from 'node:path';
import { PixmillError } from '../errors/pixmill-error.js';
import { checkRecipe } from './check.js';
import { readRecipeFile } from './read.js';
import type { Recipe } from './recipe.js';

/** Reads and checks a JSON, YAML or JavaScript recipe. Its relative paths come back joined to the file's folder. */
export async function loadRecipe(file: string): Promise<Recipe> {
  const written = await readRecipeFile(file);
  try {
    return (await checkRecipe(written, path.dirname(file))) as Recipe;
  } catch (error) {
    if (!(error instanceof PixmillError)) throw error;
    throw new PixmillError(error.code, `${file}: ${error.message}`, { cause: error });
  }
}
