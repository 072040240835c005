import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { ImageLoader } from '../../lib/index.js';
import { alphaPng, opaquePng, readByPixmill, written } from '../formats/simple/oracle.js';
import { formatOfSample, MAGICK_SAMPLES } from '../formats/simple/samples.js';
import { difference, photo, rgbaOf } from '../support/pictures.js';
import { seeded } from '../support/seeded.js';
import { asRgba, eventsOf, feed, isIncremental, loaded } from './feed.js';

const SAMPLES: Record<string, () => Buffer | Promise<Buffer>> = {
  ...MAGICK_SAMPLES,
  'qoi colour': () => written(opaquePng, { format: 'qoi' }),
  'qoi alpha': () => written(alphaPng, { format: 'qoi' }),
  'png colour': () => opaquePng,
  'png interlaced': () => sharp(alphaPng).png({ progressive: true }).toBuffer(),
  'png of 16 bits': () => sharp(alphaPng).toColourspace('grey16').png().toBuffer(),
  'jpeg baseline': () => photo(64, 96).jpeg({ quality: 90 }).toBuffer(),
  'jpeg progressive': () => photo(64, 48).jpeg({ progressive: true, quality: 90 }).toBuffer(),
};

/** What follows the last pixel: checksums, end marks, white space. */
const TAIL_BYTES: Record<string, number> = { png: 24, jpeg: 2, gif: 1, xpm: 4, bmp: 2, pnm: 3 };

describe.each(Object.keys(SAMPLES).map((name, seed) => ({ name, seed })))('$name', async ({ name, seed }) => {
  const format = formatOfSample(name);
  const bytes = await SAMPLES[name]();
  const random = seeded(seed);
  const anyLength = () => random.integer(1, random.pick([3, 40, 700]));

  test('any chunking gives the pixels of a whole load', async () => {
    const whole = await loaded(bytes);
    expect(whole.format).toBe(format);
    expect(
      difference(asRgba(whole.pixbuf), await (format === 'jpeg' ? rgbaOf : readByPixmill)(bytes)).worst,
    ).toBeLessThanOrEqual(/bits/.test(name) ? 2 : 0);
    const scaled = await loaded(bytes, { size: [15, 10] });
    for (const nextLength of [() => 1, anyLength, anyLength]) {
      expect((await loaded(bytes, { nextLength })).pixbuf).toEqual(whole.pixbuf);
    }
    expect((await loaded(bytes, { nextLength: anyLength, size: [15, 10] })).pixbuf).toEqual(scaled.pixbuf);
  });

  test('any cut before the last pixel is an error', async () => {
    const longest = bytes.length - (TAIL_BYTES[format] ?? 0) - 1;
    for (const length of [longest, ...Array.from({ length: 25 }, () => random.integer(20, longest))]) {
      const cut = bytes.subarray(0, length);
      const expected = { name: 'PixmillError', code: 'truncated' };
      await expect(loaded(cut, { nextLength: () => random.integer(1, length) }), `${length}`).rejects.toMatchObject(
        expected,
      );
      await expect(readByPixmill(cut), `${length}`).rejects.toMatchObject(expected);
    }
  });

  test.runIf(isIncremental(format)).each([undefined, [15, 10] as const])(
    'rows come before the last byte, at size %j',
    async (size) => {
      const loader = new ImageLoader();
      if (size) loader.setSize(...size);
      const events = eventsOf(loader);
      await feed(loader, bytes.subarray(0, bytes.length * 0.9));
      expect(events).toEqual(['size-prepared', 'area-prepared', 'area-updated']);
      expect(loader.pixbuf?.data.some((value) => value > 0)).toBe(true);
      loader.destroy();
    },
  );

  test('damage gives a picture or a clear error', async () => {
    for (let round = 0; round < 30; round++) {
      const damaged = Buffer.from(bytes);
      for (let i = 0; i < 3; i++)
        damaged[random.integer(0, random.pick([60, bytes.length - 1]))] = random.integer(0, 255);
      const code = await loaded(damaged, { maxPixels: 1 << 20 }).then(
        () => 'loaded',
        (error) => error.code,
      );
      expect(code).toMatch(/^(loaded|truncated|corrupt|unsupported-|limit-exceeded)/);
    }
  });
});
