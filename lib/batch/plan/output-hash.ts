import path from 'node:path';
import { buildJob, type OutputRequest } from '../../document/job-builder.js';
import type { Failure, OutputOutcome } from '../../engine/job.js';
import { isFailure } from '../../engine/session.js';
import { statusOf } from '../../items/stamp.js';
import { contentHashOf } from '../content-hash.js';
import type { Draft, Part } from './draft.js';
import { accounted } from './losses.js';
import type { Question } from './planned.js';
import type { WorkSetting } from './work.js';

/** What a dry run shows, since it encodes nothing. */
const UNKNOWN = 'x'.repeat(64);

type Remembered = [hash: string, file: string, bytes: number | undefined];

/**
 * An update remembers each hash, or it would have to encode everything to find that nothing has changed. That holds
 * only while the file is there: made again beside other outputs, its bytes may differ a little.
 */
function recall(part: Part, { target: { settings } }: Draft, { batch, item }: WorkSetting): void {
  const { memory } = batch;
  if (!memory || settings.overwrite !== 'update') return;
  const folder = path.resolve(settings.besideInput || !settings.folder ? path.dirname(item.input) : settings.folder);
  const question = { ...part.request, name: settings.name, subfolder: settings.subfolder };
  const [hash, file = '', bytes] = (memory.recall(item, question) ?? []) as Partial<Remembered>;
  if (hash !== undefined && statusOf(path.join(folder, file))?.size === bytes) part.hash = hash;
  else {
    part.onNamed = (named) => {
      const name = path.relative(folder, named).replaceAll(path.sep, '/');
      memory.remember(item, question, [part.hash as string, name, part.encoded?.bytes] satisfies Remembered);
    };
  }
}

/**
 * Gives each part that is named by its bytes its hash, for which it is encoded now. If that takes a decode, the
 * `questions` share it, and are taken from their list. A draft that cannot be encoded becomes its failure.
 */
export async function withOutputHashes(
  drafts: readonly (Draft | Failure)[],
  setting: WorkSetting,
  questions: Question[],
): Promise<(Draft | Failure)[]> {
  const { batch, item, dryRun } = setting;
  const unknown: { draft: Draft; part: Part; request: OutputRequest }[] = [];
  for (const draft of drafts) {
    if (isFailure(draft) || !draft.target.isHashed) continue;
    for (const part of draft.parts) {
      if (draft.target.copies) part.hash = await contentHashOf(item.source);
      else recall(part, draft, setting);
      if (dryRun) part.hash ??= UNKNOWN;
      const request = accounted(part.request, draft.work, draft.target, { output: '' });
      if (part.hash === undefined) unknown.push({ draft, part, request });
    }
  }
  if (unknown.length === 0) return [...drafts];

  const asked = questions.splice(0);
  const requests = [...unknown, ...asked].map(({ request }) => request);
  const outcomes = await batch.session.run(buildJob(requests, { exact: batch.settings.exact }));
  for (const [index, { answer }] of asked.entries()) answer(outcomes[unknown.length + index] as OutputOutcome);
  const failures = new Map<Draft | Failure, Failure>();
  for (const [index, { draft, part }] of unknown.entries()) {
    const outcome = outcomes[index] as OutputOutcome;
    if (isFailure(outcome)) failures.set(draft, outcome);
    else Object.assign(part, { encoded: outcome, hash: await contentHashOf({ bytes: outcome.data as Buffer }) });
  }
  return drafts.map((draft) => failures.get(draft) ?? draft);
}
