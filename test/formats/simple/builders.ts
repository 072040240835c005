import { fields } from './oracle.js';

// Files that no common program writes on request, built field by field.

type Bytes = ArrayLike<number>;
const joined = (...parts: Bytes[]) => Buffer.concat(parts.map((part) => Uint8Array.from(part)));
const words = (...values: number[]) => fields(...values.map((value): [number, number] => [2, value]));
export const longs = (...values: number[]) => fields(...values.map((value): [number, number] => [4, value]));

interface DibParts {
  width: number;
  height: number;
  bits: number;
  headerSize?: number;
  compression?: number;
  masks?: number[];
  /** As 0xRRGGBB. */
  palette?: number[];
  pixels: Bytes;
}

export function dib({
  width,
  height,
  bits,
  headerSize = 40,
  compression = 0,
  masks = [],
  palette = [],
  pixels,
}: DibParts) {
  const header = Buffer.alloc(124);
  const counts = longs(compression, pixels.length, 0, 0, palette.length, 0);
  header.set(joined(longs(headerSize, width, height), words(1, bits), counts, longs(...masks)));
  return joined(header.subarray(0, headerSize === 40 ? 40 + masks.length * 4 : headerSize), longs(...palette), pixels);
}

export function bmp(parts: DibParts) {
  const body = dib(parts);
  return joined(Buffer.from('BM'), longs(14 + body.length, 0, 14 + body.length - parts.pixels.length), body);
}

/** The directory states no sizes or depths, as in many real files. */
export function ico(entries: Buffer[], kind = 1) {
  let offset = 6 + 16 * entries.length;
  const directory = entries.map(({ length }) => {
    offset += length;
    return longs(0, 0, length, offset - length);
  });
  return joined(words(0, kind, entries.length), ...directory, ...entries);
}

interface TgaParts {
  type: number;
  width: number;
  height: number;
  bits: number;
  descriptor?: number;
  palette?: { first: number; count: number; bits: number };
  data: Bytes;
}

export function tga({ type, width, height, bits, descriptor = 0x20, palette, data }: TgaParts) {
  const colours = joined(words(palette?.first ?? 0, palette?.count ?? 0), [palette?.bits ?? 0]);
  return joined([2, palette ? 1 : 0, type], colours, words(0, 0, width, height), [bits, descriptor], [73, 68], data);
}

export interface GifFrameParts {
  area: [x: number, y: number, width: number, height: number];
  indices: number[];
  disposal?: number;
  transparent?: number;
  /** Hundredths of a second. */
  delay?: number;
}

export const GIF_COLOURS = [
  [255, 0, 0],
  [0, 255, 0],
  [0, 0, 255],
  [9, 9, 9],
];

function gifFrame({ area, indices, disposal = 0, transparent, delay = 5 }: GifFrameParts) {
  const control = joined([0x21, 0xf9, 4, (disposal << 2) | (transparent === undefined ? 0 : 1)], words(delay));
  // With roots of 7 bits and a clear code before each, every code is one byte.
  const blocks = indices.flatMap((index) => [2, 128, index]);
  return joined(control, [transparent ?? 0, 0, 0x2c], words(...area), [0, 7], blocks, [1, 129, 0]);
}

export function gif(width: number, height: number, frames: GifFrameParts[], repeats?: number) {
  const loop =
    repeats === undefined ? [] : joined(Buffer.from('!\xff\x0bNETSCAPE2.0\x03\x01', 'latin1'), words(repeats), [0]);
  const screen = joined(Buffer.from('GIF89a'), words(width, height), [0x81, 0, 0], GIF_COLOURS.flat());
  return joined(screen, loop, ...frames.map(gifFrame), [0x3b]);
}
