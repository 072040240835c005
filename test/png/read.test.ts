import zlib from 'node:zlib';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { transform } from '../../lib/index.js';
import { difference, photo, rgbaOf } from '../support/pictures.js';
import { seeded } from '../support/seeded.js';
import { type Chunk, chunk, chunksOf, fileOf, header, KINDS, randomPng, u32 } from './build-png.js';
import { decoded, narrowed } from './engine.js';

test.each(KINDS)('type $type at $depth bits, interlaced $interlaced, gives its pixels', async (kind) => {
  const random = seeded(KINDS.indexOf(kind));
  for (const most of [2, 9, 9, 40, 70]) {
    const { file, rgba } = randomPng(random.integer(1, most), random.integer(1, most), kind, random);
    const result = await decoded(file);
    expect(result.rgba.equals(rgba)).toBe(true);
    expect(result.warnings).toEqual([]);
  }
});

test.each([0, 1, 9])('a photo of many windows at level %i reads as libpng reads it', async (compressionLevel) => {
  const file = await photo(700, 400, { alpha: true }).png({ compressionLevel, adaptiveFiltering: true }).toBuffer();
  expect(narrowed((await decoded(file)).rgba).equals((await rgbaOf(file)).data)).toBe(true);
});

test('a picture too large to hold is decoded while it is used', async () => {
  const file = await photo(60, 50).resize(3600, 3200, { kernel: 'nearest' }).png({ compressionLevel: 1 }).toBuffer();
  const options = { format: 'tiff', procedures: [{ type: 'scale', width: 90 }] } as const;
  const expected = await rgbaOf(await sharp(file).resize(90).toBuffer());
  expect(difference(await rgbaOf((await transform(file, options)).data), expected).psnr).toBeGreaterThan(40);
  await expect(transform(file.subarray(0, -5000), options)).rejects.toMatchObject({ code: 'truncated' });
  file[file.length - 5000] ^= 1;
  await expect(transform(file, options)).rejects.toMatchObject({ code: 'corrupt' });
});

const grey = { type: 0, depth: 8 } as const;
const rows = Buffer.from([0, 10, 20, 0, 30, 40]);
const [head, end] = [header(2, 2, grey), chunk('IEND')];
const dataOf = (bytes: Buffer) => chunk('IDAT', zlib.deflateSync(bytes));
const data = dataOf(rows);

function withBadCrc(chunks: Chunk[], index: number) {
  const file = fileOf(chunks);
  file[fileOf(chunks.slice(0, index + 1)).length - 1] ^= 1;
  return file;
}

test.each([
  ['no end chunk', fileOf([head, data]), /end marker is missing/],

  ['a damaged comment', withBadCrc([head, chunk('tEXt', Buffer.from('a\0b')), data, end], 1), /tEXt chunk is damaged/],
  ['a profile that does not unpack', fileOf([head, chunk('iCCP', [65, 0, 0, 1, 2]), data, end]), /iCCP/],
  ['a row too many', fileOf([head, dataOf(Buffer.concat([rows, rows])), end]), /more pixel data/],
])('%s is a warning', async (_, file, warning) => {
  const { rgba, warnings } = await decoded(file);
  expect([...narrowed(rgba).filter((_, i) => i % 4 === 0)]).toEqual([10, 20, 30, 40]);
  expect(warnings).toEqual([expect.stringMatching(warning)]);
});

test.each([
  ['a wrong CRC in the pixels', withBadCrc([head, data, end], 1), 'corrupt'],
  ['a wrong CRC in the header', withBadCrc([head, data, end], 0), 'corrupt'],
  ['a wrong Adler-32', fileOf([head, chunk('IDAT', data.data.subarray(0, -4), u32(1)), end]), 'corrupt'],
  ['a row too few', fileOf([head, dataOf(rows.subarray(3)), end]), 'corrupt'],
  ['an unknown filter', fileOf([head, dataOf(Buffer.from([5, 1, 2, 0, 3, 4])), end]), 'corrupt'],
  ['no pixels', fileOf([head, end]), 'corrupt'],
  ['no palette', fileOf([header(2, 2, { type: 3, depth: 8 }), data, end]), 'corrupt'],
  ['a depth that does not exist', fileOf([header(2, 2, { type: 2, depth: 4 }), data, end]), 'corrupt'],
  ['a size past the limit', fileOf([header(100_000, 100_000, grey), data, end]), 'limit-exceeded'],
  ['a side past the limit', fileOf([header(2 ** 32 - 1, 1, grey), data, end]), 'limit-exceeded'],
])('%s is an error', async (_, file, code) => {
  await expect(decoded(file)).rejects.toMatchObject({ code });
});

test('any cut before the end of the pixel data is truncated', async () => {
  const { file } = randomPng(9, 7, { type: 2, depth: 8 }, seeded(4));
  const chunks = chunksOf(file);
  const pixels = chunks.filter(({ type }) => type === 'IDAT').map(({ data }) => data);
  const whole = fileOf([chunks[0], chunk('IDAT', ...pixels)]);
  for (let length = 8; length < whole.length; length++) {
    await expect(decoded(whole.subarray(0, length)), `${length}`).rejects.toMatchObject({ code: 'truncated' });
  }
});

test('a changed bit under a right CRC is corrupt, or else harmless', async () => {
  const random = seeded(9);
  const [first, ...rest] = chunksOf(await photo(24, 16).png({ adaptiveFiltering: true }).toBuffer());
  const stream = Buffer.concat(rest.filter(({ type }) => type === 'IDAT').map(({ data }) => data));
  const { rgba } = await decoded(fileOf([first, chunk('IDAT', stream), end]));
  for (let round = 0; round < 300; round++) {
    const changed = Buffer.from(stream);
    changed[random.integer(0, round % 2 ? 80 : stream.length - 1)] ^= 1 << random.integer(0, 7);
    const result = await decoded(fileOf([first, chunk('IDAT', changed), end])).catch((error) => error.code);
    expect(result === 'corrupt' || result.rgba.equals(rgba), `round ${round}`).toBe(true);
  }
});
