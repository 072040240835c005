import fs from 'node:fs/promises';
import os from 'node:os';
import path from 'node:path';
import { inspect } from '../../batch/inspect.js';
import { run } from '../../batch/run.js';
import { transform } from '../../batch/transform.js';
import { PixmillError } from '../../errors/pixmill-error.js';
import { formatOfExtension } from '../../formats/format.js';
import type { Recipe } from '../../recipe/recipe.js';
import type { Draft, ItemId, PreviewFacts, PreviewRequest, Step } from '../protocol.js';
import { forPreviews } from './items.js';

const SHOWN_BY_BROWSERS = ['jpeg', 'png', 'webp', 'gif', 'avif'];
const QUICK_PNG = { format: 'png', compression: 1, metadata: 'none', profile: 'srgb' } as const;

export interface Preview {
  readonly data: Buffer;
  readonly mimeType: string;
  readonly facts: PreviewFacts;
}

const shrinkTo = (side: number | undefined): Step[] =>
  side ? [{ type: 'scale', width: side, height: side, enlarge: false }] : [];
const pictureSteps = (stage: Draft | undefined): Step[] =>
  forPreviews(stage?.procedures).filter(({ type }) => type !== 'export');

/** Runs a real batch of one item into a temporary folder, so that what is shown is what would be written. */
async function runOne(item: ItemId, recipe: Draft, target: Draft, signal: AbortSignal): Promise<Preview> {
  const folder = await fs.mkdtemp(path.join(os.tmpdir(), 'pixmill-preview-'));
  try {
    const only = [
      { type: 'layers', enabled: false },
      { type: 'except', items: [item], negate: true },
    ];
    const placement = {
      folder,
      besideInput: false,
      inPlace: false,
      overwrite: 'rename-new',
      exportMode: 'each-item',
      constraints: [],
    };
    const one = {
      ...recipe,
      inputs: [item.file],
      manifest: undefined,
      queue: undefined,
      exports: [{ ...target, ...placement }],
    };
    const { results } = await run({ ...one, ...(item.layer !== undefined && { constraints: only }) } as Recipe, {
      signal,
    });
    const [result] = results;
    if (result?.status === 'failed') throw new PixmillError(result.error.code, result.error.message);
    if (result?.status !== 'written')
      throw new PixmillError('operation-failed', 'this item makes no picture of its own');

    const { width, height, bytes, warnings, output } = result;
    const format = formatOfExtension(path.extname(output).slice(1));
    const facts = { width, height, bytes, warnings };
    if (format && SHOWN_BY_BROWSERS.includes(format.name))
      return { data: await fs.readFile(output), mimeType: format.mimeTypes[0] ?? '', facts };
    return { data: (await transform(output, { ...QUICK_PNG, signal })).data, mimeType: 'image/png', facts };
  } finally {
    await fs.rm(folder, { recursive: true, force: true });
  }
}

async function original({ item, fit }: PreviewRequest, signal: AbortSignal): Promise<Preview> {
  if (item.layer !== undefined) {
    const { data, mimeType, facts } = await runOne(item, { mode: 'export-layers' }, QUICK_PNG, signal);
    const shrunk = fit ? (await transform(data, { procedures: shrinkTo(fit), signal })).data : data;
    return { data: shrunk, mimeType, facts: { width: facts.width, height: facts.height, warnings: [] } };
  }
  const { width, height, bytes, format } = await inspect(item.file);
  const encoding =
    format === 'jpeg' ? ({ format: 'jpg', quality: 95, metadata: 'none', profile: 'srgb' } as const) : QUICK_PNG;
  const result = await transform(item.file, { ...encoding, procedures: shrinkTo(fit), signal });
  return { data: result.data, mimeType: `image/${result.format}`, facts: { width, height, bytes, warnings: [] } };
}

export function preview(request: PreviewRequest, signal: AbortSignal): Promise<Preview> {
  const { recipe, item } = request;
  if (request.export === undefined) return original(request, signal);
  const target = recipe.exports?.[request.export];
  // In edit-layers the item is a document, and the constraints choose among its layers.
  const constraints = recipe.mode === 'edit-layers' ? forPreviews(recipe.constraints) : [];
  const chosen = recipe.mode === 'edit-layers' ? { file: item.file } : item;
  return runOne(
    chosen,
    { ...recipe, constraints, procedures: pictureSteps(recipe) },
    { ...target, procedures: pictureSteps(target) },
    signal,
  );
}
