import { type Pixels, resize } from '../../document/graph.js';
import type { OutputRequest } from '../../document/job-builder.js';

// What a page can show until a picture has loaded.

const SIDE = 16;
/** Colours that agree in the other bits count as one. */
const IGNORED_BITS = 5;

/** A tiny WebP, and the same as RGBA. */
export function previewRequests(pixels: Pixels): [placeholder: OutputRequest, samples: OutputRequest] {
  const factor = Math.min(1, SIDE / Math.max(pixels.width, pixels.height));
  const scaled = (length: number): number => Math.max(1, Math.round(length * factor));
  const pages = [resize(pixels, { width: scaled(pixels.width), height: scaled(pixels.height) })];
  return [
    { pages, format: 'webp', profile: 'srgb', metadata: 'none', options: { quality: 60 } },
    { pages, format: 'raw', profile: 'srgb', options: { rgba: true } },
  ];
}

/** The mean of the commonest kind of colour, as `#rrggbb`. A plain mean would be a brown that is nowhere in the picture. */
export function dominantColor(rgba: Uint8Array): string {
  const kinds = new Map<string, { weight: number; sums: number[] }>();
  for (let at = 0; at < rgba.length; at += 4) {
    const colour = [...rgba.subarray(at, at + 3)];
    const alpha = rgba[at + 3] ?? 0;
    const key = String(colour.map((level) => level >> IGNORED_BITS));
    const { weight = 0, sums = [] } = kinds.get(key) ?? {};
    kinds.set(key, { weight: weight + alpha, sums: colour.map((level, band) => (sums[band] ?? 0) + level * alpha) });
  }
  const { weight, sums } = [...kinds.values()].reduce((most, kind) => (kind.weight > most.weight ? kind : most));
  return `#${Buffer.from(sums.map((sum) => Math.round(sum / (weight || 1)))).toString('hex')}`;
}
