import type { Session } from '../engine/session.js';
import type { Item } from '../items/item.js';
import { checkRecipe } from '../recipe/check.js';
import type { CheckedRecipe, Recipe } from '../recipe/recipe.js';
import { withSession } from './cancellation.js';
import { Destinations, type OverwriteQuestion } from './destinations/destinations.js';
import { Combiner, type Gatherer } from './plan/combiner.js';
import { type Batch, type PreparedExport, prepareBatch, settingsOf } from './prepare/prepare.js';
import { Runner } from './produce/runner.js';
import { type Observers, Tally } from './produce/tally.js';
import type { Report, Result } from './report.js';
import { type Layout, layoutOf, only, placesOf } from './select/layout.js';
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

const isCombining = ({ settings }: PreparedExport): boolean => settings.exportMode !== 'each-item';

async function gatherersOf({ allExports }: Batch, destinations: Destinations): Promise<Map<PreparedExport, Gatherer>> {
  const gatherers = new Map<PreparedExport, Gatherer>();
  for (const target of allExports.filter(isCombining)) {
    const Kind = target.sheet ? (await import('./sheets/sheet.js')).Sheets : Combiner;
    gatherers.set(target, new Kind(target, destinations));
  }
  return gatherers;
}

/** What can be said of a recipe only once it has met all its items. */
function closingWarnings({ steps, exports, table }: Batch): string[] {
  const all = [...steps, ...exports.flatMap((target) => target.steps)];
  const warnings = [table?.describeUnused(), ...all.map(({ procedure, prepared }) => procedure.finish?.(prepared))];
  return warnings.filter((warning) => warning !== undefined);
}

/** Chooses among the files of a layout. */
type Choice = (layout: Layout) => (file: Item) => boolean;

interface Insiders {
  readonly choose: Choice | undefined;
  readonly witness: Witness | undefined;
}

async function runIn(
  session: Session,
  checked: CheckedRecipe,
  tally: Tally,
  options: RunOptions,
  { choose, witness }: Insiders,
): Promise<Report> {
  const { signal, dryRun = false } = options;
  const prepared = await prepareBatch(checked, session, tally.warn);
  const places = await placesOf(prepared);
  const updates = keepsState(prepared, places.mayMeetOutputs)
    ? new (await import('./incremental/updates.js')).Updates(checked, prepared, dryRun, tally.warn)
    : undefined;
  const { memory, pruning } = updates ?? {};
  // A witness of a plan is shown every output, up to date or not.
  const screening = witness && dryRun ? undefined : updates?.screening;
  const batch = { ...prepared, onStep: tally.progress, reader: updates, screening, memory };
  const { manifest, report, sort, reverse } = batch.settings;
  const wanted = (manifest ?? report) ? new (await import('./records/records.js')).Records(batch) : undefined;
  // A dry run only checks their paths.
  const records = dryRun ? undefined : wanted;
  tally.listeners.push(...[records, pruning].filter((listener) => listener !== undefined));

  const layout = await layoutOf(batch, places, tally.warn, updates);
  const isChosen = choose?.(layout);
  let tookAll = true;
  const isTaken = (file: Item): boolean => {
    const is = isChosen?.(file) ?? true;
    tookAll &&= is;
    return is;
  };
  const files = (): AsyncIterable<Item[]> => (isChosen ? only(layout.files(), isTaken) : layout.files());
  const ordered = sort !== 'name' || reverse ? (await import('./select/sort.js')).sorted(files(), batch) : files();
  const destinations = new Destinations({
    ...{ guard: layout.guard, ask: dryRun && !witness ? undefined : options.onExisting, updates, dryRun },
    combining: batch.allExports.filter(isCombining).map(({ settings }) => settings),
  });
  const combiners = await gatherersOf(batch, destinations);
  const runner = new Runner({ batch, destinations, combiners, records, dryRun, witness }, tally);

  let [isOver, isComplete] = [false, false];
  const counting =
    options.onProgress && countFiles(files(), () => isOver).then((total) => Object.assign(tally, { total }));
  try {
    isComplete = await runner.run(ordered, signal);
    if (isComplete && tookAll) closingWarnings(batch).forEach(tally.warn);
    if (isComplete && tookAll && pruning) tally.notePruned(await pruning.prune(places.roots, layout.guard, dryRun));
  } finally {
    isOver = true;
    updates?.close();
    await Promise.all([counting, destinations.tidied]);
    await records?.finish(tally.report().summary, isComplete);
  }
  return tally.report();
}

/** `run`, on the files that pass the test that `choose` gives. */
export async function runChosen(
  recipe: Recipe,
  options: RunOptions,
  choose?: Choice,
  witness?: Witness,
): Promise<Report> {
  const { signal, dryRun = false } = options;
  const tally = new Tally(options, dryRun);
  const checked = await checkRecipe(recipe);
  // A plan has no jobs to send.
  const settings = { ...settingsOf(checked), ...(dryRun && { queue: undefined }) };
  return withSession(
    settings,
    signal,
    (session) => runIn(session, checked, tally, options, { choose, witness }),
    tally.warn,
  );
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
