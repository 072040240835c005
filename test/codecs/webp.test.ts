import sharp from 'sharp';
import { expect, test } from 'vitest';
import { inspect, transform } from '../../lib/index.js';
import { difference, type Picture, painted, photo, rgbaOf } from '../support/pictures.js';
import { seeded } from '../support/seeded.js';
import { animationOf, framesOf, gifOf, randomFrames } from './build-animation.js';
import { decoded } from './tools.js';

const random = seeded(7);
const ALPHAS: Record<string, (x: number, y: number) => number> = {
  disc: (x, y) => 60 * (45 - Math.hypot(x - 70, y - 50)),
  shadow: (x, y) => 255 * Math.exp(-((x - 60.3) ** 2 + (y - 30 - x / 7) ** 2) / 2500),
  noise: () => random.integer(0, 255),
  pattern: (x, y) => ((x % 23) * 11) ^ ((y % 7) * 31),
  clear: () => 0,
};
const cutOut = (width: number, height: number, alpha: (x: number, y: number) => number) =>
  painted(width, height, (x, y) => [40 + x, 200 - y, 120 + 60 * Math.sin((x + y) / 9), alpha(x, y)])
    .png()
    .toBuffer();
const alphaOf = (file: Buffer) => sharp(file).ensureAlpha().extractChannel(3).raw().toBuffer();

test.each(Object.keys(ALPHAS))('alpha is exact, and colour as good as that of libwebp: %s', async (kind) => {
  for (const [width, height] of [
    [1, 1],
    [2, 37],
    [35, 1],
    [151, 103],
  ]) {
    const input = await cutOut(width, height, ALPHAS[kind]);
    const { data } = await transform(input, { format: 'webp' });
    expect((await alphaOf(data)).equals(await alphaOf(input)), `${width}x${height}`).toBe(true);
    if (width < 100) continue;
    const theirs = await sharp(input).webp().toBuffer();
    const errorOf = async (file: Buffer) => difference(await rgbaOf(file), await rgbaOf(input)).mean;
    expect(await errorOf(data)).toBeLessThanOrEqual((await errorOf(theirs)) * 1.2);
    expect(data.length).toBeLessThan(theirs.length * 1.2 + 100);
  }
});

test('alpha that is all opaque is not stored', async () => {
  const { data } = await transform(await cutOut(40, 30, () => 255), { format: 'webp' });
  expect((await sharp(data).metadata()).hasAlpha).toBe(false);
});

test('lossless keeps the colour under full transparency', async () => {
  const input = await cutOut(40, 30, (x) => (x < 20 ? 0 : 255));
  const { data } = await transform(input, { format: 'webp', lossless: true });
  expect(Buffer.from((await rgbaOf(data)).data).equals((await rgbaOf(input)).data)).toBe(true);
});

test.each([false, true])('an animation is exact without loss, and close with it (clear: %s)', async (clear) => {
  for (let seed = 0; seed < 12; seed++) {
    const input = await gifOf(randomFrames(seed, { clear, count: seed === 0 ? 60 : 7 }));
    const want = await framesOf(input);
    const exact = await transform(input, { format: 'webp', lossless: true });
    expect(difference(await framesOf(exact.data), want).worst, `seed ${seed}`).toBe(0);

    const { data } = await transform(input, { format: 'webp' });
    const got = await framesOf(data);
    expect(want.data.filter((alpha, i) => i % 4 === 3 && alpha !== got.data[i])).toHaveLength(0);
    const whole = await rgbaOf(
      await sharp(input, { page: (await inspect(input)).frames - 1 })
        .webp()
        .toBuffer(),
    );
    const last = (picture: Picture) => ({ ...whole, data: picture.data.subarray(-whole.data.length) });
    expect(difference(last(got), last(want)).mean, `seed ${seed}`).toBeLessThan(
      difference(whole, last(want)).mean * 1.3 + 1,
    );
    // Our reader composes what libwebp composes.
    const again = await transform(data, { format: 'webp', lossless: true });
    expect(difference(await framesOf(again.data), got).worst, `seed ${seed}`).toBe(0);
  }
});

test('two small changes far apart cost little, and the animation stays opaque', async () => {
  const back = await rgbaOf(await photo(320, 240).sharpen({ sigma: 2, m1: 8 }).png().toBuffer());
  const frames = Array.from({ length: 9 }, (_, i) => {
    const data = Buffer.from(back.data);
    for (const at of [5 * 320 + 5 + i, 230 * 320 + 300 - i]) data.fill(255, at * 4, at * 4 + 16);
    return { ...back, data };
  });
  const { data } = await transform(await animationOf(frames).webp({ lossless: true, effort: 0 }).toBuffer(), {
    quality: 80,
  });
  const still = await transform(await animationOf([back]).png().toBuffer(), { format: 'webp' });
  expect(data.length).toBeLessThan(still.data.length + 8 * 600);
  expect(await inspect(data)).toMatchObject({ alpha: false, frames: 9 });
});

test('translucent frames that blend are read as libwebp reads them', async () => {
  const frames = randomFrames(3, { clear: true }).map((frame) => ({
    ...frame,
    data: frame.data.map((sample, i) => (i % 4 === 3 && frame.data[i - 1] % 2 ? sample >> 1 : sample)),
  }));
  const input = await animationOf(frames).webp({ lossless: true, minSize: true }).toBuffer();
  const { data } = await transform(input, { lossless: true });
  expect(difference(await framesOf(data), await framesOf(input)).worst).toBeLessThan(2);
});

test.each([
  [33, 17, 100, 6],
  [250, 131, 90, 4],
  [256, 128, 75, 0],
  [401, 299, 60, 2],
])('a %ix%i picture of quality %i is shrunk as its exact decode is', async (width, height, quality, effort) => {
  const input = await photo(width, height).sharpen({ sigma: 1, m1: 4 }).webp({ quality, effort }).toBuffer();
  const procedures = [{ type: 'scale', width: Math.floor(width / 2.2) }];
  const exact = await decoded(input, { procedures, exact: true });
  expect(difference(await decoded(input, { procedures }), exact).psnr).toBeGreaterThan(42);
});

test('a change of metadata alone leaves the frames as they are', async () => {
  const input = await animationOf(randomFrames(4, { clear: true }))
    .withExif({ IFD0: { Artist: 'Example Desk' } })
    .webp()
    .toBuffer();
  const { data } = await transform(input, { metadata: 'none', keepSmaller: true, quality: 100 });
  expect(data.includes('Example Desk')).toBe(false);
  expect(difference(await framesOf(data), await framesOf(input)).worst).toBe(0);
});

test('damage is refused or read, and never crashes', async () => {
  const files = [
    await photo(90, 70).webp().toBuffer(),
    await animationOf(randomFrames(2, { clear: true }))
      .webp()
      .toBuffer(),
  ];
  for (let i = 0; i < 120; i++) {
    const damaged = Buffer.from(random.pick(files));
    for (let n = 0; n < 3; n++) damaged[random.integer(16, Math.min(damaged.length - 1, 300))] = random.integer(0, 255);
    const code = await transform(damaged, { maxPixels: 1e6, procedures: [{ type: 'scale', width: 9 }] }).then(
      () => 'read',
      (error) => error.code,
    );
    expect(code).toMatch(/^(read|corrupt|truncated|limit-exceeded)$/);
  }
});
