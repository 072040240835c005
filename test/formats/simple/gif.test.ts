import sharp from 'sharp';
import { expect, test } from 'vitest';
import { inspect, transform } from '../../../lib/index.js';
import { difference, painted, rgbaOf } from '../../support/pictures.js';
import { seeded } from '../../support/seeded.js';
import { type GifFrameParts, gif } from './builders.js';
import { readByPixmill } from './oracle.js';

const whole: GifFrameParts = { area: [0, 0, 2, 1], indices: [0, 1] };

function randomAnimation(seed: number) {
  const random = seeded(seed);
  const frames = Array.from({ length: 6 }, (_, index): GifFrameParts => {
    const [width, height] = [random.integer(1, 5), random.integer(1, 4)];
    return {
      area: [random.integer(0, 5 - width), random.integer(0, 4 - height), width, height],
      indices: Array.from({ length: width * height }, () => random.integer(0, 3)),
      disposal: random.integer(0, 3),
      transparent: 3,
      delay: 2 + index,
    };
  });
  return gif(5, 4, frames, seed % 3);
}

test('every disposal, the delays and the loop count agree with libvips', async () => {
  for (let seed = 0; seed < 20; seed++) {
    const bytes = randomAnimation(seed);
    const { delay, loop, pages } = await sharp(bytes).metadata();
    expect(await inspect(bytes)).toMatchObject({ frames: pages, delays: delay, loop });
    const { data } = await transform(bytes, { format: 'gif' });
    expect(difference(await rgbaOf(data, { animated: true }), await rgbaOf(bytes, { animated: true })).worst).toBe(0);
  }
});

test('a picture that fills the code table many times', async () => {
  const random = seeded(1);
  const bytes = await painted(300, 200, () => [random.integer(0, 15) * 17, random.integer(0, 3) * 80, 0])
    .gif()
    .toBuffer();
  expect(difference(await readByPixmill(bytes), await rgbaOf(bytes)).worst).toBe(0);
});

test('it has alpha only where a frame shows some', async () => {
  const patch: GifFrameParts = { area: [0, 0, 1, 1], indices: [3], transparent: 3 };
  expect((await inspect(gif(2, 1, [whole, patch]))).alpha).toBe(false);
  expect((await inspect(gif(2, 1, [{ ...whole, disposal: 2 }, patch]))).alpha).toBe(true);
});

test.each([
  ['a screen of no size', gif(0, 0, [whole])],
  ['too many pixels', gif(2, 1, [{ ...whole, indices: [0, 1, 2, 200] }])],
  ['a later frame off the screen', gif(2, 1, [whole, { area: [9, 9, 1, 1], indices: [2] }])],
  ['no trailer', gif(2, 1, [whole]).subarray(0, -1)],
  ['rubbish for a trailer', Buffer.concat([gif(2, 1, [whole]).subarray(0, -1), Buffer.from('\0\0rubbish')])],
])('%s is forgiven', async (_, bytes) => {
  expect([...(await readByPixmill(bytes)).data]).toEqual([255, 0, 0, 255, 0, 255, 0, 255]);
});

test('an animation that is cut in a later frame fails, even when only the first is wanted', async () => {
  await expect(readByPixmill(gif(2, 1, [whole, whole]).subarray(0, -5))).rejects.toMatchObject({ code: 'truncated' });
});

test('a frame that ends early gets a warning, and one that breaks off is an error', async () => {
  const short = gif(1, 3, [{ area: [0, 0, 1, 3], indices: [1] }]);
  expect((await transform(short, { format: 'png' })).warnings).toEqual([expect.stringContaining('fewer pixels')]);
  const withoutEndCode = Buffer.concat([short.subarray(0, -4), short.subarray(-2)]);
  await expect(readByPixmill(withoutEndCode)).rejects.toMatchObject({ code: 'corrupt' });
});
