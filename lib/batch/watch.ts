import type { Recipe } from '../recipe/recipe.js';
import type { WatchOptions } from './incremental/watcher.js';

/** Keeps the outputs of a recipe up to date with its inputs, until `signal` ends that. Skips are not reported. */
export async function watch(recipe: Recipe, options: WatchOptions = {}): Promise<void> {
  const { keepUpToDate } = await import('./incremental/watcher.js');
  return keepUpToDate(recipe, options);
}
