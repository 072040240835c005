import type { Writable } from 'node:stream';
import { buildJob } from '../document/job-builder.js';
import type { OutputOutcome } from '../engine/job.js';
import { isFailure } from '../engine/session.js';
import { withinTime } from '../engine/time-limit.js';
import { parseOptions } from '../options/check.js';
import type { OptionSpecs, WrittenOptions } from '../options/spec.js';
import { loadProceduresFor } from '../procedures/on-demand.js';
import { checkExport } from '../recipe/check.js';
import { BATCH_OPTIONS, DECODING_OPTIONS, ENCODING_OPTIONS } from '../recipe/options.js';
import type { ProcedureStep, SaveOptions } from '../recipe/recipe.js';
import { withSession } from './cancellation.js';
import { contentHashOf } from './content-hash.js';
import { chooseFormat, type Page, pagesOf, requestFor } from './plan/encoding.js';
import { excessOf } from './plan/limits.js';
import { compositeFor } from './plan/plan-item.js';
import { Work } from './plan/work.js';
import { type Batch, type PreparedExport, prepareBatch, settingsOf } from './prepare/prepare.js';
import { failureFrom, warningsOf } from './results.js';
import { errorAbout, guardingInput, type ImageInput, openSingle } from './single-input.js';
import { checkWritable, heedErrors, writeToStream } from './streams.js';

const OWN_OPTIONS = {
  pages: {
    type: 'list',
    of: { type: 'integer', min: 1 },
    summary: 'The pages or frames to keep, from 1; all if unset',
  },
  timeout: { ...BATCH_OPTIONS.timeout, summary: 'Fails after this many seconds' },
} as const satisfies OptionSpecs;

const OPTIONS = { ...DECODING_OPTIONS, ...ENCODING_OPTIONS, ...OWN_OPTIONS };

export type TransformOptions = WrittenOptions<typeof OPTIONS> &
  SaveOptions & {
    procedures?: readonly ProcedureStep[] | undefined;
    signal?: AbortSignal | undefined;
    /** A stream to write the result to, and then to end. Nothing is written unless all went well. */
    to?: Writable | undefined;
  };

export interface Transformed {
  data: Buffer;
  width: number;
  height: number;
  /** The name of the format written, such as `jpeg`. */
  format: string;
  mimeType: string;
  /** Of the pixels written: 1 to 4, as `data` holds them for the format `raw`. */
  channels: number;
  /** The quality that `maxSize` chose, where it had to lower it. */
  quality?: number;
  warnings: string[];
  /** `libvips`, or the tuned path that made it. For people to read: the names may change. */
  pipeline: string;
}

function chosenPages(work: Work, numbers: readonly number[] | undefined): Page[] {
  const all = pagesOf(work);
  if (!numbers) return all;
  if (numbers.length === 0 || numbers.some((number) => number > all.length)) {
    const message = `it has no page ${Math.max(0, ...numbers)}; choose from 1 to ${all.length}`;
    throw errorAbout(work.setting.item, { error: { code: 'invalid-argument', message } });
  }
  return numbers.map((number) => all[number - 1] as Page);
}

async function transformOne(
  input: ImageInput,
  batch: Batch,
  pages: readonly number[] | undefined,
  signal: AbortSignal | undefined,
): Promise<Transformed> {
  const { session, settings, needs } = batch;
  const target = batch.exports[0] as PreparedExport;
  const { item, header } = await openSingle(input, session, {
    load: settings.load,
    withExif: needs.has('exif'),
    signal,
  });
  const excess = excessOf(header, settings);
  if (excess) throw errorAbout(item, excess);
  const contentHash = needs.has('content-hash') ? await contentHashOf(item.source) : undefined;
  target.counts.add(item);
  const setting = { batch, item, header, turn: Promise.resolve(), dryRun: false, contentHash };
  const work = Work.open(setting, compositeFor(target, setting));
  await work.apply(target.steps).catch((error) => {
    throw errorAbout(item, failureFrom(error));
  });

  const output = chooseFormat(item, header, target);
  const request = requestFor(work, output, target, chosenPages(work, pages));
  const [outcome] = (await session.run(buildJob([request], { exact: settings.exact }))) as [OutputOutcome];
  if (isFailure(outcome)) throw errorAbout(item, outcome);
  const { data, width, height, quality, pipeline } = outcome;
  return {
    data: data as Buffer,
    width,
    height,
    format: request.format,
    mimeType: output.format.mimeTypes[0] ?? 'application/octet-stream',
    channels: request.format === 'raw' && request.options?.rgba ? 4 : outcome.channels,
    ...(quality !== undefined && { quality }),
    warnings: warningsOf(work.warnings, request, outcome),
    pipeline,
  };
}

async function transformAndWrite(
  input: ImageInput,
  { signal, to, ...options }: TransformOptions,
): Promise<Transformed> {
  await loadProceduresFor(options);
  const checked = checkExport(options, OPTIONS, { path: '' }, 'convert');
  const { pages, timeout } = parseOptions(OWN_OPTIONS, checked);
  const { pages: _pages, timeout: _timeout, ...written } = checked;
  const { procedures: _procedures, ...settings } = written;
  const recipe = { ...settings, exports: [written] };
  const warnings: string[] = [];
  return withinTime(timeout, signal, async (stop) => {
    if (to) checkWritable(to);
    const result = await withSession(settingsOf(recipe), stop, async (session) =>
      transformOne(input, await prepareBatch(recipe, session, (message) => warnings.push(message)), pages, stop),
    );
    result.warnings.unshift(...warnings);
    if (to) await writeToStream(result.data, to, stop);
    return result;
  });
}

/** Runs procedures on one image and encodes it in memory. */
export function transform(input: ImageInput, options: TransformOptions = {}): Promise<Transformed> {
  return guardingInput(input, () => {
    heedErrors(options.to);
    return transformAndWrite(input, options);
  });
}
