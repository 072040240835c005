import { execFileSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { crop, extend, KERNELS, orient, type Pixels, resize } from '../../lib/document/graph.js';
import { runInEngine } from '../support/engine.js';
import { difference, painted, photo, rgbaOf } from '../support/pictures.js';
import { seeded } from '../support/seeded.js';
import { besideLibvips, encoded, JPEG, JPEG_444, loaded, PNG, WEBP, waves } from './compare.js';

async function jpegSampled(picture: ReturnType<typeof waves>, sampling: string) {
  const input = await picture.png().toBuffer();
  return execFileSync('convert', ['png:-', '-quality', '98', '-sampling-factor', sampling, 'jpg:-'], { input });
}

describe.each(['2x2', '2x1', '1x2', '1x1', '4x1'])('a JPEG sampled %s', (sampling) => {
  test.each([
    [331, 221],
    [150, 101],
    [77, 51],
  ])('keeps its chroma in place at %ix%i', async (width, height) => {
    const source = await loaded(await jpegSampled(waves(403, 269, 6400 / width + 24), sampling));
    for (const encoding of [JPEG, JPEG_444, PNG, WEBP]) {
      const { psnr } = await besideLibvips(resize(source, { width, height }), encoding);
      expect(psnr, encoding.format).toBeGreaterThan(sampling === '4x1' ? 36 : 38);
    }
  });
});

test.each([1, 2, 3, 4, 5, 6, 7, 8])('orientation %i is applied, with odd sizes and a crop', async (orientation) => {
  const source = await loaded(await waves(203, 131).withMetadata({ orientation }).jpeg({ quality: 98 }).toBuffer());
  const smaller = resize(source, orientation >= 5 ? { width: 99, height: 153 } : { width: 153, height: 99 });
  for (const pixels of [smaller, crop(smaller, { x: 3, y: 10, width: 71, height: 55 })]) {
    expect((await besideLibvips(pixels, JPEG)).psnr).toBeGreaterThan(38);
    expect((await besideLibvips(pixels, PNG)).psnr).toBeGreaterThan(40);
  }
});

test('any chain of crops, turns, resizes and borders gives the picture that libvips gives', async () => {
  const random = seeded(6);
  const between = (low: number, high: number) => low + Math.floor(random.next() * (high - low + 1));
  const shorter = (length: number) => between(Math.ceil(length * 0.6), length);
  const changes: ((pixels: Pixels) => Pixels)[] = [
    (pixels) => orient(pixels, between(1, 8)),
    (pixels) => resize(pixels, { width: shorter(pixels.width), height: shorter(pixels.height) }),
    (pixels) => {
      const [width, height] = [shorter(pixels.width), shorter(pixels.height)];
      return crop(pixels, {
        x: between(0, pixels.width - width),
        y: between(0, pixels.height - height),
        width,
        height,
      });
    },
    (pixels) => {
      const canvas = { width: pixels.width + between(4, 9), height: pixels.height + between(4, 9) };
      return extend(pixels, canvas, between(0, 4), between(0, 4), [120, 140, 110, between(0, 3) ? 255 : 90]);
    },
  ];
  const sources = [waves(301, 227, 90).jpeg({ quality: 98 }), photo(301, 227, { alpha: true }).png()];
  const [jpeg, png] = await Promise.all(sources.map(async (source) => loaded(await source.toBuffer())));
  for (let round = 0; round < 80; round++) {
    let pixels = resize(round % 2 ? png : jpeg, { width: 280, height: 211 });
    for (let count = between(1, 4); count > 0; count--) pixels = changes[between(0, 3)](pixels);
    const encoding = round % 4 < 2 ? PNG : JPEG;
    expect((await besideLibvips(pixels, encoding)).psnr, `round ${round}`).toBeGreaterThan(encoding === PNG ? 44 : 38);
  }
});

test('a crop before a resize hides what lies outside it', async () => {
  const framed = painted(120, 90, (x, y) => (x >= 20 && x < 100 && y >= 15 && y < 75 ? [40, 90, 200] : [255, 255, 0]));
  const inside = crop(await loaded(await framed.png().toBuffer()), { x: 20, y: 15, width: 80, height: 60 });
  const { data } = await rgbaOf((await encoded(resize(inside, { width: 31, height: 23 }), PNG)).data);
  expect(new Set(data)).toEqual(new Set([40, 90, 200, 255]));
});

test('a small crop of a large JPEG is decoded with all that its filter reaches', async () => {
  const source = await loaded(await waves(1500, 1100, 160).jpeg({ quality: 95 }).toBuffer());
  for (const width of [1400, 500, 150]) {
    const smaller = resize(source, { width, height: Math.floor((width * 11) / 15) });
    const part = crop(smaller, { x: width / 2, y: Math.round(width / 3), width: 33, height: 21 });
    expect((await besideLibvips(part, JPEG_444)).worst).toBeLessThan(12);
  }
});

test.each(KERNELS.filter((kernel) => kernel !== 'nearest'))('%s shrinks as libvips does', async (kernel) => {
  const source = await loaded(await photo(200, 150).png().toBuffer());
  expect((await besideLibvips(resize(source, { width: 87, height: 61 }, kernel), PNG)).worst).toBeLessThan(3);
});

test('enlarging gives the picture that was sampled', async () => {
  const wave = (position: number) => [128 + 100 * Math.sin(position / 2)];
  const source = await loaded(
    await painted(60, 4, (x) => wave(x + 0.5))
      .png()
      .toBuffer(),
  );
  const inner = crop(resize(source, { width: 180, height: 12 }), { x: 9, y: 0, width: 162, height: 12 });
  const wanted = await painted(162, 12, (x) => wave((x + 9.5) / 3))
    .png()
    .toBuffer();
  const { data, pipeline } = await encoded(inner, PNG);
  expect(pipeline).toBe('png-to-png');
  expect(difference(await rgbaOf(data), await rgbaOf(wanted)).worst).toBeLessThan(3);
});

test.each([
  [1, 1, 5, 3],
  [1, 70, 1, 9],
  [70, 1, 9, 1],
  [17, 17, 1, 1],
  [3, 2000, 2, 7],
])('%ix%i becomes %ix%i', async (sourceWidth, sourceHeight, width, height) => {
  const flat = painted(sourceWidth, sourceHeight, () => [200, 120, 40]);
  for (const source of [flat.clone().jpeg({ quality: 100 }), flat.clone().png()]) {
    const pixels = resize(await loaded(await source.toBuffer()), { width, height });
    for (const encoding of [JPEG, PNG, WEBP]) expect((await besideLibvips(pixels, encoding)).worst).toBeLessThan(4);
  }
});

test('sizes that share a decode look as they do alone', async () => {
  const source = await loaded(await photo(1201, 803).jpeg({ quality: 95 }).toBuffer());
  const sizes = [900, 700, 451, 200, 33].map((width) => resize(source, { width, height: Math.round(width / 1.5) }));
  const requests = sizes.flatMap((pixels) => [JPEG, PNG].map((encoding) => ({ pages: [pixels], ...encoding })));
  for (const [index, { data, pipeline }] of (await runInEngine(requests)).entries()) {
    const alone = await encoded(requests[index].pages[0], requests[index], { exact: true });
    expect(pipeline).toBe(alone.pipeline);
    expect(difference(await rgbaOf(data as Buffer), await rgbaOf(alone.data)).psnr).toBeGreaterThan(45);
  }
});
