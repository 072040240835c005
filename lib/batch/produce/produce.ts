import { resize } from '../../document/graph.js';
import { buildJob, type OutputRequest } from '../../document/job-builder.js';
import type { OutputOutcome } from '../../engine/job.js';
import { isFailure } from '../../engine/session.js';
import { isPending, type Member, type PendingOutput, type Planned, type Question } from '../plan/planned.js';
import type { Batch } from '../prepare/prepare.js';
import type { Result } from '../report.js';
import { about, failedResult, resultOf, WRITING_CODES } from '../results.js';
import type { Content } from './place-content.js';
import { HELD_BACK, replaceInput } from './replace-input.js';

const ONE_PIXEL = { width: 1, height: 1 };

function runTogether(requests: readonly OutputRequest[], { session, settings }: Batch): Promise<OutputOutcome[]> {
  return requests.length === 0 ? Promise.resolve([]) : session.run(buildJob(requests, { exact: settings.exact }));
}

/** Gives no outcomes if another run has done the work meanwhile. */
async function write(
  pending: readonly PendingOutput[],
  batch: Batch,
  questions: readonly Question[] = [],
): Promise<OutputOutcome[] | undefined> {
  for (const { tracker } of pending) tracker?.begin();
  const requests = [...pending, ...questions].map(({ request }) => request);
  const index = pending.findIndex(({ replacement }) => replacement);
  const replacement = pending[index]?.replacement;
  const outcomes = replacement
    ? await replaceInput(buildJob(requests, { exact: batch.settings.exact }), index, replacement, batch.session)
    : await runTogether(requests, batch);
  for (const [index, { tracker }] of pending.entries()) tracker?.end(outcomes?.[index]);
  for (const [index, outcome] of outcomes?.slice(pending.length).entries() ?? []) questions[index]?.answer(outcome);
  return outcomes;
}

function settled(pending: PendingOutput, outcome: OutputOutcome | undefined): Result {
  if (outcome) return resultOf(pending, outcome);
  const { item, output } = pending;
  return { status: 'skipped', ...about(item), output, reason: 'another run has made it meanwhile', warnings: [] };
}

/** Computes a member's pictures for nothing, to learn whether that fails. */
async function failureOf({ item, pictures }: Member, batch: Batch): Promise<Result | undefined> {
  const requests = pictures.map((pixels) => ({ format: 'raw', pages: [resize(pixels, ONE_PIXEL, 'linear')] }));
  const failure = (await runTogether(requests, batch)).find(isFailure);
  return failure && failedResult(item, failure);
}

async function withItsCompanions({ companions }: PendingOutput, result: Result, batch: Batch): Promise<Result[]> {
  return companions && result.status === 'written' ? [result, ...(await produce(companions, batch))] : [result];
}

/** A broken item fails alone here too: the file is made again without it. */
async function produceCombined(pending: PendingOutput, batch: Batch): Promise<Result[]> {
  const { combined } = pending;
  const [outcome] = (await write([pending], batch)) ?? [];
  const result = settled(pending, outcome);
  if (result.status === 'written' && combined)
    return withItsCompanions(pending, { ...result, items: combined.members.length }, batch);
  if (!combined || !outcome || !isFailure(outcome) || WRITING_CODES.has(outcome.error.code)) return [result];

  const failures = await Promise.all(combined.members.map((member) => failureOf(member, batch)));
  const sound = combined.members.filter((_, index) => !failures[index]);
  if (sound.length === combined.members.length) return [result];
  const remade = sound.length > 0 ? await produce(combined.of(sound), batch) : [];
  return [...failures.filter((failure) => failure !== undefined), ...remade];
}

async function place({ request, tracker }: PendingOutput, content: Content): Promise<OutputOutcome> {
  const { placeContent } = await import('./place-content.js');
  tracker?.begin();
  const outcome = await placeContent(content, request);
  tracker?.end(outcome);
  return outcome;
}

/** Makes what is pending. The outputs of one item are one job with its `questions`, so that they share its decode. */
export async function produce(
  planned: readonly Planned[],
  batch: Batch,
  questions: readonly Question[] = [],
): Promise<Result[]> {
  const pending = planned.filter(isPending);
  // A copy comes first, since another output may take its input's place.
  const placed: OutputOutcome[] = [];
  for (const each of pending) if (each.content) placed.push(await place(each, each.content));
  const own = pending.filter(({ combined, content }) => !combined && !content);
  const isUncopied = own.some(({ replacement }) => replacement) && placed.some(isFailure);
  const outcomes = isUncopied ? own.map(() => HELD_BACK) : await write(own, batch, questions);
  const results: Result[] = [];
  for (const each of planned) {
    if (!isPending(each)) results.push(each);
    else if (each.combined) results.push(...(await produceCombined(each, batch)));
    else {
      const result = settled(each, (each.content ? placed : outcomes)?.shift());
      results.push(...(each.companions ? await withItsCompanions(each, result, batch) : [result]));
    }
  }
  return results;
}
