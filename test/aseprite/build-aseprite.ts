import zlib from 'node:zlib';
import { join, le } from '../support/binary.js';

const sized = (...body: Parameters<typeof join>) => join(le(4, join(body).length + 4), body);
export const chunk = (type: number, ...body: Parameters<typeof join>) => sized(le(2, type), body);
export const pixels = (...values: number[]) => zlib.deflateSync(le(1, ...values));

export const layer = (name: string, { flags = 1, type = 0, level = 0, mode = 0, opacity = 255 } = {}) =>
  chunk(0x2004, le(2, flags, type, level, 0, 0, mode), le(4, opacity), le(2, name.length), name, le(4, 0));
export const celStart = (index: number, type: number, { x = 0, opacity = 255, z = 0 } = {}) =>
  join(le(2, index, x, 0), le(1, opacity), le(2, type, z), Buffer.alloc(5));
/** One pixel, or with `width` a row. */
export const cel = (index: number, values: number[], { width = 1, ...rest }: Record<string, number> = {}) =>
  chunk(0x2005, celStart(index, 2, rest), le(2, width, 1), pixels(...values));

export function spriteOf(frames: Buffer[][], { depth = 32, flags = 1, width = 4 } = {}) {
  const header = join(le(2, 0xa5e0, frames.length, width, 2, depth), le(4, flags), Buffer.alloc(110));
  return sized(
    header,
    frames.map((chunks, i) => sized(le(2, 0xf1fa, chunks.length, 100 + i, 0), le(4, 0), chunks)),
  );
}

export const [RED, BLUE] = [
  [255, 0, 0, 255],
  [0, 0, 255, 255],
];
const tileset = pixels(...Array(8).fill(0), ...RED, ...BLUE);
export const TILED = [
  chunk(0x2023, le(4, 0, 6, 2), le(2, 2, 1, 1), Buffer.alloc(16), le(4, tileset.length), tileset),
  layer('Map', { type: 2 }),
  chunk(
    0x2005,
    celStart(0, 3),
    le(2, 2, 1, 32),
    le(4, 0xff, 0x100, 0x200, 0x400),
    Buffer.alloc(10),
    pixels(...le(4, 1, 0x101)),
  ),
];
