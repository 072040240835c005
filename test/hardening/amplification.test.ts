// Small inputs whose parts overlap or repeat, so that a naive reader does the work of their product.
import zlib from 'node:zlib';
import { inspect, transform } from 'pixmill';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { addon } from '../../lib/engine/addon.js';
import { chunk, fileOf, header, u16, u32 } from '../png/build-png.js';
import { le } from '../support/binary.js';
import { ASCII, directory, entry, LONG, repeated, SHORT, tiffOf } from './build-tiff.js';

const GREY = { type: 0, depth: 8, interlaced: false } as const;
const blackRows = (side: number) => zlib.deflateSync(Buffer.alloc(side * (side + 1)));
const pngWith = (exif: Buffer, ...more: ReturnType<typeof chunk>[]) =>
  fileOf([header(1, 1, GREY), chunk('eXIf', exif), ...more, chunk('IDAT', blackRows(1)), chunk('IEND')]);

async function exifAfter(exif: Buffer, metadata: 'copyright' | 'no-location') {
  const { data } = await transform(pngWith(exif), { format: 'png', metadata });
  return (await sharp(data).metadata()).exif;
}

test('an EXIF author that is stated many times is written once', async () => {
  const exif = tiffOf(directory([repeated(entry(0x13b, ASCII, 5000, 8), 500)]));
  expect((await exifAfter(exif, 'copyright'))?.length).toBeLessThan(exif.length);
});

test('EXIF whose location fields all cover the same bytes is dropped', async () => {
  const gps = directory([repeated(entry(2, ASCII, 50_000, 7000), 500)]);
  const exif = tiffOf(directory([entry(0x8825, LONG, 1, 26)]), gps, Buffer.alloc(60_000));
  expect(await exifAfter(exif, 'no-location')).toBeUndefined();
});

test('a large EXIF block is not read again for each chunk after it', async () => {
  const exif = tiffOf(directory([repeated(entry(0x112, SHORT, 1, 6), 65_535)]));
  const file = pngWith(Buffer.concat([exif, Buffer.alloc(4 << 20)]), ...Array(50_000).fill(chunk('tEXt', [65, 0])));
  expect(await inspect(file)).toMatchObject({ orientation: 6 });
});

test('TIFF pages whose directories overlap are refused', async () => {
  // Each entry ends with the count of a directory that starts there, and begins with the link of another.
  const count = 2000;
  const size = [entry(256, SHORT, 1, 1), entry(257, SHORT, 1, 1)];
  const links = Array.from({ length: 100 }, (_, page) => Buffer.concat([le(4, 8 + 12 * (page + 1)), Buffer.alloc(8)]));
  const file = tiffOf(le(2, count), repeated(entry(999, 0, 0, count << 16), count - 2), ...size, ...links);
  await expect(inspect(file)).rejects.toMatchObject({ code: 'corrupt', message: expect.stringMatching(/overlap/) });
});

test('one step of the loader decodes only a few frames of an animated PNG', async () => {
  const [side, count] = [512, 40];
  const control = (sequence: number, size: number) => chunk('fcTL', u32(sequence, size, size, 0, 0), u16(1, 0), [0, 0]);
  const later = Array.from({ length: count - 1 }, (_, i) => [
    control(2 * i + 1, 1),
    chunk('fdAT', u32(2 * i + 2), blackRows(1)),
  ]);
  const first = [control(0, side), chunk('IDAT', blackRows(side))];
  const bytes = fileOf([
    header(side, side, GREY),
    chunk('acTL', u32(count, 0)),
    ...first,
    ...later.flat(),
    chunk('IEND'),
  ]);

  const loader = new (addon().Loader)({ threads: 1, maxPixels: 1e8 });
  const framesPerStep: number[] = [];
  for (let answer = await loader.step({ bytes, isLast: true }); answer.state === 'paused'; ) {
    answer = await loader.step({ isLast: true });
    framesPerStep.push(answer.events.filter(({ type }) => type === 'frame').length);
  }
  expect(framesPerStep.reduce((sum, frames) => sum + frames)).toBe(count);
  expect(Math.max(...framesPerStep)).toBeLessThanOrEqual(5);
});
