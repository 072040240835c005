import type { Session } from '../engine/session.js';
import type { Item } from '../items/item.js';
import { checkRecipe } from '../recipe/check.js';
import type { Recipe } from '../recipe/recipe.js';
import { withSession } from './cancellation.js';
import { Combiner } from './combiner.js';
import { Destinations, type OverwriteQuestion } from './destinations.js';
import { type Layout, layoutOf, only, placesOf } from './layout.js';
import { type Manifest, manifestOf } from './manifest.js';
import { type Batch, prepareBatch, settingsOf } from './prepare.js';
import type { Report, Result } from './report.js';
import { Runner } from './runner.js';
import { type Observers, Tally } from './tally.js';
import type { Witness } from './witness.js';

export interface RunOptions extends Observers {
  /** Stops the batch. Finished outputs stay, unfinished ones never appear, and `run` rejects with `cancelled`. */
  signal?: AbortSignal | undefined;
  /** Answers `overwrite: ask`. Without it, that means `rename-new`. */
  onExisting?: OverwriteQuestion | undefined;
  /** Plans only: decodes nothing and writes nothing. */
  dryRun?: boolean | undefined;
}

/** The batch itself lists only as fast as it works, so the total takes a listing of its own. */
async function countFiles(files: AsyncIterable<Item[]>, isOver: () => boolean): Promise<number> {
  let total = 0;
  for await (const chunk of files) {
    if (isOver()) break;
    total += chunk.length;
  }
  return total;
}

/** Besides an update, a run that is meant to be given again must know its own outputs from its inputs. */
const keepsState = ({ allExports }: Batch, mayMeetOutputs: boolean): boolean =>
  allExports.some(
    ({ settings: { overwrite } }) =>
      overwrite === 'update' || (mayMeetOutputs && (overwrite === 'skip' || overwrite === 'replace')),
  );

/** `run`, on the files that pass the test that `choose` gives. */
export async function runChosen(
  recipe: Recipe,
  options: RunOptions,
  choose?: (layout: Layout) => (file: Item) => boolean,
  witness?: Witness,
): Promise<Report> {
  const { signal, dryRun = false } = options;
  let manifest: Manifest | undefined;
  const onResult = (result: Result): void => {
    manifest?.settle(result);
    options.onResult?.(result);
  };
  const tally = new Tally({ ...options, onResult }, dryRun);
  const checked = await checkRecipe(recipe);
  const runIn = async (session: Session): Promise<Report> => {
    const prepared = await prepareBatch(checked, session, tally.warn);
    const places = await placesOf(prepared);
    const updates = keepsState(prepared, places.mayMeetOutputs)
      ? new (await import('./incremental/updates.js')).Updates(checked, prepared, dryRun, tally.warn)
      : undefined;
    // A witness of a plan is shown every output, up to date or not.
    const screening = witness && dryRun ? undefined : updates?.screening;
    const batch = { ...prepared, onStep: tally.progress, reader: updates, screening };
    const layout = await layoutOf(batch, places, tally.warn, updates);
    const isChosen = choose?.(layout);
    const files = (): AsyncIterable<Item[]> => (isChosen ? only(layout.files(), isChosen) : layout.files());
    const ask = dryRun && !witness ? undefined : options.onExisting;
    const combining = batch.allExports.filter(({ settings }) => settings.exportMode !== 'each-item');
    const destinations = new Destinations({
      ...{ guard: layout.guard, ask, updates, dryRun },
      combining: combining.map(({ settings }) => settings),
    });
    const combiners = new Map(combining.map((target) => [target, new Combiner(target, destinations)]));
    manifest = dryRun ? undefined : await manifestOf(batch);
    const runner = new Runner({ batch, destinations, combiners, manifest, dryRun, witness }, tally);
    let isOver = false;
    const counting =
      options.onProgress && countFiles(files(), () => isOver).then((total) => Object.assign(tally, { total }));
    await runner.run(files(), signal).finally(() => {
      isOver = true;
      updates?.close();
    });
    await Promise.all([counting, destinations.tidied]);
    if (!signal?.aborted) await manifest?.write();
    return tally.report();
  };
  // A plan has no jobs to send.
  const settings = { ...settingsOf(checked), ...(dryRun && { queue: undefined }) };
  return withSession(settings, signal, runIn, tally.warn);
}

/** Runs a batch. An item that fails is in the report; only a bad recipe or cancellation rejects. */
export function run(recipe: Recipe, options: RunOptions = {}): Promise<Report> {
  return runChosen(recipe, options);
}

export function runWitnessed(recipe: Recipe, options: RunOptions, witness: Witness): Promise<Report> {
  return runChosen(recipe, options, undefined, witness);
}

/** What `run` would write, skip or fail on at once. It reads headers only. */
export async function plan(
  recipe: Recipe,
  options: Omit<RunOptions, 'dryRun' | 'onExisting' | 'keepResults'> = {},
): Promise<Result[]> {
  return (await run(recipe, { ...options, dryRun: true })).results;
}
