import { transform } from 'pixmill';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { difference, photo, pixelAt, rgbaOf } from '../support/pictures.js';

const [WIDTH, HEIGHT] = [320, 240];
const salvaged = (input, options = {}) => transform(input, { format: 'png', load: { salvage: true }, ...options });
const cut = (bytes) => bytes.subarray(0, Math.round(bytes.length * 0.6));
const topOf = async (bytes) =>
  rgbaOf(await sharp(bytes).extract({ left: 0, top: 0, width: WIDTH, height: 64 }).png().toBuffer());

test.each([
  ['JPEG', photo(WIDTH, HEIGHT).jpeg({ optimiseCoding: false }), [128, 128, 128, 255]],
  ['PNG', photo(WIDTH, HEIGHT).png(), [128, 128, 128, 255]],
  ['PNG with alpha', photo(WIDTH, HEIGHT).ensureAlpha().png(), [0, 0, 0, 0]],
])('a cut %s fails, unless salvage keeps its top', async (_, picture, missing) => {
  const whole = await picture.toBuffer();
  await expect(transform(cut(whole), { format: 'png' })).rejects.toMatchObject({ code: 'truncated' });

  const { data, warnings } = await salvaged(cut(whole));
  expect(warnings.at(-1)).toMatch(/cut short.* of its 240 rows are missing/);
  expect(difference(await topOf(data), await topOf(whole)).psnr).toBeGreaterThan(45);
  expect(pixelAt(await rgbaOf(data), 5, HEIGHT - 1)).toEqual(missing);
});

test('a cut progressive JPEG gives the whole picture in less detail', async () => {
  const whole = await photo(WIDTH, HEIGHT).jpeg({ progressive: true }).toBuffer();
  const { data, warnings } = await salvaged(cut(whole));
  expect(warnings).toEqual([expect.stringContaining('detail')]);
  expect(difference(await rgbaOf(data), await rgbaOf(whole)).psnr).toBeGreaterThan(25);
});

test('salvage also serves a copy without recompression, and a trim', async () => {
  const input = cut(await photo(WIDTH, HEIGHT).jpeg().toBuffer());
  const copy = await salvaged(input, { format: 'jpg' });
  expect(await sharp(copy.data).raw().toBuffer()).toHaveLength(WIDTH * HEIGHT * 3);
  const trimmed = await salvaged(input, { procedures: [{ type: 'crop', trim: true }] });
  expect(trimmed.warnings).toEqual([expect.stringContaining('salvaged')]);
});

test('salvage changes nothing for a sound file, and invents no picture for one without pixels', async () => {
  const whole = await photo(WIDTH, HEIGHT).jpeg().toBuffer();
  expect(await salvaged(whole)).toEqual(await transform(whole, { format: 'png' }));
  const headerOnly = whole.subarray(0, whole.indexOf(Buffer.from([0xff, 0xda])) + 15);
  await expect(salvaged(headerOnly)).rejects.toMatchObject({ code: 'truncated' });
});
