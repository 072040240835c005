import zlib from 'node:zlib';
import type { seeded } from '../support/seeded.js';

// A PNG writer that shares nothing with the product, for files of every kind and with any fault.

export type Random = ReturnType<typeof seeded>;
export interface Chunk {
  type: string;
  data: Buffer;
}
export interface Kind {
  type: 0 | 2 | 3 | 4 | 6;
  depth: number;
  interlaced?: boolean;
}

export const CHANNELS = { 0: 1, 2: 3, 3: 1, 4: 2, 6: 4 };
const DEPTHS = { 0: [1, 2, 4, 8, 16], 2: [8, 16], 3: [1, 2, 4, 8], 4: [8, 16], 6: [8, 16] };
export const KINDS = ([0, 2, 3, 4, 6] as const).flatMap((type) =>
  DEPTHS[type].flatMap((depth) => [false, true].map((interlaced) => ({ type, depth, interlaced }))),
);

export const u32 = (...values: number[]) => Buffer.from(Uint32Array.from(values).buffer).swap32();
export const u16 = (...values: number[]) => Buffer.from(Uint16Array.from(values).buffer).swap16();
export const chunk = (type: string, ...parts: (Uint8Array | number[])[]): Chunk => ({
  type,
  data: Buffer.concat(parts.map((part) => Buffer.from(part))),
});
export const header = (width: number, height: number, { type, depth, interlaced }: Kind) =>
  chunk('IHDR', u32(width, height), [depth, type, 0, 0, interlaced ? 1 : 0]);

export function fileOf(chunks: Chunk[]) {
  const framed = chunks.flatMap(({ type, data }) => {
    const body = Buffer.concat([Buffer.from(type), data]);
    return [u32(data.length), body, u32(zlib.crc32(body))];
  });
  return Buffer.concat([Buffer.from('\x89PNG\r\n\x1a\n', 'latin1'), ...framed]);
}

export function chunksOf(bytes: Uint8Array) {
  const file = Buffer.from(bytes);
  const chunks: Chunk[] = [];
  for (let at = 8; at < file.length; at += file.readUInt32BE(at) + 12) {
    chunks.push(chunk(file.toString('latin1', at + 4, at + 8), file.subarray(at + 8, at + 8 + file.readUInt32BE(at))));
  }
  return chunks;
}

function packed(samples: number[], depth: number) {
  if (depth === 16) return u16(...samples);
  const bytes = Buffer.alloc(Math.ceil((samples.length * depth) / 8));
  for (const [i, sample] of samples.entries()) bytes[(i * depth) >> 3] |= sample << (8 - depth - ((i * depth) % 8));
  return bytes;
}

function filtered(filter: number, row: Buffer, above: Buffer | undefined, step: number) {
  const differences = row.map((byte, i) => {
    const [a, b, c] = [row[i - step] ?? 0, above?.[i] ?? 0, above?.[i - step] ?? 0];
    const [paeth] = [a, b, c].sort((p, q) => Math.abs(a + b - c - p) - Math.abs(a + b - c - q));
    return byte - [0, a, b, (a + b) >> 1, paeth][filter];
  });
  return Buffer.concat([Buffer.of(filter), differences]);
}

const ADAM7 = ['0088', '4088', '0448', '2044', '0224', '1022', '0112'].map((pass) => [...pass].map(Number));

/** The bytes that are compressed, with a random filter on each row. */
export function scanlines(pixels: number[][][], kind: Kind, random: Random) {
  const step = Math.ceil((CHANNELS[kind.type] * kind.depth) / 8);
  const lines = (kind.interlaced ? ADAM7 : [[0, 0, 1, 1]]).flatMap(([left, top, xStep, yStep]) => {
    const rows = pixels
      .filter((_, y) => y % yStep === top)
      .map((row) => packed(row.filter((_, x) => x % xStep === left).flat(), kind.depth))
      .filter((row) => row.length > 0);
    return rows.map((row, y) => filtered(random.integer(0, 4), row, rows[y - 1], step));
  });
  return Buffer.concat(lines);
}

/** Noise with runs and repeats, so that it compresses to literals and matches alike. */
export function randomPixels(width: number, height: number, kind: Kind, random: Random) {
  const fresh = () => Array.from({ length: CHANNELS[kind.type] }, () => random.integer(0, 2 ** kind.depth - 1));
  const known = Array.from({ length: 5 }, fresh);
  const change = random.pick([0.02, 0.3, 1]);
  let pixel = known[0];
  const next = () => {
    if (random.next() < change) pixel = random.next() < 0.5 ? fresh() : random.pick(known);
    return pixel;
  };
  return Array.from({ length: height }, () => Array.from({ length: width }, next));
}

/** Compressed in any of zlib's ways, and cut into parts. */
export function compressedParts(bytes: Buffer, random: Random) {
  const options = { level: random.pick([0, 1, 6, 9]), strategy: random.integer(0, 4), memLevel: random.integer(1, 9) };
  const stream = zlib.deflateSync(bytes, options);
  const size = random.pick([1 + (stream.length >> 6), 200, stream.length]);
  return Array.from({ length: Math.ceil(stream.length / size) }, (_, i) => stream.subarray(i * size, (i + 1) * size));
}

/** A file of this kind, half of the time with a tRNS chunk where it may have one, and its pixels as 16-bit RGBA. */
export function randomPng(width: number, height: number, kind: Kind, random: Random) {
  const pixels = randomPixels(width, height, kind, random);
  const transparent = kind.type < 4 && random.next() < 0.5;
  const byte = () => random.integer(0, 255);
  const palette = Array.from({ length: kind.type === 3 ? 2 ** kind.depth : 0 }, () => [byte(), byte(), byte()]);
  const alphas = transparent ? palette.slice(1).map(byte) : [];
  const key = pixels[0][0];

  const rgba = pixels.flat().flatMap((pixel) => {
    if (kind.type === 3) return [...palette[pixel[0]], alphas[pixel[0]] ?? 255].map((value) => value * 257);
    const wide = pixel.map((value) => (value * 65535) / (2 ** kind.depth - 1));
    const alpha = kind.type >= 4 ? (wide.pop() as number) : transparent && `${pixel}` === `${key}` ? 0 : 65535;
    return [wide[0], wide[1] ?? wide[0], wide[2] ?? wide[0], alpha];
  });
  const chunks = [
    header(width, height, kind),
    ...(kind.type === 3 ? [chunk('PLTE', palette.flat())] : []),
    ...(transparent ? [chunk('tRNS', kind.type === 3 ? alphas : u16(...key))] : []),
    ...compressedParts(scanlines(pixels, kind, random), random).map((part) => chunk('IDAT', part)),
    chunk('IEND'),
  ];
  return { chunks, file: fileOf(chunks), rgba: Buffer.from(Uint16Array.from(rgba).buffer) };
}
