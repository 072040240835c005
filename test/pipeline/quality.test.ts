// The hardest pictures for a quick resize, beside an exact one.
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { crop, orient, resize } from '../../lib/document/graph.js';
import { difference, painted, photo, pixelAt, rgbaOf } from '../support/pictures.js';
import { seeded } from '../support/seeded.js';
import { encoded, JPEG, loaded, PNG, WEBP } from './compare.js';
import { exactlyResized } from './exact.js';

const FINE_JPEG = { quality: 97, chromaSubsampling: '4:4:4' };
const grey = (level: number) => [level, level, level];

describe.each([false, true])('a JPEG that is progressive: %s', (progressive) => {
  test('has stripes of any period, angle and colour resized without moire', async () => {
    const random = seeded(progressive ? 21 : 20);
    for (let round = 0; round < 24; round++) {
      const ratio = 2 * 8 ** random.next();
      const period = 2.05 + (1.6 * ratio - 2.05) * random.next() ** 2;
      const angle = round % 3 === 2 ? Math.PI * random.next() : (Math.PI / 2) * (round % 3);
      const wave = (x: number, y: number) =>
        100 * Math.sin((2 * Math.PI * (x * Math.cos(angle) + y * Math.sin(angle))) / period);
      // From 8 to 1 on, only stripes that differ in brightness too are noticed.
      const green = ratio < 8 ? 0 : -0.5;
      const shares = round % 4 === 3 ? [0.5, green, -1] : [1, 1, 1];
      const colourAt = (x, y) => shares.map((share) => 128 + share * wave(x, y));
      const file = await painted(400, 320, colourAt)
        .jpeg({ ...FINE_JPEG, progressive })
        .toBuffer();
      const size = { width: Math.round(400 / ratio), height: Math.round(320 / ratio) };
      const got = await rgbaOf((await encoded(resize(await loaded(file), size), PNG)).data);
      const { psnr } = difference(got, exactlyResized(await rgbaOf(file), size));
      expect(psnr, `period ${period.toFixed(2)} at ${ratio.toFixed(2)} to 1, round ${round}`).toBeGreaterThan(33);
    }
  });

  test('is decoded again for a patch of stripes, and not for a photo', async () => {
    const stagesOf = async (picture) => {
      const source = await loaded(await picture.jpeg({ quality: 90, progressive }).toBuffer());
      return (await encoded(resize(source, { width: 300, height: 200 }), JPEG)).stages.join();
    };
    const isPatch = (x, y) => x > 500 && x < 610 && y > 300 && y < 400;
    expect(
      await stagesOf(painted(900, 600, (x, y) => grey(isPatch(x, y) ? 128 + 40 * Math.sin(2.3 * x) : 90))),
    ).toContain('again');
    expect(await stagesOf(photo(900, 600))).not.toContain('again');
  });
});

test('hard edges in colour and alpha are resized exactly, with no rim', async () => {
  const random = seeded(22);
  const upTo = (most: number) => 1 + Math.floor(random.next() * most);
  for (let round = 0; round < 20; round++) {
    const [width, height, side] = [20 + upTo(150), 20 + upTo(150), 2 + upTo(30)];
    const colours = Array.from({ length: 5 }, (_, i) => [
      30 + upTo(190),
      30 + upTo(190),
      30 + upTo(190),
      i < 2 ? 0 : 255,
    ]);
    const file = await painted(width, height, (x, y) => colours[(Math.floor(x / side) + 2 * Math.floor(y / side)) % 5])
      .png()
      .toBuffer();
    const size = { width: upTo(200), height: upTo(200) };
    const got = await rgbaOf((await encoded(resize(await loaded(file), size), PNG)).data);
    const want = exactlyResized(await rgbaOf(file), size);
    const shown = (data, i) => (i % 4 === 3 ? data[i] : (data[i] * data[i | 3]) / 255);
    const worst = got.data.reduce(
      (most, _, i) => Math.max(most, Math.abs(shown(got.data, i) - shown(want.data, i))),
      0,
    );
    expect(worst, `round ${round}`).toBeLessThan(3);
  }
});

test('nothing that is cropped off a JPEG comes back, at any offset and size', async () => {
  const random = seeded(23);
  const between = (low: number, high: number) => low + Math.floor(random.next() * (high - low + 1));
  for (let round = 0; round < 12; round++) {
    const area = { x: between(1, 40), y: between(1, 40), width: between(300, 400), height: between(200, 300) };
    const isKept = (x, y) => x >= area.x && x < area.x + area.width && y >= area.y && y < area.y + area.height;
    const file = painted(460, 360, (x, y) => (isKept(x, y) ? grey(230) : [200, 0, 0])).jpeg({
      ...FINE_JPEG,
      quality: 100,
    });
    const part = crop(await loaded(await file.toBuffer()), area);
    const pixels = round % 3 === 0 ? part : resize(part, { width: between(9, 150), height: between(9, 100) });
    const { data } = await rgbaOf((await encoded(pixels, round % 2 ? JPEG : PNG)).data);
    expect(
      data.findIndex((sample, i) => i % 4 < 3 && Math.abs(sample - 230) > 4),
      `round ${round}`,
    ).toBe(-1);
  }
});

test.each([1, 2, 4, 6])(
  'a thin border does not tint an odd last column or row, in orientation %i',
  async (orientation) => {
    const isBorder = (x, y) => x === 0 || y === 0 || x === 599 || y === 599;
    const file = await painted(600, 600, (x, y) => (isBorder(x, y) ? [255, 0, 0] : grey(128)))
      .jpeg(FINE_JPEG)
      .toBuffer();
    const pixels = orient(resize(await loaded(file), { width: 15, height: 15 }), orientation);
    const [subsampled, full] = await Promise.all(
      [JPEG, PNG].map(async (to) => rgbaOf((await encoded(pixels, to)).data)),
    );
    expect(difference(subsampled, full).worst).toBeLessThan(20);
  },
);

test('one pixel has the mean colour in every format', async () => {
  const file = await painted(320, 240, (_, y) => (y < 120 ? [40, 90, 220] : [60, 160, 40]))
    .jpeg({ quality: 95 })
    .toBuffer();
  for (const encoding of [JPEG, WEBP, PNG]) {
    const { data } = await encoded(resize(await loaded(file), { width: 1, height: 1 }), encoding);
    const errors = pixelAt(await rgbaOf(data), 0, 0).map((sample, i) => Math.abs(sample - [50, 125, 130, 255][i]));
    expect(Math.max(...errors), encoding.format).toBeLessThan(5);
  }
});

test.each([
  [80, 80],
  [133, 20],
  [31, 97],
])('16 bits are not shifted at %ix%i', async (width, height) => {
  const spot = painted(40, 40, (x, y) => grey(250 * Math.exp(-((x - 19.5) ** 2 + (y - 19.5) ** 2) / 40)));
  const file = await spot.toColourspace('rgb16').png().toBuffer();
  const { data } = await encoded(resize(await loaded(file), { width, height }), PNG);
  expect((await sharp(data).metadata()).depth).toBe('ushort');
  expect(difference(await rgbaOf(data), exactlyResized(await rgbaOf(file), { width, height })).worst).toBeLessThan(4);
});
