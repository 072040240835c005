import { withSession } from '../../batch/cancellation.js';
import { inspect } from '../../batch/inspect.js';
import type { Work } from '../../batch/plan/work.js';
import { warningsOf } from '../../batch/results.js';
import { transform } from '../../batch/transform.js';
import type { PlannedFile } from '../../batch/witness.js';
import { type Pixels, resize } from '../../document/graph.js';
import { buildJob, type OutputRequest } from '../../document/job-builder.js';
import type { Encoded, OutputOutcome } from '../../engine/job.js';
import { isFailure } from '../../engine/session.js';
import { PixmillError } from '../../errors/pixmill-error.js';
import type { Draft, ItemId, PreviewFacts, PreviewRequest, Step } from '../protocol.js';
import { type FoundOutput, findOutput, matcherOf } from './find-output.js';
import { decodingOf, Rehearsals } from './rehearsal.js';

const SHOWN_BY_BROWSERS = ['jpeg', 'png', 'webp', 'gif', 'avif'];
const QUICK_PNG = { format: 'png', compression: 1, metadata: 'none', profile: 'srgb' } as const;

export interface Preview {
  readonly data: Buffer;
  readonly mimeType: string;
  readonly facts: PreviewFacts;
}

/** Runs planned requests with no place to go, so that the bytes of the one at `index` come back. */
async function encode(
  { works }: PlannedFile,
  requests: readonly OutputRequest[],
  signal: AbortSignal,
  index = 0,
): Promise<Encoded> {
  const { settings } = (works[0] as Work).setting.batch;
  const job = buildJob(requests, { exact: settings.exact });
  const local = { ...settings, queue: undefined };
  const outcomes = await withSession(local, signal, async (session) => {
    // A session learns by probing which of the sources are in formats that JavaScript reads.
    await session.probe(job.sources.filter((source) => source.path !== undefined));
    return session.run(job);
  });
  const outcome = outcomes[index] as OutputOutcome;
  if (isFailure(outcome)) throw new PixmillError(outcome.error.code, outcome.error.message);
  return outcome;
}

function losslessly(pixels: Pixels, { metadataSource }: OutputRequest): OutputRequest {
  const { format, compression, ...rest } = QUICK_PNG;
  return { format, options: { compression }, ...rest, pages: [pixels], ...(metadataSource && { metadataSource }) };
}

/** Where an item starts in a file that is made of several, from 0. */
function pageOf(item: ItemId, { works, request }: PlannedFile): number {
  const isWanted = matcherOf(item);
  const counts = works.map(({ setting, documents }) => setting.header.delays?.length ?? documents.length);
  const sumOf = (numbers: readonly number[]): number => numbers.reduce((sum, each) => sum + each, 0);
  const position = works.findIndex(({ setting }) => isWanted(setting.item));
  if (sumOf(counts) === request.pages.length) return sumOf(counts.slice(0, position));
  const source = works[position]?.setting.item.source;
  return Math.max(
    0,
    request.pages.findIndex((page) =>
      buildJob([{ format: 'raw', pages: [page] }]).sources.some((each) => each === source),
    ),
  );
}

async function shown(
  { file, job }: FoundOutput,
  { item, still }: PreviewRequest,
  signal: AbortSignal,
): Promise<Preview> {
  const { request, works } = file;
  const index = pageOf(item, file);
  const pixels = request.pages[index] as Pixels;
  const size = { width: pixels.width, height: pixels.height };
  if (still === 'unencoded') {
    const { data } = await encode(file, [losslessly(pixels, request)], signal);
    return { data: data as Buffer, mimeType: 'image/png', facts: { ...size, warnings: [] } };
  }
  const encoded = await encode(
    file,
    job.map((each) => each.request),
    signal,
    job.indexOf(file),
  );
  const { bytes, quality } = encoded;
  const data = encoded.data as Buffer;
  const warnings = warningsOf(
    works.flatMap((work) => work.warnings),
    request,
    encoded,
  );
  const facts = { ...size, bytes, warnings, ...(quality !== undefined && { quality }) };
  const hasPages = request.pages.length > 1 && request.format !== 'ico';
  if (SHOWN_BY_BROWSERS.includes(request.format) && !(still && hasPages))
    return { data, mimeType: `image/${request.format}`, facts };
  const decoded = await transform(data, { ...QUICK_PNG, pages: [index + 1], signal }).catch(
    // Not every format that can be written can be read.
    () => encode(file, [losslessly(pixels, request)], signal),
  );
  const page = hasPages && { page: [index + 1, request.pages.length] as const };
  return { data: decoded.data as Buffer, mimeType: 'image/png', facts: { ...facts, ...page } };
}

async function originalLayer({ recipe, item, fit }: PreviewRequest, signal: AbortSignal): Promise<Preview> {
  const only = { type: 'except', items: [{ file: item.file, layer: item.layer, nth: item.nth }], negate: true };
  const alone = { ...decodingOf(recipe), mode: 'export-layers', inputs: [item.file], besideInput: true };
  const findAmong = (kind: Step): Promise<FoundOutput | undefined> =>
    findOutput({ recipe: { ...alone, constraints: [kind, only] }, item }, new Rehearsals(), signal);
  const file = ((await findAmong({ type: 'layers', enabled: false })) ?? (await findAmong({ type: 'layer-comps' })))
    ?.file;
  if (!file) throw new PixmillError('not-found', 'there is no such layer, or it holds nothing');
  const pixels = file.request.pages[0] as Pixels;
  const { width, height } = pixels;
  const side = (length: number): number => Math.max(1, Math.round((length * (fit ?? 0)) / Math.max(width, height)));
  const fitted =
    fit && fit < Math.max(width, height) ? resize(pixels, { width: side(width), height: side(height) }) : pixels;
  const { data } = await encode(file, [losslessly(fitted, file.request)], signal);
  return { data: data as Buffer, mimeType: 'image/png', facts: { width, height, warnings: [] } };
}

async function originalFile({ recipe, item, fit, still }: PreviewRequest, signal: AbortSignal): Promise<Preview> {
  const { width, height, bytes, format, delays } = await inspect(item.file);
  const { data, mimeType } = await transform(item.file, {
    ...(decodingOf(recipe) as object),
    ...(format === 'jpeg' ? ({ format: 'jpg', quality: 95, metadata: 'none', profile: 'srgb' } as const) : QUICK_PNG),
    ...((still || !delays) && { pages: [1] }),
    procedures: fit ? [{ type: 'scale', width: fit, height: fit, enlarge: false }] : [],
    signal,
  });
  return { data, mimeType, facts: { width, height, bytes, warnings: [] } };
}

function withPreviewedSteps({ procedures = [], exports, ...stage }: Draft): Draft {
  return {
    ...stage,
    procedures: procedures.filter(({ type, previewed }) => previewed !== false || type === 'export'),
    ...(exports && { exports: exports.map(withPreviewedSteps) }),
  };
}

export function original(request: PreviewRequest, signal: AbortSignal): Promise<Preview> {
  return request.item.layer === undefined ? originalFile(request, signal) : originalLayer(request, signal);
}

/** An output, from the very request that a run would give the engine. An item that is no input is a batch by itself. */
export async function preview(asked: PreviewRequest, rehearsals: Rehearsals, signal: AbortSignal): Promise<Preview> {
  const recipe = withPreviewedSteps(asked.recipe);
  const item = recipe.mode === 'edit-layers' && asked.output === undefined ? { file: asked.item.file } : asked.item;
  const request = { ...asked, recipe, item };
  const alone = { ...request, recipe: { ...recipe, inputs: [item.file] } };
  const found = (await findOutput(request, rehearsals, signal)) ?? (await findOutput(alone, new Rehearsals(), signal));
  if (!found) throw new PixmillError('refused', 'this export does not take it, so nothing is written for it');
  if (found.file.target.copies) return original({ ...request, fit: undefined }, signal);
  return shown(found, request, signal);
}
