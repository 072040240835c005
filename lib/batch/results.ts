import type { OutputRequest } from '../document/job-builder.js';
import type { Encoded, Failure, OutputOutcome } from '../engine/job.js';
import { isFailure } from '../engine/session.js';
import { asPixmillError } from '../errors/pixmill-error.js';
import { formats } from '../formats/format.js';
import type { Item } from '../items/item.js';
import type { UpToDate } from './incremental/updates.js';
import type { Exclusion, FailedResult, Result } from './report.js';

export const WRITING_CODES = new Set(['write-failed', 'disk-full', 'output-exists']);

const USUAL_QUALITY = 80;
/** Of a format's default quality. Below it, blocks and ringing are plain to see. */
const POOR_SHARE = 0.6;

export function about({ input, layer, parents, name, row }: Item): { input: string; layer?: string; row?: number } {
  const file = row?.number === undefined ? { input } : { input, row: row.number };
  if (!layer) return file;
  return { ...file, layer: [...parents.filter((parent) => parent.layer).map((group) => group.name), name].join('/') };
}

export function describeExclusion({ constraint }: Exclusion): { status: 'excluded' | 'unrecognized'; reason: string } {
  if (constraint === 'recognized-file-format')
    return { status: 'unrecognized', reason: 'it is no picture of the kind wanted' };
  const reason =
    constraint === 'table' ? 'the table has no row for it' : `it does not pass the constraint ${constraint}`;
  return { status: 'excluded', reason };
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

export function upToDateResult(item: Item, output: string, known: UpToDate, warnings: string[]): Result {
  const { width, height, bytes } = known;
  return { status: 'skipped', ...about(item), output, reason: 'it is up to date', width, height, bytes, warnings };
}

/** A poor quality that `maxSize` chose and no `minQuality` allowed. */
function qualityWarnings({ format, options }: OutputRequest, quality: number | undefined): string[] {
  if (quality === undefined || options?.minQuality !== undefined) return [];
  const usual = Number(formats().find(format)?.options.quality?.default ?? USUAL_QUALITY);
  if (quality >= usual * POOR_SHARE) return [];
  const wayOut = 'scale it down, raise `maxSize`, or set `minQuality` to fail such items';
  return [`it fits only at quality ${quality}, which looks poor; ${wayOut}`];
}

/** Each once: a plan that read the pixels has met the engine's warnings already. */
export function warningsOf(planned: readonly string[], request: OutputRequest, encoded: Encoded): string[] {
  const all = [...planned, ...encoded.warnings, ...qualityWarnings(request, encoded.quality)];
  return all.length > 1 ? [...new Set(all)] : all;
}

export function resultOf(
  { item, output, request, warnings }: { item: Item; output: string; request: OutputRequest; warnings: string[] },
  outcome: OutputOutcome,
): Result {
  if (isFailure(outcome)) return failedResult(item, outcome, output);
  const { width, height, bytes, quality, losses, stages, pipeline, whyNotTuned } = outcome;
  const all = warningsOf(warnings, request, outcome);
  return {
    status: 'written',
    ...about(item),
    output,
    width,
    height,
    bytes,
    ...(quality !== undefined && { quality }),
    warnings: all,
    ...(losses && { losses: [...losses] }),
    ...(stages && { stages }),
    pipeline,
    ...(whyNotTuned && { whyNotTuned }),
  };
}
