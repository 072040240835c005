import type sharp from 'sharp';
import { expect, test } from 'vitest';
import { type Layer, newLayer } from '../../lib/document/document.js';
import { type Pixels, resize, reuse } from '../../lib/document/graph.js';
import { renderLayers } from '../../lib/document/render.js';
import { runInEngine } from '../support/engine.js';
import { difference, painted, photo, rgbaOf } from '../support/pictures.js';
import { besideLibvips, encoded, JPEG, JPEG_444, loaded, PNG, WEBP } from './compare.js';

const SIZE = { width: 151, height: 101 };
const base = async (image: sharp.Sharp) => resize(await loaded(await image.toBuffer()), SIZE);
const logo = () => painted(41, 24, (x, y) => [230, x * 5, 40, y < 4 ? 255 : x < 6 ? 0 : 60 + y * 6]);
const reused = async (image: sharp.Sharp) => reuse(await loaded(await image.toBuffer()));

function beneath(picture: Pixels, ...overlays: Layer[]) {
  const bottom = newLayer('Image', picture);
  return renderLayers([...overlays, bottom], { x: 0, y: 0, width: picture.width, height: picture.height }, bottom);
}

test.each([
  [0, 0],
  [31, 20],
  [30, 21],
  [110, 77],
  [-7, -4],
  [131, 92],
  [400, 0],
])('an overlay at %i, %i blends as it does in RGB', async (x, y) => {
  const overlay = newLayer('Logo', await reused(logo().png()), x, y);
  const pixels = beneath(await base(photo(200, 134).jpeg({ quality: 98 })), overlay);
  for (const encoding of [JPEG, JPEG_444, PNG]) expect((await besideLibvips(pixels, encoding)).worst).toBeLessThan(12);
  expect((await besideLibvips(pixels, WEBP)).psnr).toBeGreaterThan(40);
});

test('overlays stack in order, with opacity, on a translucent picture', async () => {
  const mark = await reused(logo().png());
  const overlays = [{ ...newLayer('Top', mark, 10, 8), opacity: 0.6 }, newLayer('Under', mark, 1, 1)];
  const pixels = beneath(await base(photo(200, 134, { alpha: true }).png()), ...overlays);
  expect((await besideLibvips(pixels, PNG)).worst).toBeLessThan(4);
});

test.each([
  ['colour', logo, 3],
  ['grey', () => painted(20, 20, (x) => [255, x * 12]), 1],
])('a %s overlay on grey', async (_, make, channels) => {
  const overlay = newLayer('Logo', await reused(make().png()), 5, 5);
  const { worst, tuned } = await besideLibvips(beneath(await base(painted(200, 134, (x) => [x]).png()), overlay), PNG);
  expect(worst).toBeLessThan(3);
  expect(tuned.channels).toBe(channels);
});

test('an overlay is converted to the profile that the picture keeps', async () => {
  const picture = await base(photo(200, 134).withIccProfile('p3').png());
  const pixels = beneath(picture, newLayer('Logo', await reused(logo().png()), 9, 9));
  for (const profile of ['keep', 'srgb'] as const) {
    expect((await besideLibvips(pixels, { ...PNG, profile })).worst).toBeLessThan(profile === 'keep' ? 4 : 10);
  }
});

test('an overlay may be of any format, scaled, and followed by a resize', async () => {
  const mark = await reused(logo().webp({ lossless: true }));
  const scaled = newLayer('Scaled', resize(mark, { width: 30, height: 17 }), 70, 50);
  const pixels = beneath(await base(photo(200, 134).jpeg({ quality: 98 })), newLayer('Logo', mark, 3, 3), scaled);
  expect((await besideLibvips(resize(pixels, { width: 90, height: 61 }), JPEG)).psnr).toBeGreaterThan(40);
});

test('an overlay on one output never shows on another that shares its decode', async () => {
  const plain = await base(photo(200, 134).jpeg());
  const marked = beneath(plain, newLayer('Logo', await reused(logo().png()), 20, 20));
  const results = await runInEngine([marked, plain, marked].map((pixels) => ({ pages: [pixels], ...JPEG })));
  expect(results[1].data).toEqual((await encoded(plain, JPEG)).data);
  expect(results[2].data).toEqual(results[0].data);
  expect(
    difference(await rgbaOf(results[0].data as Buffer), await rgbaOf(results[1].data as Buffer)).worst,
  ).toBeGreaterThan(100);
});
