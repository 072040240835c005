import type { OutputRequest } from '../document/job-builder.js';
import type { Header } from '../engine/header.js';
import type { Failure } from '../engine/job.js';
import { isFailure } from '../engine/session.js';
import type { NameSubject } from '../naming/subject.js';
import { contentHashOf } from './content-hash.js';
import type { Destinations } from './destinations.js';
import { chooseFormat, requestFor } from './encoding.js';
import type { Batch, PreparedExport } from './prepare.js';
import type { Result } from './report.js';
import { about, failedResult, failureFrom } from './results.js';
import type { Selection } from './select.js';
import { subjectOf, Work } from './work.js';

export interface PendingOutput {
  readonly output: string;
  readonly request: OutputRequest;
  readonly warnings: string[];
}

/** An output that the engine has yet to make, or one that is settled already. */
export type Planned = PendingOutput | Result;

export const isPending = (planned: Planned): planned is PendingOutput => 'request' in planned;

const NO_SIZE = { x: 0, y: 0, width: 1, height: 1 };
/** What fields would otherwise miss in an item that could not be opened. */
const PLACEHOLDERS = { canvas: NO_SIZE, layer: NO_SIZE, outputSize: NO_SIZE, contentHash: '' };

export interface Planning {
  readonly batch: Batch;
  readonly destinations: Destinations;
  readonly dryRun: boolean;
}

async function planOutput(
  work: Work,
  target: PreparedExport,
  before: NameSubject,
  { destinations, dryRun }: Planning,
): Promise<Planned> {
  const { item, header } = work.setting;
  const { naming, warnings, warn } = work;
  const { settings } = target;
  const format = chooseFormat(item, header.format, target);
  const request = requestFor(work, format, target);
  const [{ width, height }] = work.documents;

  // As in Batcher, [attributes] tells the size before the procedures; [output size] tells the size after.
  const subject = { ...before, name: naming.name, parents: naming.parents, outputSize: { width, height } };
  const stem = target.name.render(subject, format.extension, warn);
  const { output, placement } = await destinations.claim({
    item,
    naming,
    stem,
    extension: format.extension,
    settings,
    warn,
  });

  if (!placement) return { status: 'skipped', ...about(item), output, reason: 'it exists already', warnings };
  if (dryRun)
    return { status: 'planned', ...about(item), output, ...(work.sizeIsKnown && { width, height }), warnings };
  const date = settings.keepDate && header.modifiedMs !== undefined && { modifiedMs: header.modifiedMs };
  return { output, request: { ...request, ...placement, ...date }, warnings };
}

async function planOutputs(
  { item, exports }: Selection,
  header: Header,
  turn: Promise<void>,
  planning: Planning,
): Promise<Planned[]> {
  const { batch, dryRun } = planning;
  const contentHash = batch.needs.has('content-hash') ? await contentHashOf(item.source) : undefined;
  const common = Work.open({ batch, item, header, turn, dryRun, contentHash });
  const before = common.subject();
  await common.apply(batch.steps);

  const finished: (Work | Failure)[] = [];
  for (const target of exports) {
    const work = exports.length > 1 ? common.copy() : common;
    finished.push(await work.apply(target.steps).then(() => work, failureFrom));
  }

  await turn;
  const planned: Planned[] = [];
  for (const [index, work] of finished.entries()) {
    const failed = (failure: Failure): Result => failedResult(item, failure);
    if (isFailure(work)) planned.push(failed(work));
    else
      planned.push(
        await planOutput(work, exports[index] as PreparedExport, before, planning).catch((error) =>
          failed(failureFrom(error)),
        ),
      );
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
