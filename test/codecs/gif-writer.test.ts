import sharp from 'sharp';
import { expect, test } from 'vitest';
import { inspect, transform } from '../../lib/index.js';
import { difference, painted, photo, rgbaOf } from '../support/pictures.js';
import { animationOf, framesOf, gifOf, randomFrames } from './build-animation.js';
import { exifTags, magick } from './tools.js';

/** A small square moves over a still photo of 16 colours. */
async function screenRecording() {
  const back = await rgbaOf(await photo(200, 150).gif({ colours: 16 }).toBuffer());
  return Array.from({ length: 16 }, (_, i) => {
    const data = Buffer.from(back.data);
    for (let y = 60; y < 72; y++)
      data.fill(Buffer.from([255, 0, 0, 255]), (y * 200 + i * 8) * 4, (y * 200 + i * 8 + 12) * 4);
    return { ...back, data };
  });
}

test.each([false, true])('any animation of few colours is kept exactly (clear: %s)', async (clear) => {
  for (let seed = 0; seed < 15; seed++) {
    const input = await gifOf(randomFrames(seed, { clear }));
    const { data } = await transform(input, { progressive: seed % 3 === 0 });
    const want = await framesOf(input);
    expect(difference(await framesOf(data), want).worst, `seed ${seed}`).toBe(0);
    if (seed > 3) continue;
    const coalesced = magick({ 'a.gif': data }, 'a.gif -coalesce -background none -append PNG32:b.png');
    expect(difference(await rgbaOf(coalesced), want).worst, `seed ${seed}`).toBe(0);
  }
});

test('an opaque animation stays opaque', async () => {
  const { data } = await transform(await gifOf(await screenRecording()), {
    procedures: [{ type: 'scale', width: 90 }],
  });
  expect(await inspect(data)).toMatchObject({ alpha: false, frames: 16 });
});

test('a scaled animation of few colours does not grow, and leaves no trail', async () => {
  const input = await gifOf(await screenRecording());
  const procedures = [{ type: 'scale', width: 160 }];
  const { data } = await transform(input, { procedures });
  expect(data.length).toBeLessThan(input.length);
  const exact = await transform(input, { format: 'webp', lossless: true, procedures });
  const { psnr, worst } = difference(await framesOf(data), await framesOf(exact.data));
  expect(psnr).toBeGreaterThan(31);
  expect(worst).toBeLessThan(60);
});

test('scenes of different colours each get a palette of their own', async () => {
  const scenes = await Promise.all(
    [0, 1, 2].map(async (channel) => {
      const scene = painted(90, 90, (x, y) => [0, 1, 2].map((c) => (c === channel ? 255 : c === 1 ? x * 2 : y * 2)));
      return rgbaOf(await scene.png().toBuffer());
    }),
  );
  const input = await animationOf(scenes).webp({ lossless: true }).toBuffer();
  const { data } = await transform(input, { format: 'gif' });
  expect(difference(await framesOf(data), await framesOf(input)).psnr).toBeGreaterThan(38);
});

test.each([1, 2])('%i bits a pixel serve an animation with clear parts too', async (paletteBits) => {
  const input = await gifOf(randomFrames(5, { clear: true }));
  const [got, want] = [await framesOf((await transform(input, { paletteBits })).data), await framesOf(input)];
  expect(want.data.filter((alpha, i) => i % 4 === 3 && alpha !== got.data[i])).toHaveLength(0);
});

test('delays are rounded so that the whole keeps its length, but never to what browsers ignore', async () => {
  const input = await gifOf(randomFrames(1, { count: 30 }));
  const steady = await transform(input, { delay: 33 });
  expect((await sharp(steady.data).metadata()).delay?.reduce((a, b) => a + b)).toBe(990);
  expect(steady.warnings).toEqual([]);
  const fast = await transform(input, { delay: 16 });
  expect(new Set((await sharp(fast.data).metadata()).delay)).toEqual(new Set([20]));
  expect(fast.warnings.join()).toMatch(/50 frames a second/);
});

test('a comment follows the metadata policy', async () => {
  const input = magick({}, '-size 4x4 xc:red -set comment Harbour a.gif');
  expect(exifTags((await transform(input)).data, 'Comment').Comment).toBe('Harbour');
  expect((await transform(input, { metadata: 'none' })).data.includes('Harbour')).toBe(false);
});

test('a side past 65535 is refused', async () => {
  const wide = await painted(65_536, 1, () => [9, 9, 9])
    .png()
    .toBuffer();
  await expect(transform(wide, { format: 'gif' })).rejects.toMatchObject({ code: 'limit-exceeded' });
});
