import path from 'node:path';
import { Readable, Writable } from 'node:stream';
import { inspect, transform } from 'pixmill';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { jpeg, png } from '../support/batch.js';
import { folderWith } from '../support/files.js';
import { difference, painted, photo, pixelAt, rgbaOf } from '../support/pictures.js';

const pictureOf = async (input: Uint8Array, ...procedures: object[]) =>
  rgbaOf((await transform(input, { format: 'png', procedures })).data);

describe('scale', () => {
  test.each([
    [{ width: 100 }, 100, 80],
    [{ height: '50%' }, 251, 200],
    [{ width: 100, height: 100 }, 100, 80],
    [{ width: 1000, height: 1000 }, 1000, 798],
    [{ width: 1000, height: 1000, enlarge: false }, 500, 399],
    [{ width: 100, height: 100, mode: 'stretch' }, 100, 100],
    [{ width: 100, height: 100, mode: 'cover' }, 100, 100],
    [{ width: 450, height: 450, mode: 'cover', enlarge: false }, 450, 399],
    [{ width: 100, height: 100, mode: 'pad' }, 100, 100],
    [{ width: '2in' }, 144, 115],
    [{ width: '10% image.height' }, 40, 32],
  ])('%j makes 500x399 into %ix%i, from JPEG and PNG alike', async (options, width, height) => {
    for (const input of [await jpeg(500, 399), await photo(500, 399).withDensity(72).png().toBuffer()]) {
      const { data } = await transform(input, { procedures: [{ type: 'scale', ...options }] });
      expect(await sharp(data).metadata()).toMatchObject({ width, height });
    }
  });

  test.each([
    ['cover', 'right', { fit: 'cover', position: 'right' }],
    ['pad', 'bottom', { fit: 'contain', position: 'bottom', background: 'red' }],
  ])('%s at the %s agrees with sharp', async (mode, anchor, options) => {
    const input = await png(200, 100);
    const got = await pictureOf(input, { type: 'scale', mode, anchor, width: 60, height: 60, background: 'red' });
    expect(difference(got, await rgbaOf(await sharp(input).resize(60, 60, options).toBuffer())).psnr).toBeGreaterThan(
      40,
    );
  });

  test('leaves no dark fringe around white on transparency', async () => {
    const input = await painted(64, 64, (x) => (x < 31 ? [255, 255, 255, 255] : [0, 0, 0, 0]))
      .png()
      .toBuffer();
    const got = await pictureOf(input, { type: 'scale', width: 10 });
    const edge = Array.from({ length: 10 }, (_, x) => pixelAt(got, x, 5)).filter(
      ([, , , alpha]) => alpha > 8 && alpha < 247,
    );
    expect(edge.length).toBeGreaterThan(0);
    for (const [red] of edge) expect(red).toBeGreaterThan(250);
  });

  test.each([1, 2, 3, 4, 5, 6, 7, 8])('sees orientation %i upright, and resets the tag', async (orientation) => {
    for (const format of ['jpeg', 'webp', 'tiff'] as const) {
      const input = await photo(120, 80).withMetadata({ orientation }).toFormat(format, { quality: 95 }).toBuffer();
      const { data } = await transform(input, { quality: 95, procedures: [{ type: 'scale', width: 60 }] });
      const expected = await sharp(input, { autoOrient: true }).resize(60).png().toBuffer();
      expect(difference(await rgbaOf(data), await rgbaOf(expected)).psnr).toBeGreaterThan(33);
      expect((await sharp(data).metadata()).orientation ?? 1).toBe(1);
    }
  });
});

describe('an inserted picture', async () => {
  const red = await painted(20, 10, () => [255, 0, 0])
    .png()
    .toBuffer();
  const black = await painted(200, 100, () => [0, 0, 0])
    .png()
    .toBuffer();
  const inserting = (options: object, type = 'insert-foreground') => ({
    type,
    file: path.join(folderWith({ 'red.png': red }), 'red.png'),
    ...options,
  });

  function redBox({ width, data }) {
    const reds = [...data.keys()].filter((i) => i % 4 === 0 && data[i] > 100).map((i) => i / 4);
    return [
      reds[0] % width,
      Math.floor(reds[0] / width),
      (reds.at(-1) % width) + 1,
      Math.floor(reds.at(-1) / width) + 1,
    ];
  }

  test.each([
    [{}, [0, 0, 20, 10]],
    [{ anchor: 'bottom-right', margin: '10%' }, [160, 80, 180, 90]],
    [{ anchor: 'center', size: '50% image.width' }, [50, 25, 150, 75]],
    [{ anchor: 'right', size: '200%', x: 30 }, [190, 40, 200, 60]],
  ])('with %j covers %j', async (options, box) => {
    expect(redBox(await pictureOf(black, inserting(options)))).toEqual(box);
  });

  test('is scaled by a later step and not by an earlier one', async () => {
    const half = { type: 'scale', width: '50%' };
    expect(redBox(await pictureOf(black, inserting({}), half))).toEqual([0, 0, 10, 5]);
    expect(redBox(await pictureOf(black, half, inserting({})))).toEqual([0, 0, 20, 10]);
  });

  test('shows through by its opacity, or from behind', async () => {
    expect(pixelAt(await pictureOf(black, inserting({ opacity: 0.4 })), 1, 1)).toEqual([102, 0, 0, 255]);
    const clear = await painted(30, 30, (x) => [0, 0, 255, x < 5 ? 255 : 0])
      .png()
      .toBuffer();
    const got = await pictureOf(clear, inserting({}, 'insert-background'));
    expect([pixelAt(got, 1, 1), pixelAt(got, 9, 1), pixelAt(got, 25, 25)[3]]).toEqual([
      [0, 0, 255, 255],
      [255, 0, 0, 255],
      0,
    ]);
  });
});

test('transparency is flattened on white, on the background, or by the procedure', async () => {
  const clear = await painted(16, 16, () => [0, 0, 0, 0])
    .png()
    .toBuffer();
  const corner = async (options: object) => pixelAt(await rgbaOf((await transform(clear, options)).data), 0, 0);
  expect(await corner({ format: 'jpg' })).toEqual([255, 255, 255, 255]);
  expect(await corner({ format: 'jpg', background: '#808080' })).toEqual([128, 128, 128, 255]);
  expect(await corner({ procedures: [{ type: 'flatten', background: 'teal' }] })).toEqual([0, 128, 128, 255]);
});

test('16 bits stay 16 bits where the format has them', async () => {
  const input = await photo(40, 30).toColourspace('rgb16').png().toBuffer();
  const depthAs = async (format: string) =>
    (await sharp((await transform(input, { format, procedures: [{ type: 'scale', width: 20 }] })).data).metadata())
      .depth;
  expect([await depthAs('png'), await depthAs('tiff'), await depthAs('jpg')]).toEqual(['ushort', 'ushort', 'uchar']);
});

test('transform reads a stream and writes to one, and inspect reads the result', async () => {
  const bytes = await jpeg();
  const chunks: Buffer[] = [];
  const to = new Writable({ write: (chunk, _, done) => done(null, chunks.push(chunk)) });
  await transform(Readable.from([bytes.subarray(0, 7), bytes.subarray(7)]), { format: 'webp', to });
  expect(await inspect(Buffer.concat(chunks))).toMatchObject({
    format: 'webp',
    width: 48,
    height: 32,
    frames: 1,
    layers: [],
  });
});

test('an icon is reported at the size that it has', async () => {
  const input = await png(600, 300);
  for (const [options, size] of [
    [{}, { width: 256, height: 128 }],
    [{ sizes: [16, 48] }, { width: 48, height: 48 }],
  ]) {
    const result = await transform(input, { format: 'ico', ...options });
    expect([result, await inspect(result.data)]).toMatchObject([size, size]);
  }
});
