import type { Header } from '../../engine/header.js';
import type { Failure } from '../../engine/job.js';
import { isFailure } from '../../engine/session.js';
import type { Item } from '../../items/item.js';
import { contentHashOf } from '../content-hash.js';
import type { Destinations } from '../destinations/destinations.js';
import type { Batch, PreparedExport } from '../prepare/prepare.js';
import { variantsOf } from '../prepare/prepare-export.js';
import type { Records } from '../records/records.js';
import { failedResult, failureFrom } from '../results.js';
import type { Selection } from '../select/select.js';
import type { Witness } from '../witness.js';
import type { Gatherer } from './combiner.js';
import { type Draft, draftsOf } from './draft.js';
import { DocumentEdit } from './edit-layers.js';
import { chooseFormat } from './encoding.js';
import { excessOf } from './limits.js';
import { planExport } from './plan-export.js';
import type { Planned } from './planned.js';
import { type Snapshot, subjectOf, Work, type WorkSetting } from './work.js';

const NO_SIZE = { x: 0, y: 0, width: 1, height: 1 };
/** What fields would otherwise miss in an item that could not be opened. */
const PLACEHOLDERS = { canvas: NO_SIZE, layer: NO_SIZE, outputSize: NO_SIZE, contentHash: '', outputHash: '' };

export interface Planning {
  readonly batch: Batch;
  readonly destinations: Destinations;
  /** For each export that puts several items in one file. */
  readonly combiners: ReadonlyMap<PreparedExport, Gatherer>;
  readonly records?: Records | undefined;
  readonly dryRun: boolean;
  readonly witness?: Witness | undefined;
}

/** A stored flat picture serves only while nothing is done to layers and none are written. */
export function compositeFor(target: PreparedExport, { batch, item, header }: WorkSetting): 'auto' | 'layers' {
  if (!header.hasStoredComposite) return 'layers';
  const writesLayers = variantsOf(target).some((variant) => chooseFormat(item, header, variant).format.holds.layers);
  const needsLayers = writesLayers || [...batch.steps, ...target.steps].some((step) => step.needsLayers);
  return needsLayers ? 'layers' : batch.settings.composite;
}

/** Exports that start from the same picture share the recipe's own procedures. */
async function finishItem(setting: WorkSetting, exports: readonly PreparedExport[]): Promise<(Snapshot | Failure)[]> {
  const snapshots: (Snapshot | Failure)[] = [];
  const starts = new Map<string, Snapshot>();
  for (const target of exports) {
    const composite = compositeFor(target, setting);
    const key = setting.item.layer ? target.settings.canvas : composite;
    let start = starts.get(key);
    if (!start) {
      const work = Work.open(setting, composite);
      start = { work, target, opened: work.subject() };
      work.fitCanvasFor(target);
      await work.apply(setting.batch.steps, starts.size === 0 ? snapshots : []);
      starts.set(key, start);
    }
    const { opened } = start;
    const work = exports.length > 1 ? start.work.copy() : start.work;
    await work.apply(target.steps, snapshots).then(
      () => snapshots.push({ work, target, opened }),
      (error) => snapshots.push(failureFrom(error)),
    );
  }
  return snapshots;
}

async function finishDocument(
  setting: WorkSetting,
  { exports, layers = [] }: Selection,
): Promise<(Snapshot | Failure)[]> {
  const snapshots: (Snapshot | Failure)[] = [];
  const common = DocumentEdit.open(setting, layers);
  await common.apply(setting.batch.steps, snapshots);
  for (const target of exports) {
    try {
      const edit = common.copyFor(target);
      await edit.apply(target.steps, snapshots);
      const work = edit.finished(target);
      if (layers.length === 0) work.warn('no layer passes the constraints, so none was changed');
      snapshots.push({ work, target, opened: work.subject() });
    } catch (error) {
      snapshots.push(failureFrom(error));
    }
  }
  return snapshots;
}

async function planDraft(draft: Draft, planning: Planning): Promise<Planned[]> {
  const { work, target } = draft;
  const { framesOfLayers } = work.setting.header;
  if (framesOfLayers)
    work.warn(`only the first of ${framesOfLayers} frames was kept; convert with \`split\` writes them all`);
  return planning.combiners.get(target)?.add(draft) ?? planExport(draft, planning);
}

async function planOutputs(
  selection: Selection,
  header: Header,
  turn: Promise<void>,
  planning: Planning,
): Promise<Planned[]> {
  const { item, exports, layers } = selection;
  const { batch, dryRun, witness } = planning;
  const contentHash = batch.needs.has('content-hash') ? await contentHashOf(item.source) : undefined;
  const setting = { batch, item, header, turn, dryRun, contentHash, witness };
  const finished = await (layers ? finishDocument(setting, selection) : finishItem(setting, exports));
  let drafts: (Draft | Failure)[] = [];
  for (const each of finished) drafts.push(...(isFailure(each) ? [each] : await draftsOf(each)));
  const questions = planning.records?.ask(item, drafts) ?? [];
  if (batch.needs.has('output-hash'))
    drafts = await (await import('./output-hash.js')).withOutputHashes(drafts, setting, questions);

  await turn;
  const planned: Planned[] = [];
  for (const each of drafts) {
    const outputs = isFailure(each) ? each : await planDraft(each, planning).catch(failureFrom);
    planned.push(...(isFailure(outputs) ? [failedResult(item, outputs)] : outputs));
  }
  return planned;
}

/** Moves an export's counters on for an item that is not named by them. */
export function useUpNumbers(item: Item, target: PreparedExport): void {
  for (const { name, subfolders } of variantsOf(target)) {
    for (const pattern of [...Object.values(subfolders ?? {}).flat(), name]) {
      try {
        pattern.render({ ...subjectOf(item), ...PLACEHOLDERS }, undefined, () => {});
      } catch {
        // Nothing is to have this name.
      }
    }
  }
}

/**
 * Runs the procedures on one item and names its outputs. It never rejects. Items are planned side by side, but nothing
 * that depends on their order happens before `turn`, and the result never comes before it.
 */
export async function planItem(selection: Selection, turn: Promise<void>, planning: Planning): Promise<Planned[]> {
  const { item, exports } = selection;
  const stored = item.header as Header | Failure;
  const { settings, table } = planning.batch;
  const header = isFailure(stored) ? stored : (excessOf(stored, settings) ?? table?.lackOf(item) ?? stored);
  const outcome = isFailure(header) ? header : await planOutputs(selection, header, turn, planning).catch(failureFrom);
  if (!isFailure(outcome)) return outcome;
  await turn;
  // A broken file uses up its number, so that mending it renumbers nothing.
  for (const target of exports) useUpNumbers(item, target);
  return [failedResult(item, outcome)];
}
