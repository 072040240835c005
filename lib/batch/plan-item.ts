import type { Header } from '../engine/header.js';
import type { Failure } from '../engine/job.js';
import { isFailure } from '../engine/session.js';
import type { Combiner } from './combiner.js';
import { contentHashOf } from './content-hash.js';
import type { Destinations } from './destinations.js';
import { planExport } from './plan-export.js';
import type { Planned } from './planned.js';
import type { Batch, PreparedExport } from './prepare.js';
import { failedResult, failureFrom } from './results.js';
import type { Selection } from './select.js';
import { subjectOf, Work } from './work.js';

const NO_SIZE = { x: 0, y: 0, width: 1, height: 1 };
/** What fields would otherwise miss in an item that could not be opened. */
const PLACEHOLDERS = { canvas: NO_SIZE, layer: NO_SIZE, outputSize: NO_SIZE, contentHash: '' };

export interface Planning {
  readonly batch: Batch;
  readonly destinations: Destinations;
  /** For each export that puts several items in one file. */
  readonly combiners: ReadonlyMap<PreparedExport, Combiner>;
  readonly dryRun: boolean;
}

async function planOutputs(
  { item, exports }: Selection,
  header: Header,
  turn: Promise<void>,
  planning: Planning,
): Promise<Planned[]> {
  const { batch, destinations, combiners, dryRun } = planning;
  const contentHash = batch.needs.has('content-hash') ? await contentHashOf(item.source) : undefined;
  const common = Work.open({ batch, item, header, turn, dryRun, contentHash });
  const opened = common.subject();
  await common.apply(batch.steps);

  const finished: (Work | Failure)[] = [];
  for (const target of exports) {
    const work = exports.length > 1 ? common.copy() : common;
    finished.push(await work.apply(target.steps).then(() => work, failureFrom));
  }

  await turn;
  const planned: Planned[] = [];
  const failed = (failure: Failure): Planned[] => [failedResult(item, failure)];
  for (const [index, work] of finished.entries()) {
    const target = exports[index] as PreparedExport;
    const outputs = isFailure(work)
      ? failed(work)
      : (combiners.get(target)?.add(work, opened) ?? planExport(work, target, opened, destinations));
    planned.push(...(await Promise.resolve(outputs).catch((error) => failed(failureFrom(error)))));
  }
  return planned;
}

/**
 * Runs the procedures on one item and names its outputs. It never rejects. Items are planned side by side, but nothing
 * that depends on their order happens before `turn`, and the result never comes before it.
 */
export async function planItem(selection: Selection, turn: Promise<void>, planning: Planning): Promise<Planned[]> {
  const { item, exports } = selection;
  const header = item.header as Header | Failure;
  const outcome = isFailure(header) ? header : await planOutputs(selection, header, turn, planning).catch(failureFrom);
  if (!isFailure(outcome)) return outcome;
  await turn;
  // A broken file uses up its number, so that mending it renumbers nothing.
  for (const { name } of exports) name.render({ ...subjectOf(item), ...PLACEHOLDERS }, undefined, () => {});
  return [failedResult(item, outcome)];
}
