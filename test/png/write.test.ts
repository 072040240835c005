import fs from 'node:fs';
import zlib from 'node:zlib';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { raw } from '../../lib/document/graph.js';
import { run, transform } from '../../lib/index.js';
import { folderWith } from '../support/files.js';
import { difference, painted, photo, rgbaOf } from '../support/pictures.js';
import { seeded } from '../support/seeded.js';
import { chunksOf, KINDS, randomPng } from './build-png.js';
import { decoded, encoded } from './engine.js';

const storedAs = (file: Uint8Array) => ({ depth: file[24], type: file[25] });
const converted = async (input: Uint8Array, options = {}) =>
  (await transform(input, { format: 'png', ...options })).data;

async function expectSamePixels(a: Uint8Array, b: Uint8Array) {
  expect(Buffer.from((await rgbaOf(a)).data).equals((await rgbaOf(b)).data)).toBe(true);
}

test.each(KINDS.filter((kind) => !kind.interlaced))('type $type at $depth bits survives every level', async (kind) => {
  const random = seeded(100 + KINDS.indexOf(kind));
  for (let compression = 0; compression <= 9; compression++) {
    const { file, rgba } = randomPng(random.integer(1, 90), random.integer(1, 60), kind, random);
    const output = await converted(file, { compression });
    await expectSamePixels(output, file);
    expect((await decoded(output)).rgba.equals(rgba)).toBe(true);
  }
});

const svg = (width: number, height: number, body: string) =>
  sharp(Buffer.from(`<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}">${body}</svg>`));
const times = (count: number, make: (i: number) => string) => Array.from({ length: count }, (_, i) => make(i)).join('');
const disc = (i: number) => `<circle cx="${(i * 337) % 900}" cy="${(i * 571) % 700}" r="${40 + i * 7}"`;
const glyph = (i: number) =>
  `<path transform="translate(${(i % 70) * 12} ${Math.floor(i / 70) * 18})" d="M1 2Q${(i * i) % 23} 7 ${(i * 7) % 9} 14z"`;

const PICTURES = {
  photo: () => photo(900, 700),
  'photo with alpha': () => photo(64, 64, { alpha: true }),
  'flat art': () =>
    svg(
      900,
      700,
      times(14, (i) => `${disc(i)} fill="hsl(${i * 47},70%,50%)"/>`),
    ),
  lettering: () =>
    svg(
      900,
      700,
      times(2600, (i) => `${glyph(i)} stroke="hsl(${(i % 3) * 100},70%,30%)"/>`),
    ).flatten({ background: '#fdf6e3' }),
};

test.each(Object.entries(PICTURES))('%s is lossless, and no larger than sharp makes it', async (_, make) => {
  const input = await make().png().toBuffer();
  const output = await converted(input);
  await expectSamePixels(output, input);
  expect(output.length).toBeLessThan(input.length * 1.03);
});

test('noise, and counts so uneven that codes must be shortened, unpack in zlib', async () => {
  const random = seeded(2);
  for (const sample of [() => random.integer(0, 255), () => -Math.log2(random.next()) * 1.3]) {
    const data = Uint8Array.from({ length: 1200 * 1000 }, sample);
    const output = await encoded(raw({ width: 1200, height: 1000, channels: 1, depth: 8, data }), { reduce: false });
    const stream = Buffer.concat(chunksOf(output).flatMap(({ type, data }) => (type === 'IDAT' ? [data] : [])));
    expect(zlib.inflateSync(stream).length).toBe(1201 * 1000);
    expect((await sharp(output).extractChannel(0).raw().toBuffer()).equals(data)).toBe(true);
  }
});

test('the bytes do not depend on the number of threads', async () => {
  const folder = folderWith({ 'a.png': await photo(1100, 900, { alpha: true }).png().toBuffer() });
  for (const jobs of [1, 4])
    await run({ inputs: [`${folder}/a.png`], exports: [{ folder: `${folder}/${jobs}` }], jobs });
  expect(fs.readFileSync(`${folder}/1/a.png`).equals(fs.readFileSync(`${folder}/4/a.png`))).toBe(true);
});

test('a picture too large to hold is written while it is computed', { timeout: 60_000 }, async () => {
  const large = photo(50, 40, { alpha: true }).resize(4300, 4000, { kernel: 'nearest' });
  const input = await large.tiff({ compression: 'deflate' }).toBuffer();
  await expectSamePixels(await converted(input), input);
});

test.each([
  [2, 1],
  [4, 2],
  [16, 4],
  [256, 8],
])('%i colours become a palette of %i bits', async (colours, depth) => {
  const input = await painted(131, 90, (x, y) => [(x * 7 + y) % colours, 9, 200, 255 - ((x * 7 + y) % 2)])
    .png()
    .toBuffer();
  const output = await converted(input);
  expect(storedAs(output)).toEqual({ depth, type: 3 });
  await expectSamePixels(output, input);
  expect(storedAs(await converted(input, { reduce: false }))).toEqual({ depth: 8, type: 6 });
});

test('neutral RGB becomes grey, unless it has an RGB profile; opaque alpha stays', async () => {
  const neutral = () => painted(200, 90, (x, y) => [x, x, x, 100 + y]);
  const input = await neutral().png().toBuffer();
  expect(storedAs(await converted(input)).type).toBe(4);
  await expectSamePixels(await converted(input), input);
  expect(storedAs(await converted(await neutral().withIccProfile('p3').png().toBuffer())).type).toBe(6);
  const opaque = await painted(40, 40, () => [1, 2, 3, 255])
    .png()
    .toBuffer();
  expect(await sharp(await converted(opaque)).metadata()).toMatchObject({ isPalette: true, hasAlpha: true });
});

test.each([2, 5, 16, 100, 256])('a palette of at most %i colours', async (colors) => {
  const input = await photo(90, 60).png().toBuffer();
  const output = await converted(input, { palette: true, colors });
  const picture = await rgbaOf(output);
  const used = new Set(new Uint32Array(Uint8Array.from(picture.data).buffer)).size;
  expect(storedAs(output).type).toBe(3);
  expect(used).toBeLessThanOrEqual(colors);
  expect(used).toBeGreaterThan(colors * 0.8);
  expect(difference(picture, await rgbaOf(input)).psnr).toBeGreaterThan(14 + 2 * Math.log2(colors));
});

test('progressive writes an interlaced file', async () => {
  const input = await photo(90, 60).png().toBuffer();
  const output = await converted(input, { progressive: true });
  expect((await sharp(output).metadata()).isProgressive).toBe(true);
  await expectSamePixels(output, input);
});
