import type { Encoded, Failure, Job, JobOutput, OutputOutcome } from '../../engine/job.js';
import { isFailure } from '../../engine/session.js';
import { saverNamed } from '../format.js';
import { withBlocks } from './blocks.js';
import { type Engine, failureOf, implementationOf } from './calls.js';
import { type EncodedFile, encode } from './encode.js';
import { MOST_BYTES_IN_MEMORY, type Scratch } from './scratch.js';

/** What the engine is asked for in the place of an output: for a JavaScript saver, its pages as the format holds them. */
async function requestFor(output: JobOutput, job: Job, scratch: Scratch): Promise<JobOutput | undefined> {
  const format = saverNamed(output.format);
  if (!format) return output;
  if (output.sameAs !== undefined) return undefined;
  // Fails before any pixel is computed when the format's code is missing.
  await implementationOf(format);
  const { path, replace, moveExistingTo, modifiedMs, sync, maxBytes, keepSmaller, ...encoding } = output;
  const laterPixels = output.pages.slice(1).reduce((sum, page) => {
    const { width = 0, height = 0 } = job.nodes[page] ?? {};
    return sum + width * height;
  }, 0);
  const place = laterPixels * 4 > MOST_BYTES_IN_MEMORY && { path: await scratch.newPath() };
  // The account of losses must see whether exact pixels were given up on purpose, or cannot be lost.
  const { quality, lossless = format.options?.lossless && maxBytes === undefined ? undefined : false } =
    output.options ?? {};
  return { ...encoding, ...place, format: 'script-pixels', options: { ...format.holds, quality, lossless } };
}

/** Runs those of `requests` that are outputs, and gives the outcomes at the same places. */
async function runSome(
  requests: readonly (JobOutput | Failure | undefined)[],
  job: Job,
  engine: Engine,
): Promise<(OutputOutcome | undefined)[]> {
  const kept = requests.filter((request): request is JobOutput => request !== undefined && !isFailure(request));
  const outputs = kept.map((output) =>
    output.sameAs === undefined ? output : { ...output, sameAs: kept.indexOf(requests[output.sameAs] as JobOutput) },
  );
  const outcomes = outputs.length > 0 ? await engine.run({ ...job, outputs }) : [];
  return requests.map((request) => (request === undefined || isFailure(request) ? request : outcomes.shift()));
}

/** The engine writes the bytes, so that they appear whole and are placed as any output is. */
async function place(
  { chunks, ...chosen }: EncodedFile,
  output: JobOutput,
  pixels: Encoded,
  engine: Engine,
): Promise<OutputOutcome> {
  const placed = await engine.place(chunks, output);
  const { data, ...facts } = pixels;
  return isFailure(placed) ? placed : { ...facts, ...chosen, ...placed };
}

/** Runs a job whose sources the engine can read, whoever encodes its outputs. */
export async function produce(job: Job, scratch: Scratch, engine: Engine): Promise<OutputOutcome[]> {
  const requests = await Promise.all(job.outputs.map((output) => requestFor(output, job, scratch).catch(failureOf)));
  const produced = await runSome(requests, job, engine);
  const originalOf = (index: number): number => {
    const sameAs = job.outputs[index]?.sameAs;
    return sameAs === undefined ? index : originalOf(sameAs);
  };
  const encoded: Promise<EncodedFile>[] = [];
  const outcomes: OutputOutcome[] = [];
  for (const [index, output] of job.outputs.entries()) {
    const format = saverNamed(output.format);
    const original = format ? originalOf(index) : index;
    const outcome = produced[original] as OutputOutcome;
    if (!format || isFailure(outcome)) {
      outcomes.push(outcome);
      continue;
    }
    const { path } = requests[original] as JobOutput;
    encoded[original] ??= withBlocks(outcome, path, (blocks) => encode(format, output, blocks, engine.signal));
    outcomes.push(await encoded[original].then((file) => place(file, output, outcome, engine), failureOf));
  }
  return outcomes;
}
