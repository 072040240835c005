import { transform } from 'pixmill';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { crop, resize } from '../../lib/document/graph.js';
import { difference, photo, rgbaOf } from '../support/pictures.js';
import { besideLibvips, encoded, JPEG, loaded, PNG, WEBP, waves } from './compare.js';

test.each([
  [402, 268],
  [331, 221],
  [150, 101],
])('a lossy WebP keeps its range and its chroma in place at %ix%i', async (width, height) => {
  const source = await loaded(await waves(403, 269, 70).webp({ quality: 90 }).toBuffer());
  for (const encoding of [JPEG, PNG, WEBP]) {
    const { psnr, tuned } = await besideLibvips(resize(source, { width, height }), encoding);
    expect(tuned.pipeline).toBe(`webp-to-${encoding.format}`);
    expect(psnr, encoding.format).toBeGreaterThan(40);
  }
});

test('a WebP with an orientation and a profile is turned, cropped, scaled and converted', async () => {
  const file = await waves(203, 131).withMetadata({ orientation: 6 }).withIccProfile('p3').webp().toBuffer();
  const part = crop(await loaded(file), { x: 3, y: 11, width: 71, height: 155 });
  const pixels = resize(part, { width: 60, height: 131 });
  expect((await besideLibvips(pixels, { ...PNG, profile: 'srgb' })).psnr).toBeGreaterThan(40);
});

test('at its own size, a WebP has the pixels that libwebp gives', async () => {
  const file = await photo(201, 133).webp().toBuffer();
  const { data } = await transform(file, { format: 'png' });
  expect(difference(await rgbaOf(data), await rgbaOf(file)).worst).toBe(0);
});

test.each([
  ['lossless', photo(80, 60).webp({ lossless: true })],
  ['transparent', photo(80, 60, { alpha: true }).webp()],
])('a %s WebP is read exactly', async (_, picture) => {
  const file = await picture.toBuffer();
  const { data } = await encoded(await loaded(file), PNG);
  expect(await sharp(data).raw().toBuffer()).toEqual(await sharp(file).raw().toBuffer());
});

test('a WebP whose pixel data ends early fails', async () => {
  const whole = await photo(400, 300).webp().toBuffer();
  const cut = Buffer.from(whole.subarray(0, (whole.length >> 2) * 2));
  cut.writeUInt32LE(cut.length - 8, 4);
  cut.writeUInt32LE(cut.length - 20, 16);
  await expect(transform(cut, { format: 'jpg' })).rejects.toMatchObject({ code: 'corrupt' });
});
