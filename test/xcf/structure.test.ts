import zlib from 'node:zlib';
import { inspect, PixmillError, transform } from 'pixmill';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { openInEngine } from '../support/engine.js';
import { photo, pixelAt, rgbaOf } from '../support/pictures.js';
import { seeded } from '../support/seeded.js';
import { buildXcf, float, PROP, parasite, property, text, words, type XcfLayer } from './build-xcf.js';

const RED = { name: 'Red', color: [255, 0, 0, 255] };
const toPng = (bytes: Uint8Array) => transform(bytes, { format: 'png' });
const resaved = async (bytes: Uint8Array, options = {}) => (await transform(bytes, { format: 'xcf', ...options })).data;

test.each([1, 3, 7, 11, 18, 22, 25])('version %i is read, and written back', async (version) => {
  const file = buildXcf([{ name: 'Blue', color: [0, 0, 255, 255], mask: 51 }, RED], { version });
  for (const bytes of [file, await resaved(file)]) {
    expect(pixelAt(await rgbaOf((await toPng(bytes)).data), 7, 7)).toEqual([204, 0, 51, 255]);
    expect(bytes.subarray(0, 14)).toEqual(file.subarray(0, 14));
  }
});

test('live filters are listed with their arguments, first applied first, and survive with unknown properties', async () => {
  const argument = (name: string, type: number, ...value: Uint8Array[]) =>
    property(45, text(name), words(type), ...value);
  const colour = [text("R'G'B'A float"), words(16), Buffer.from(Float32Array.of(1, 0.5, 0, 1).buffer)];
  const effects = [
    {
      operation: 'gegl:no-such-filter',
      properties: [argument('radius', 3, float(2.5)), argument('color', 8, ...colour)],
    },
    { operation: 'gegl:first', properties: [property(PROP.visible, words(0)), argument('seed', 7, words(-1))] },
  ];
  const unknown = property(9000, Buffer.from('from the future'));
  const file = buildXcf([{ ...RED, effects, properties: [unknown] }], { version: 22, properties: [unknown] });
  const saved = await resaved(file);
  for (const bytes of [file, saved]) {
    expect((await openInEngine(bytes)).layers[0].filters).toMatchObject([
      { operation: 'gegl:first', visible: false, args: { seed: 2 ** 32 - 1 } },
      { operation: 'gegl:no-such-filter', visible: true, args: { radius: 2.5, color: [255, 127.5, 0, 255] } },
    ]);
  }
  expect(saved.indexOf(unknown)).toBeLessThan(saved.lastIndexOf(unknown));
  expect((await toPng(file)).warnings).toEqual([expect.stringMatching(/"Red".*gegl:no-such-filter/)]);
});

test("GIMP's tag list gives the author to other formats, and obeys the metadata policy", async () => {
  const tags = '<tag name="Exif.Image.Artist">A &amp; B</tag><tag name="Exif.GPSInfo.GPSLatitude">51/1</tag>';
  const file = buildXcf([RED], { properties: [parasite('gimp-image-metadata', `<metadata>${tags}</metadata>`)] });
  expect(String((await sharp((await toPng(file)).data).metadata()).xmp)).toMatch(/dc:creator.*A &amp; B/s);
  const kept = async (metadata: string) => (await resaved(file, { metadata })).toString().match(/Artist|GPSLatitude/g);
  expect(await Promise.all(['all', 'no-location', 'copyright', 'none'].map(kept))).toEqual([
    ['Artist', 'GPSLatitude'],
    ['Artist'],
    ['Artist'],
    null,
  ]);
});

test('a colour profile goes into XCF and comes out again', async () => {
  const source = await photo(20, 20).withIccProfile('p3').png().toBuffer();
  const { data } = await toPng(await resaved(source));
  expect((await sharp(data).metadata()).icc).toEqual((await sharp(source).metadata()).icc);
  expect(await rgbaOf(data)).toEqual(await rgbaOf(source));
});

test('a document without layers is an empty canvas', async () => {
  expect(pixelAt(await rgbaOf((await toPng(buildXcf([]))).data), 7, 7)[3]).toBe(0);
});

describe('bad input', () => {
  const failureOf = (bytes: Uint8Array) =>
    toPng(bytes).then(
      () => 'accepted',
      ({ code }) => code,
    );
  const patched = (file: Buffer, at: number, bytes: Uint8Array) => Buffer.from(file).fill(bytes, at, at + bytes.length);
  const FIRST_POINTER = 38;

  test('pointers that repeat or lead back are refused', async () => {
    const file = buildXcf([RED, RED]);
    const first = file.subarray(FIRST_POINTER, FIRST_POINTER + 8);
    expect(await failureOf(patched(file, FIRST_POINTER + 8, first))).toBe('corrupt');
    expect(await failureOf(patched(file, file.indexOf('Red\0') + 12, first))).toBe('corrupt');
  });

  test('absurd sizes are refused', async () => {
    const file = buildXcf([RED]);
    expect(await failureOf(patched(file, 14, words(-1, -1)))).toBe('corrupt');
    expect(await failureOf(patched(file, 14, words(500_000, 500_000)))).toBe('limit-exceeded');
    expect(await failureOf(patched(file, file.indexOf('Red\0') - 16, words(500_000, 500_000)))).toBe('limit-exceeded');
  });

  test('deep nesting, and a path into no group, are refused', async () => {
    const nested = (depth: number): XcfLayer[] =>
      Array.from({ length: depth }, (_, level) => ({
        name: 'Group',
        properties: [property(PROP.group), property(PROP.path, Buffer.alloc(4 * level + 4))],
      }));
    expect(await failureOf(buildXcf(nested(200)))).toBe('accepted');
    expect(await failureOf(buildXcf(nested(201)))).toBe('limit-exceeded');
    expect(await failureOf(buildXcf([RED, ...nested(2)]))).toBe('corrupt');
  });

  test('a gzip is claimed only with XCF inside, and not if it is a bomb', async () => {
    expect(await inspect(zlib.gzipSync(buildXcf([RED])))).toMatchObject({ format: 'xcf' });
    expect(await failureOf(zlib.gzipSync('plain text, and enough of it'))).toBe('unsupported-format');
    const megabyte = zlib.gzipSync(Buffer.alloc(1 << 20));
    const bomb = Buffer.concat([zlib.gzipSync(buildXcf([RED])), ...Array(300).fill(megabyte)]);
    expect(await failureOf(bomb)).toBe('limit-exceeded');
  });

  test('a file that is cut anywhere is truncated', async () => {
    const file = await resaved(await photo(70, 70).png().toBuffer());
    for (const whole of [file, zlib.gzipSync(file)]) {
      for (const share of [0.02, 0.1, 0.5, 0.99]) {
        expect(await failureOf(whole.subarray(0, whole.length * share))).toBe('truncated');
      }
    }
  });

  test('damage gives a picture or a clear error, in reading and in saving', async () => {
    const random = seeded(9);
    const effects = [{ operation: 'gegl:x', properties: [property(45, text('a'), words(3), float(1))] }];
    const inGroup = {
      ...RED,
      mask: 9,
      effects,
      properties: [property(PROP.path, words(0, 0)), property(PROP.mode, words(45))],
    };
    const seeds = [
      buildXcf([{ name: 'Group', properties: [property(PROP.group)] }, inGroup, RED], { version: 22, size: [2, 2] }),
      await resaved(await photo(9, 9).png().toBuffer()),
    ];
    for (let round = 0; round < 600; round++) {
      const file = Buffer.from(random.pick(seeds));
      for (let hit = random.integer(1, 3); hit > 0; hit--)
        file[random.integer(9, file.length - 1)] = random.pick([0, 1, 127, 128, 255]);
      const error = await transform(file, { format: round % 2 ? 'png' : 'xcf', maxPixels: 1e5 }).catch(
        (thrown) => thrown,
      );
      if (error instanceof Error)
        expect(error instanceof PixmillError && error.code, error.message).toMatch(
          /corrupt|truncated|limit|unsupported/,
        );
    }
  });
});
