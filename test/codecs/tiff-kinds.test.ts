import fs from 'node:fs';
import path from 'node:path';
import zlib from 'node:zlib';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { inspect, transform } from '../../lib/index.js';
import { be, join } from '../support/binary.js';
import { folderWith } from '../support/files.js';
import { difference, painted, photo, pixelAt, rgbaOf } from '../support/pictures.js';
import { decoded, exifTags, magick, tool } from './tools.js';

type Fields = Record<number, number | number[] | Buffer | Buffer[]>;

/** Big-endian. Numbers are stored as longs, and a buffer as its offset. */
function tiffOf(...pages: Fields[]) {
  let file = join('MM\0*', be(4, 0));
  const put = (bytes: Buffer) => {
    const at = file.length;
    file = join(file, bytes, Buffer.alloc(bytes.length % 2));
    return at;
  };
  let link = 4;
  for (const fields of pages) {
    const entries = Object.entries(fields).map(([tag, value]) => {
      const numbers = [value].flat().map((each) => (typeof each === 'number' ? each : put(each)));
      return join(
        be(2, Number(tag), 4),
        be(4, numbers.length, numbers.length > 1 ? put(be(4, ...numbers)) : numbers[0]),
      );
    });
    const at = put(join(be(2, entries.length), entries, be(4, 0)));
    file.writeUInt32BE(at, link);
    link = file.length - 4;
  }
  return file;
}

const page = (width: number, height: number, data: Buffer, more: Fields): Fields => ({
  256: width,
  257: height,
  258: 8,
  262: 1,
  273: data,
  279: data.length,
  ...more,
});
const greysOf = async (file: Buffer) => [...(await decoded(file)).data.filter((_, i) => i % 4 === 0)];
const floats = (...values: number[]) => Buffer.from(Float32Array.from(values).buffer).swap32();

function tiffcp(input: Buffer, args: string) {
  const folder = folderWith({ 'a.tif': input });
  tool('tiffcp', [...args.split(' '), 'a.tif', 'b.tif'], folder);
  return fs.readFileSync(path.join(folder, 'b.tif'));
}

const picture = await photo(301, 259, { alpha: true }).png().toBuffer();
const plain = (args: string) => magick({ 'a.png': picture }, `a.png ${args} -compress none a.tif`);
const KINDS = { rgb: '-alpha off', rgba16: '-depth 16', grey: '-alpha off -colorspace Gray' };

test.each([
  ['rgb', '-c lzw -r 1'],
  ['rgb', '-c lzw:2 -r 1000'],
  ['rgb', '-c lzw:2 -p separate -r 50'],
  ['rgb', '-c zip:2 -t -w 48 -l 32'],
  ['rgb', '-c packbits -f lsb2msb'],
  ['rgb', '-c none -t -w 64 -l 16 -p separate'],
  ['rgb', '-c webp:p100 -t -w 64 -l 64'],
  ['grey', '-c zstd:2 -r 100'],
  ['grey', '-c lzma:2 -t -w 16 -l 16'],
  ['rgba16', '-c lzw:2 -B'],
  ['rgba16', '-c zstd:2 -L -8 -t -w 256 -l 256'],
] as const)('%s by tiffcp %s is read exactly, whole and in part', async (kind, args) => {
  const file = tiffcp(plain(KINDS[kind]), args);
  const tolerance = args.includes('webp') ? 60 : 0;
  expect(difference(await decoded(file), await rgbaOf(plain(KINDS[kind]))).worst).toBeLessThanOrEqual(tolerance);
  const procedures = [{ type: 'crop', x: 130, y: 140, width: 70, height: 33 }];
  const part = await sharp((await transform(file, { format: 'png' })).data)
    .extract({ left: 130, top: 140, width: 70, height: 33 })
    .toBuffer();
  expect(difference(await decoded(file, { procedures }), await rgbaOf(part)).worst).toBeLessThanOrEqual(1);
});

test.each(['-c jpeg -r 16', '-c jpeg:r -r 64', '-c jpeg -t -w 64 -l 48'])(
  'tiffcp %s is read as libtiff reads it',
  async (args) => {
    const file = tiffcp(plain(KINDS.rgb), args);
    expect(difference(await decoded(file), await rgbaOf(file)).mean).toBeLessThan(0.1);
  },
);

test.each(['1', '2', '4', '10', '12', '14', '32'])(
  'grey and RGB of %s bits are read as ImageMagick reads them',
  async (bits) => {
    for (const model of ['-colorspace Gray', '-type TrueColor']) {
      const file = magick(
        { 'a.png': picture },
        `a.png -alpha off -resize 37x21 ${model} -depth ${bits} -compress zip -define tiff:predictor=1 a.tif`,
      );
      const want = await rgbaOf(magick({ 'a.tif': file }, 'a.tif PNG32:a.png'));
      expect(difference(await decoded(file), want).worst, model).toBeLessThanOrEqual(1);
    }
  },
);

test('white may be zero', async () => {
  expect(await greysOf(tiffOf(page(2, 1, Buffer.from([0x0c]), { 258: 4, 262: 0 })))).toEqual([255, 51]);
});

test('floats of 24 bits are read', async () => {
  expect(await greysOf(tiffOf(page(3, 1, be(3, 0, 0x3d0000, 0x3f0000), { 258: 24, 339: 3 })))).toEqual([0, 64, 255]);
});

test.each([2, 16, 200])('a palette of %i colours is read', async (colours) => {
  const file = plain(`-alpha off -colors ${colours} -type Palette`);
  expect(difference(await decoded(file), await rgbaOf(file)).worst).toBeLessThanOrEqual(1);
});

test('subsampled YCbCr is read as libtiff reads it', async () => {
  const blocks = Buffer.from([50, 90, 130, 170, 100, 160, 200, 210, 220, 230, 140, 110]);
  const file = tiffOf(page(4, 2, blocks, { 258: [8, 8, 8], 262: 6, 277: 3, 530: [2, 2] }));
  const folder = folderWith({ 'a.tif': file });
  tool('tiff2rgba', ['a.tif', 'b.tif'], folder);
  expect(difference(await decoded(file), await rgbaOf(path.join(folder, 'b.tif'))).worst).toBeLessThanOrEqual(1);
});

test('old-style JPEG is read, whether its strip holds the headers or not', async () => {
  const jpeg = await photo(64, 48).jpeg().toBuffer();
  const scan = jpeg.indexOf(Buffer.from([0xff, 0xda])) + 14;
  const old = { 258: [8, 8, 8], 259: 6, 262: 6, 277: 3 };
  for (const fields of [
    page(64, 48, jpeg, old),
    page(64, 48, jpeg.subarray(scan), { ...old, 513: jpeg.subarray(0, scan) }),
  ]) {
    expect(difference(await decoded(tiffOf(fields)), await rgbaOf(jpeg)).worst).toBeLessThanOrEqual(2);
  }
});

test('only a channel that is called alpha is taken for it', async () => {
  const rgb = (extra: number[]) => tiffOf(page(1, 1, Buffer.from([10, 20, 30, 0, 99]), { 262: 2, 277: 5, 338: extra }));
  expect(pixelAt(await decoded(rgb([0, 0])), 0, 0)).toEqual([10, 20, 30, 255]);
  expect(pixelAt(await decoded(rgb([0, 2])), 0, 0)).toEqual([10, 20, 30, 99]);
  expect((await transform(rgb([0, 0]), { format: 'png' })).warnings.join()).toMatch(/channel/);
});

test('reduced copies and masks are not pages', async () => {
  const of = (side: number, kind: number) => page(side, side, Buffer.alloc(side * side), { 254: kind });
  expect(await inspect(tiffOf(of(2, 1), of(8, 0), of(8, 4), of(4, 1), of(8, 2)))).toMatchObject({
    width: 8,
    frames: 2,
  });
});

test('signed samples keep their order', async () => {
  const file = tiffOf(page(4, 1, be(2, -32768, -300, 300, 32767), { 258: 16, 339: 2 }));
  expect(await greysOf(file)).toEqual([0, 126, 129, 255]);
});

test('floats are brightness from 0 to 1, or else are stretched with a warning', async () => {
  const of = (...values: number[]) => tiffOf(page(values.length, 1, floats(...values), { 258: 32, 339: 3 }));
  expect(await greysOf(of(0, 0.2, 1, 1.5, Number.NaN))).toEqual([0, 51, 255, 255, 0]);
  expect(await greysOf(of(1000, 2000, 6000, -3e38))).toEqual([0, 51, 255, 0]);
  expect((await transform(of(1000, 6000))).warnings.join()).toMatch(/lowest became black/);
});

test('a tile that a map leaves out is empty', async () => {
  const tile = zlib.deflateSync(Buffer.alloc(256, 200));
  const file = tiffOf({
    256: 32,
    257: 16,
    258: 8,
    259: 8,
    262: 1,
    322: 16,
    323: 16,
    324: [tile, 0] as never,
    325: [tile.length, 0],
  });
  expect((await greysOf(file)).slice(15, 17)).toEqual([200, 0]);
});

test('a compression that is not read is named', async () => {
  const failure = { code: 'unsupported-feature', message: expect.stringMatching(/JPEG 2000/) };
  await expect(transform(tiffOf(page(1, 1, Buffer.alloc(9), { 259: 34712 })))).rejects.toMatchObject(failure);
});

test.each(['Group4', 'Fax', 'lzw'])('a one-bit scan in %s stays one bit until it has greys', async (compression) => {
  const scan = await painted(203, 90, (x, y) => [(x >> 3) % 3 === (y >> 2) % 2 ? 0 : 255])
    .png()
    .toBuffer();
  const file = magick({ 'a.png': scan }, `a.png -type bilevel -depth 1 -compress ${compression} a.tif`);
  const bitsAfter = async (procedures: object[]) =>
    exifTags((await transform(file, { procedures } as never)).data, 'BitsPerSample').BitsPerSample;
  expect(difference(await rgbaOf((await transform(file)).data), await rgbaOf(scan)).worst).toBe(0);
  expect(await bitsAfter([{ type: 'rotate', angle: 90 }])).toBe(1);
  expect(await bitsAfter([{ type: 'scale', width: 70 }])).toBe(8);
});
