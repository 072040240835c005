import {
  type Chunk,
  chunk,
  compressedParts,
  fileOf,
  header,
  type Random,
  randomPixels,
  scanlines,
  u16,
  u32,
} from './build-png.js';

function over(top: number[], below: number[]) {
  if (top[3] === 0) return below;
  const [a, b] = [top[3] / 255, (below[3] / 255) * (1 - top[3] / 255)];
  return [...[0, 1, 2].map((c) => (top[c] * a + below[c] * b) / (a + b)), (a + b) * 255].map(Math.round);
}

/** An animation with any areas and operations, and its frames as the specification composes them, in 8-bit RGBA. */
export function randomApng(random: Random, poster: boolean) {
  const [width, height, count] = [random.integer(1, 20), random.integer(1, 20), random.integer(2, 6)];
  const kind = { type: random.pick([2, 6, 6] as const), depth: 8, interlaced: random.next() < 0.3 };
  const loop = random.integer(0, 3);
  const chunks: Chunk[] = [header(width, height, kind), chunk('acTL', u32(count, loop))];
  const [frames, delays]: [Buffer[], number[]] = [[], []];
  let sequence = 0;

  const addPixels = (w: number, h: number) => {
    const pixels = randomPixels(w, h, kind, random);
    for (const part of compressedParts(scanlines(pixels, kind, random), random)) {
      chunks.push(frames.length === 0 ? chunk('IDAT', part) : chunk('fdAT', u32(sequence++), part));
    }
    return pixels.flat().map((pixel) => [...pixel, 255].slice(0, 4));
  };
  if (poster) {
    frames.push(Buffer.from(addPixels(width, height).flat()));
    delays.push(0);
  }

  let canvas = Array.from({ length: width * height }, () => [0, 0, 0, 0]);
  for (let index = 0; index < count; index++) {
    const [w, h] = frames.length === 0 ? [width, height] : [random.integer(1, width), random.integer(1, height)];
    const [x, y] = [random.integer(0, width - w), random.integer(0, height - h)];
    const [dispose, blend, delay] = [random.integer(0, 2), random.integer(0, 1), random.integer(2, 50)];
    chunks.push(chunk('fcTL', u32(sequence++, w, h, x, y), u16(delay, random.pick([0, 100])), [dispose, blend]));
    const [shown, cleared] = [[...canvas], [...canvas]];
    for (const [i, pixel] of addPixels(w, h).entries()) {
      const at = (y + Math.floor(i / w)) * width + x + (i % w);
      shown[at] = blend ? over(pixel, canvas[at]) : pixel;
      cleared[at] = [0, 0, 0, 0];
    }
    frames.push(Buffer.from(shown.flat()));
    delays.push(delay * 10);
    canvas = [shown, cleared, canvas][dispose];
  }
  return { file: fileOf([...chunks, chunk('IEND')]), frames, delays, loop };
}

/** The largest difference between samples; blending may round either way. */
export const worstGap = (a: Uint8Array, b: Uint8Array) =>
  a.length === b.length ? a.reduce((worst, value, i) => Math.max(worst, Math.abs(value - b[i])), 0) : Infinity;
