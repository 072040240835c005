import zlib from 'node:zlib';
import { initializeCanvas, type Layer, type Psd, readPsd, writePsdBuffer } from 'ag-psd';
import { be, join } from '../support/binary.js';

initializeCanvas(
  () => {
    throw new Error('the tests use no canvas');
  },
  (width, height) => imageOf(width, height, () => [0, 0, 0, 0]) as never,
);

export function imageOf(width: number, height: number, paint: (x: number, y: number) => number[]) {
  const data = new Uint8ClampedArray(width * height * 4);
  for (let i = 0; i < width * height; i++)
    data.set([...paint(i % width, Math.floor(i / width)), 255].slice(0, 4), i * 4);
  return { width, height, data };
}

/** An 8 by 8 layer of one colour. */
export const plain = (colour: number[], rest: Layer = {}): Layer => ({
  name: 'Plain',
  imageData: imageOf(8, 8, () => colour),
  ...rest,
});

/** An 8-bit RGB document as ag-psd writes it; layers are bottom first. */
export const psdOf = (children: Layer[], rest: Partial<Psd> = {}) =>
  writePsdBuffer({ width: 8, height: 8, children, ...rest }, { noBackground: true });

export const readWithAgPsd = (bytes: Buffer) => readPsd(bytes, { useImageData: true, skipThumbnail: true });

export function rectanglePath(left: number, top: number, right: number, bottom: number) {
  const corners = [
    [left, top],
    [right, top],
    [right, bottom],
    [left, bottom],
  ];
  const knots = corners.map((corner) => ({ linked: false, points: [...corner, ...corner, ...corner] }));
  return { open: false, knots, operation: 'combine', fillRule: 'non-zero' } as const;
}

export const MODES = { bitmap: 0, grey: 1, indexed: 2, rgb: 3, cmyk: 4, duotone: 8, lab: 9 };
export const COMPRESSIONS = ['raw', 'rle', 'zip', 'predicted'] as const;

/** What ag-psd cannot write. Samples are as stored, from 0 to 1. */
export interface RawPsd {
  width?: number;
  height?: number;
  mode: keyof typeof MODES;
  depth?: number;
  large?: boolean;
  compression?: (typeof COMPRESSIONS)[number];
  modeData?: Uint8Array;
  resources?: Record<number, Uint8Array>;
  /** Bottom first, each as large as the canvas; alpha is the last sample. */
  layers?: { paint: Paint; blendKey?: string; blocks?: Record<string, Uint8Array> }[];
  merged: Paint;
  mergedHasAlpha?: boolean;
}
type Paint = (x: number, y: number) => number[];

function rowOf(values: number[], depth: number) {
  if (depth === 32) return Buffer.from(new Float32Array(values).buffer).swap32();
  if (depth > 1) return be(depth / 8, ...values.map((value) => Math.round(value * (2 ** depth - 1))));
  const row = Buffer.alloc(Math.ceil(values.length / 8));
  for (const [x, value] of values.entries()) row[x >> 3] |= value << (7 - (x % 8));
  return row;
}

function predicted(row: Buffer, depth: number) {
  const steps = (values: number[]) => values.map((value, i) => value - (values[i - 1] ?? 0));
  if (depth === 16) return be(2, ...steps(Array.from({ length: row.length / 2 }, (_, i) => row.readUInt16BE(2 * i))));
  const planes = depth === 32 ? [0, 1, 2, 3].flatMap((byte) => [...row].filter((_, i) => i % 4 === byte)) : [...row];
  return be(1, ...steps(planes));
}

function packBits(row: Buffer) {
  const pieces = Array.from({ length: Math.ceil(row.length / 5) }, (_, i) => row.subarray(5 * i, 5 * i + 5));
  const isRun = (piece: Buffer) => piece.length > 1 && piece.every((byte) => byte === piece[0]);
  return join(
    pieces.map((piece) => (isRun(piece) ? be(1, 1 - piece.length, piece[0]) : [be(1, piece.length - 1), piece])),
  );
}

export function rawPsd(psd: RawPsd) {
  const { width = 9, height = 4, depth = 8, large = false, compression = 'rle', layers = [] } = psd;
  const wide = large ? 8 : 4;
  const counted = (bytes: number, data: Buffer) => join(be(bytes, data.length), data);
  const padded = (data: Buffer) => join(data, Buffer.alloc(-data.length & 3));
  const planesOf = (paint: Paint) =>
    paint(0, 0).map((_, c) =>
      Array.from({ length: height }, (_, y) =>
        rowOf(
          Array.from({ length: width }, (_, x) => paint(x, y)[c]),
          depth,
        ),
      ),
    );
  const pack = (rows: Buffer[]) => {
    const code = be(2, COMPRESSIONS.indexOf(compression));
    const runs = compression === 'rle' ? rows.map(packBits) : [];
    if (compression === 'rle')
      return join(
        code,
        runs.map((run) => be(wide / 2, run.length)),
        runs,
      );
    if (compression === 'raw') return join(code, rows);
    return join(code, zlib.deflateSync(join(compression === 'zip' ? rows : rows.map((row) => predicted(row, depth)))));
  };

  const channels = layers.map(({ paint }) => planesOf(paint).map(pack));
  const records = layers.map(({ blendKey = 'norm', blocks = {} }, i) => [
    be(4, 0, 0, height, width),
    be(2, channels[i].length),
    channels[i].map((data, c) => [be(2, c === channels[i].length - 1 ? -1 : c), be(wide, data.length)]),
    ['8BIM', blendKey, be(1, 255, 0, 8, 0)],
    counted(
      4,
      join(
        be(4, 0, 0),
        '\x03Raw',
        Object.entries(blocks).map(([key, data]) => ['8BIM', key, counted(4, join(data))]),
      ),
    ),
  ]);
  const info = counted(wide, padded(join(be(2, layers.length * (psd.mergedHasAlpha ? -1 : 1)), records, channels)));
  const section = depth > 8 ? join(be(wide, 0), be(4, 0), `8BIMLr${depth}`, info) : join(info, be(4, 0));
  const resources = Object.entries(psd.resources ?? {}).map(([id, data]) => [
    ['8BIM', be(2, Number(id), 0), counted(4, join(data)), Buffer.alloc(data.length % 2)],
  ]);
  const merged = planesOf(psd.merged);
  return join(
    ['8BPS', be(2, large ? 2 : 1, 0, 0, 0, merged.length), be(4, height, width), be(2, depth, MODES[psd.mode])],
    [counted(4, join(psd.modeData ?? '')), counted(4, join(resources)), counted(wide, section), pack(merged.flat())],
  );
}
