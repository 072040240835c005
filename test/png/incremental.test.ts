import { expect, test } from 'vitest';
import { ImageLoader } from '../../lib/index.js';
import { photo, rgbaOf } from '../support/pictures.js';
import { seeded } from '../support/seeded.js';
import { randomApng, worstGap } from './build-apng.js';
import { KINDS, randomPng } from './build-png.js';
import { narrowed } from './engine.js';

const written = (loader: ImageLoader, bytes: Uint8Array) => new Promise((resolve) => loader.write(bytes, resolve));

async function loaded(file: Uint8Array, nextSize: () => number, loader = new ImageLoader({ type: 'png' })) {
  for (let at = 0, size = 0; at < file.length && !loader.destroyed; at += size) {
    size = nextSize();
    await written(loader, file.subarray(at, at + size));
  }
  await loader.close();
  return loader;
}

function rgbaIn({ channels, data }: { channels: number; data: Uint8Array }) {
  const hasAlpha = channels % 2 === 0;
  return Uint8Array.from({ length: (data.length / channels) * 4 }, (_, i) => {
    const [start, c] = [(i >> 2) * channels, i % 4];
    return c === 3 ? (hasAlpha ? data[start + channels - 1] : 255) : data[start + (channels < 3 ? 0 : c)];
  });
}

test.each(KINDS)('type $type at $depth bits, interlaced $interlaced, loads in any chunks', async (kind) => {
  const random = seeded(200 + KINDS.indexOf(kind));
  for (const [side, most] of [
    [9, 1],
    [40, 300],
  ]) {
    const { file, rgba } = randomPng(random.integer(1, side), random.integer(1, side), kind, random);
    const { pixbuf } = await loaded(file, () => random.integer(1, most));
    expect(worstGap(rgbaIn(pixbuf), narrowed(rgba))).toBeLessThanOrEqual(kind.depth === 16 ? 1 : 0);
  }
});

test.each([false, true])('rows come before the last byte; interlaced %s', async (progressive) => {
  const file = await photo(200, 160).png({ progressive }).toBuffer();
  const loader = new ImageLoader();
  let bottom = 0;
  loader.on('area-updated', ({ y, height }) => {
    bottom = Math.max(bottom, y + height);
  });
  await written(loader, file.subarray(0, file.length >> 1));
  expect(bottom).toBeGreaterThan(progressive ? 159 : 60);
  await loaded(file.subarray(file.length >> 1), () => 1000, loader);
  expect(worstGap(rgbaIn(loader.pixbuf), (await rgbaOf(file)).data)).toBe(0);
});

test('an animation gives every frame, in any chunks', async () => {
  for (let seed = 0; seed < 20; seed++) {
    const random = seeded(seed);
    const { file, frames, delays } = randomApng(random, seed % 2 === 1);
    const loader = new ImageLoader();
    const seen: { delay: number; gap: number }[] = [];
    loader.on('frame-done', ({ index, delay, pixbuf }) =>
      seen.push({ delay, gap: worstGap(pixbuf.data, frames[index]) }),
    );
    await loaded(file, () => random.integer(1, 200), loader);
    expect(seen.map(({ delay }) => delay)).toEqual(delays);
    expect(Math.max(...seen.map(({ gap }) => gap))).toBeLessThanOrEqual(1);
  }
});

test('any cut in the pixel data is an error', async () => {
  const still = await photo(8, 6).png({ progressive: true }).toBuffer();
  const { file: animation } = randomApng(seeded(5), false);
  const cuts = [
    ...Array.from({ length: still.length - 20 }, (_, i) => still.subarray(0, 8 + i)),
    ...Array.from({ length: 100 }, (_, i) => animation.subarray(0, 8 + (animation.lastIndexOf('fcTL') * i) / 99)),
  ];
  for (const cut of cuts) await expect(loaded(cut, () => 1000)).rejects.toMatchObject({ code: 'truncated' });
});
