// Tone tables, blur and sharpen as stages, beside the same steps through libvips.
import { describe, expect, test } from 'vitest';
import { crop, operation, orient, type Pixels, resize } from '../../lib/document/graph.js';
import { difference, photo, rgbaOf } from '../support/pictures.js';
import { seeded } from '../support/seeded.js';
import { besideLibvips, encoded, JPEG, loaded, PNG, WEBP, waves } from './compare.js';

const tableOf = (curve: (value: number) => number) =>
  Uint16Array.from({ length: 65536 }, (_, value) => 65535 * Math.max(0, Math.min(1, curve(value / 65535))) + 0.5);
const toned = (pixels: Pixels, ...curves: ((value: number) => number)[]) =>
  operation('tone', pixels, [pixels], { colour: Uint16Array.from(curves.flatMap((curve) => [...tableOf(curve)])) });
const levels = (value: number) => (value - 0.03) / 0.84;
const SMALL = { width: 61, height: 45 };

const SOURCES = {
  jpeg: waves(131, 97).jpeg({ quality: 98 }),
  'grey jpeg': waves(131, 97).toColourspace('b-w').jpeg({ quality: 98 }),
  png: photo(131, 97).png(),
  'png with alpha': photo(131, 97, { alpha: true }).png(),
};

describe.each(Object.entries(SOURCES))('a %s', (name, picture) => {
  test('is toned as libvips tones it', async () => {
    const source = await loaded(await picture.toBuffer());
    for (const pixels of [toned(source, levels), toned(source, levels, Math.sqrt, (value) => 1 - value)]) {
      expect((await besideLibvips(pixels, PNG)).worst).toBe(0);
    }
  });

  test('is blurred and sharpened as libvips does it, at any size', async () => {
    const source = await loaded(await picture.toBuffer());
    const random = seeded(name.length);
    const upTo = (most: number) => Math.ceil(most ** random.next());
    for (let round = 0; round < 24; round++) {
      const part = crop(source, { x: 0, y: 0, width: upTo(131), height: upTo(97) });
      const pixels = round % 2 ? source : part;
      const isBlur = round % 4 < 2 || name.includes('alpha');
      const args = isBlur
        ? { x: upTo(30) / 4, y: upTo(30) / 4 }
        : { sigma: upTo(12) / 3, amount: 2 * random.next(), threshold: 0 };
      const encoding = [PNG, JPEG, WEBP][round % 3];
      const { psnr } = await besideLibvips(operation(isBlur ? 'blur' : 'sharpen', pixels, [pixels], args), encoding);
      expect(psnr, `round ${round}`).toBeGreaterThan(encoding === PNG ? 46 : 37);
    }
  });
});

test('tone steps are one stage, with no rounding between them', async () => {
  const file = await photo(80, 60).png().toBuffer();
  const dimmed = toned(await loaded(file), (value) => value / 16);
  const { data, stages } = await encoded(
    toned(orient(orient(dimmed, 2), 2), (value) => value * 16),
    PNG,
  );
  expect(stages).toEqual(['decode png', 'tone', 'encode png']);
  expect(difference(await rgbaOf(data), await rgbaOf(file)).worst).toBe(0);
});

test.each([
  ['levels', levels, {}, SMALL, 'resize tone'],
  ['levels, when it is exact', levels, { exact: true }, SMALL, 'tone resize'],
  ['levels, when it enlarges', levels, {}, { width: 200, height: 150 }, 'tone resize'],
  ['a threshold', (value: number) => (value < 0.5 ? 0 : 1), {}, SMALL, 'tone resize'],
  ['posterizing', (value: number) => Math.round(value * 5) / 5, {}, SMALL, 'tone resize'],
])('a resize after %s runs in the right order', async (_, curve, settings, size, order) => {
  const pixels = resize(toned(await loaded(await SOURCES.png.toBuffer()), curve), size);
  const { psnr, tuned } = await besideLibvips(pixels, PNG, settings);
  expect(tuned.stages.slice(1, -1).join(' ')).toBe(order);
  expect(psnr).toBeGreaterThan(size === SMALL ? 42 : 36);
});
