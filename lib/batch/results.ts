import type { Failure, OutputOutcome } from '../engine/job.js';
import { isFailure } from '../engine/session.js';
import { asPixmillError } from '../errors/pixmill-error.js';
import type { Item } from '../items/item.js';
import type { FailedResult, Result } from './report.js';

export const WRITING_CODES = new Set(['write-failed', 'disk-full', 'output-exists']);

export function about({ input, layer, parents, name }: Item): { input: string; layer?: string } {
  if (!layer) return { input };
  return { input, layer: [...parents.filter((parent) => parent.layer).map((group) => group.name), name].join('/') };
}

export function failureFrom(thrown: unknown): Failure {
  const { code, message } = asPixmillError(thrown, 'operation-failed');
  return { error: { code, message } };
}

export function failedResult(item: Item, { error }: Failure, output?: string): FailedResult {
  const subject = about(item);
  const where = subject.layer === undefined ? subject.input : `${subject.input}, layer "${subject.layer}"`;
  const cause =
    output !== undefined && WRITING_CODES.has(error.code) ? `cannot write ${output}: ${error.message}` : error.message;
  return {
    status: 'failed',
    ...subject,
    ...(output && { output }),
    error: { code: error.code, message: `${where}: ${cause}` },
  };
}

export function resultOf(item: Item, output: string, warnings: readonly string[], outcome: OutputOutcome): Result {
  if (isFailure(outcome)) return failedResult(item, outcome, output);
  const { width, height, bytes, pipeline, whyNotTuned } = outcome;
  const all = [...warnings, ...outcome.warnings];
  return {
    status: 'written',
    ...about(item),
    output,
    width,
    height,
    bytes,
    warnings: all,
    pipeline,
    ...(whyNotTuned && { whyNotTuned }),
  };
}
