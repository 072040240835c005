import { execFileSync } from 'node:child_process';
import type sharp from 'sharp';
import { expect, test } from 'vitest';
import { difference, painted, photo, rgbaOf } from '../support/pictures.js';
import { seeded } from '../support/seeded.js';
import { encoded, loaded } from './compare.js';

// An encoder that predicts from other pixels than the decoder has drifts further with every block, and fails these.

async function besideLibwebp(image: sharp.Sharp, quality: number) {
  const source = await image.png().toBuffer();
  const { data, pipeline } = await encoded(await loaded(source), { format: 'webp', options: { quality } });
  const theirs = await image.webp({ quality }).toBuffer();
  const [wanted, ...decoded] = await Promise.all([source, data, theirs].map((bytes) => rgbaOf(bytes)));
  const [psnr, theirPsnr] = decoded.map((picture) => Math.min(50, difference(picture, wanted).psnr));
  expect(pipeline).toBe('png-to-webp');
  return { data, psnr, loss: theirPsnr - psnr, sizeRatio: data.length / theirs.length };
}

function textured(width: number, height: number) {
  const random = seeded(width);
  return painted(width, height, (x, y) => {
    const rings = 50 * Math.sin((x * x + y * y) / 900) * Math.sin(y / 70) ** 2 + random.next() * 12;
    return [120 + rings, 90 + rings + x / 9, 130 + rings - y / 12];
  });
}

test.each([30, 60, 80, 95, 100])('quality %i gives the size and the error that libwebp gives', async (quality) => {
  for (const image of [textured(1100, 600), photo(500, 375)]) {
    const { loss, sizeRatio } = await besideLibwebp(image, quality);
    expect(loss).toBeLessThan(1);
    expect(sizeRatio).toBeLessThan(1.15);
  }
});

test('sizes around the edges of macroblocks decode to the picture', async () => {
  for (const width of [1, 15, 16, 17, 33, 130]) {
    for (const height of [1, 16, 17, 47]) {
      expect((await besideLibwebp(textured(width, height), 95)).psnr, `${width}x${height}`).toBeGreaterThan(41);
    }
  }
});

test.each([30, 100])('the largest coefficients survive at quality %i', async (quality) => {
  const random = seeded(quality);
  for (const side of [1, 4, 16]) {
    const cells = Array.from({ length: 128 * 128 }, () => (random.next() < 0.5 ? 0 : 255));
    const chequers = painted(128, 128, (x, y) =>
      Array(3).fill(cells[Math.floor(y / side) * 128 + Math.floor(x / side)]),
    );
    expect((await besideLibwebp(chequers, quality)).loss, `cells of ${side}`).toBeLessThan(3);
  }
});

test('a second decoder reads the same pixels', async () => {
  const { data } = await besideLibwebp(textured(333, 211), 80);
  const png = execFileSync('convert', ['webp:-', 'png:-'], { input: data });
  expect(difference(await rgbaOf(png), await rgbaOf(data)).worst).toBe(0);
});
