import { checkRecipe } from '../recipe/check.js';
import type { Recipe } from '../recipe/recipe.js';
import { withSession } from './cancellation.js';
import { Combiner } from './combiner.js';
import { Destinations, type OverwriteQuestion } from './destinations.js';
import { type Layout, layoutOf } from './layout.js';
import { type Manifest, manifestOf } from './manifest.js';
import { prepareBatch, settingsOf } from './prepare.js';
import type { Report, Result } from './report.js';
import { Runner } from './runner.js';
import { type Observers, Tally } from './tally.js';

export interface RunOptions extends Observers {
  /** Stops the batch. Finished outputs stay, unfinished ones never appear, and `run` rejects with `cancelled`. */
  signal?: AbortSignal | undefined;
  /** Answers `overwrite: ask`. Without it, that means `rename-new`. */
  onExisting?: OverwriteQuestion | undefined;
  /** Plans only: decodes nothing and writes nothing. */
  dryRun?: boolean | undefined;
}

/** The batch itself lists only as fast as it works, so the total takes a listing of its own. */
async function countFiles(layout: Layout, isOver: () => boolean): Promise<number> {
  let total = 0;
  for await (const chunk of layout.files()) {
    if (isOver()) break;
    total += chunk.length;
  }
  return total;
}

/** Runs a batch. An item that fails is in the report; only a bad recipe or cancellation rejects. */
export async function run(recipe: Recipe, options: RunOptions = {}): Promise<Report> {
  const { signal, dryRun = false } = options;
  let manifest: Manifest | undefined;
  const onResult = (result: Result): void => {
    manifest?.settle(result);
    options.onResult?.(result);
  };
  const tally = new Tally({ ...options, onResult }, dryRun);
  const checked = await checkRecipe(recipe);
  return withSession(settingsOf(checked), signal, async (session) => {
    const batch = { ...(await prepareBatch(checked, session, tally.warn)), onStep: tally.progress };
    const layout = await layoutOf(batch);
    const destinations = new Destinations(layout.guard, dryRun ? undefined : options.onExisting);
    const combining = batch.allExports.filter(({ settings }) => settings.exportMode !== 'each-item');
    const combiners = new Map(combining.map((target) => [target, new Combiner(target, destinations)]));
    manifest = dryRun ? undefined : await manifestOf(batch);
    const runner = new Runner({ batch, destinations, combiners, manifest, dryRun }, tally);
    let isOver = false;
    const counting =
      options.onProgress && countFiles(layout, () => isOver).then((total) => Object.assign(tally, { total }));
    await runner.run(layout.files(), signal).finally(() => {
      isOver = true;
    });
    await counting;
    if (!signal?.aborted) await manifest?.write();
    return tally.report();
  });
}

/** What `run` would write, skip or fail on at once. It reads headers only. */
export async function plan(
  recipe: Recipe,
  options: Omit<RunOptions, 'dryRun' | 'onExisting' | 'keepResults'> = {},
): Promise<Result[]> {
  return (await run(recipe, { ...options, dryRun: true })).results;
}
