import { extend, type Pixels, resize } from '../../document/graph.js';
import { TRANSPARENT } from '../../document/render.js';

const LARGEST_SIDE = 256;

function fitted(pixels: Pixels, side: number): Pixels {
  const factor = side / Math.max(pixels.width, pixels.height);
  const scaled = (length: number): number => Math.max(1, Math.round(length * factor));
  return resize(pixels, { width: scaled(pixels.width), height: scaled(pixels.height) });
}

function squared(pixels: Pixels, side: number): Pixels {
  const inner = fitted(pixels, side);
  return extend(
    inner,
    { width: side, height: side },
    (side - inner.width) >> 1,
    (side - inner.height) >> 1,
    TRANSPARENT,
  );
}

/** One page for each of an icon's `sizes`. The largest comes first, since a result states the size of its first page. */
export function iconPages(pixels: Pixels, sizes: unknown, warn: (message: string) => void): Pixels[] {
  const sides = [...new Set([sizes ?? []].flat().map(Number))].sort((a, b) => b - a);
  if (sides.length > 0) return sides.map((side) => squared(pixels, side));
  if (Math.max(pixels.width, pixels.height) <= LARGEST_SIDE) return [pixels];
  warn(`an icon holds at most ${LARGEST_SIDE} pixels a side, so the picture was scaled down`);
  return [fitted(pixels, LARGEST_SIDE)];
}
