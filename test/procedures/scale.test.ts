import { transform } from 'pixmill';
import { expect, test } from 'vitest';
import { painted, pixelAt } from '../support/pictures.js';
import { seeded } from '../support/seeded.js';
import { after } from './apply.js';

const random = seeded(1);
/** Grey, with a busy red disc at 1000, 150. */
const scene = await painted(1200, 300, (x, y) =>
  Math.hypot(x - 1000, y - 150) < 90 ? [230, 60 + random.next() * 150, 40] : [90, 90, 90],
)
  .png()
  .toBuffer();
const COVER = { type: 'scale', mode: 'cover', width: 100, height: 100 } as const;

test('outside covers the box and cuts nothing', async () => {
  expect(await after(scene, { ...COVER, mode: 'outside' })).toMatchObject({ width: 400, height: 100 });
});

test.each([{ anchor: 'attention' }, { anchor: 'entropy' }, { focusX: 1000 }, { focusX: '83%', focusY: 0 }])(
  'cover keeps the subject with %o',
  async (options) => {
    const kept = await after(scene, { ...COVER, ...options });
    expect(kept).toMatchObject({ width: 100, height: 100 });
    expect(Math.abs(pixelAt(kept, kept.width >> 1, kept.height >> 1)[0] - 230)).toBeLessThan(3);
  },
);

test('a focus near the edge moves the box no farther than the picture goes', async () => {
  const right = await after(scene, { ...COVER, anchor: 'right' });
  expect(await after(scene, { ...COVER, focusX: '100%' })).toEqual(right);
  const cropped = await after(scene, { type: 'crop', ratio: 1, focusX: 1190 });
  expect(cropped).toEqual(await after(scene, { type: 'crop', ratio: 1, anchor: 'right' }));
});

test.each([
  [{ mode: 'pad', anchor: 'entropy' }, 'cover'],
  [{ mode: 'fit', focusX: 1 }, 'cover'],
  [{ anchor: 'top', focusY: 1 }, 'not two'],
])('%o is refused', async (options, words) => {
  await expect(transform(scene, { procedures: [{ ...COVER, ...options }] })).rejects.toThrow(words);
});

test('in linear light, black and white lines average to half the light', async () => {
  const lines = await painted(64, 64, (x) => [x % 2 ? 255 : 0])
    .png()
    .toBuffer();
  const middle = async (linear: boolean) => pixelAt(await after(lines, { type: 'scale', width: 8, linear }), 4, 4)[0];
  expect(Math.abs((await middle(false)) - 127.5)).toBeLessThan(2);
  expect(Math.abs((await middle(true)) - 187.5)).toBeLessThan(2);
});
