import { expect } from 'vitest';
import { load, type Pixels } from '../../lib/document/graph.js';
import type { OutputRequest } from '../../lib/document/job-builder.js';
import type { SourceSpec } from '../../lib/engine/job.js';
import { openInEngine, runInEngine } from '../support/engine.js';
import { difference, painted, rgbaOf } from '../support/pictures.js';

type Encoding = Omit<OutputRequest, 'pages'>;

/** Encodings that lose as little as their formats allow, so that what differs is the rewrite. */
export const PNG = { format: 'png' };
export const JPEG = { format: 'jpeg', options: { quality: 100 } };
export const JPEG_444 = { format: 'jpeg', options: { quality: 100, subsampling: '4:4:4' } };
export const WEBP = { format: 'webp', options: { quality: 100 } };

export async function loaded(bytes: Uint8Array) {
  const document = await openInEngine(bytes);
  return load(document.source as SourceSpec, document);
}

export async function encoded(pixels: Pixels, encoding: Encoding, settings = {}) {
  const [result] = await runInEngine([{ pages: [pixels], ...encoding }], settings);
  return { ...result, data: result.data as Buffer };
}

/** How a tuned path's picture differs from libvips's, which decodes at full size. */
export async function besideLibvips(pixels: Pixels, encoding: Encoding, settings = {}) {
  const tuned = await encoded(pixels, encoding, settings);
  const general = await encoded(pixels, encoding, { rewrite: false, exact: true });
  expect(tuned.whyNotTuned).toBeUndefined();
  expect(tuned.pipeline).toMatch(new RegExp(`-to-${encoding.format}$`));
  expect(general.pipeline).toBe('libvips');
  expect(tuned.channels).toBe(general.channels);
  return { ...difference(await rgbaOf(tuned.data), await rgbaOf(general.data)), tuned, general };
}

/** Colour waves that are steep enough to show a shift of half a pixel, and smooth enough to survive subsampling. */
export function waves(width: number, height: number, period = 40) {
  const wave = (position: number) => 128 + 80 * Math.sin((2 * Math.PI * position) / period);
  return painted(width, height, (x, y) => [wave(x), wave(0.6 * x + 0.8 * y + 9), wave(y + 17)]);
}
