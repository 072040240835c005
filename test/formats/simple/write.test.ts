import sharp from 'sharp';
import { expect, test } from 'vitest';
import { inspect, transform } from '../../../lib/index.js';
import { difference, painted, photo, pixelAt, rgbaOf } from '../../support/pictures.js';
import { alphaPng, magick, opaquePng, readByMagick, readByPixmill, written } from './oracle.js';

const inputs = {
  colour: opaquePng,
  alpha: alphaPng,
  grey: magick(opaquePng, '-colorspace gray -depth 8 -strip png:-'),
  'grey with alpha': magick(alphaPng, '-colorspace gray -depth 8 -strip png:-'),
  'long runs': await painted(250, 3, (x, y) => [x > 140 + y ? 9 : 200, x > 245 ? x : 0, y])
    .png()
    .toBuffer(),
};
const outputs = [
  { format: 'bmp' },
  { format: 'tga' },
  { format: 'tga', rle: false },
  { format: 'pnm' },
  { format: 'pam' },
  { format: 'ico' },
];

test.each(outputs)('ImageMagick and pixmill read back every pixel of %j', async (options) => {
  for (const input of Object.values(inputs)) {
    const [bytes, expected] = [await written(input, options), await rgbaOf(input)];
    expect(difference(await readByMagick(bytes, options.format), expected).worst).toBe(0);
    expect(difference(await readByPixmill(bytes), expected).worst).toBe(0);
  }
});

test('QOI is written and read as its specification says', async () => {
  const pixels = [
    [0, 0, 0, 255],
    [0, 0, 0, 255],
    [1, 255, 0, 255],
    [8, 9, 17, 255],
    [200, 9, 17, 255],
    [200, 9, 17, 4],
    [1, 255, 0, 255],
  ];
  const input = await painted(7, 1, (x) => pixels[x])
    .png()
    .toBuffer();
  // A run of two, a small step, a green step, RGB, RGBA, and the colour in slot (3 + 255 * 5 + 255 * 11) % 64.
  const codes = ['c1', '76', 'aa5f', 'fec80911', 'ffc8091104', '33'];
  const expected = Buffer.from(`716f696600000007000000010400${codes.join('')}0000000000000001`, 'hex');
  expect(await written(input, { format: 'qoi' })).toEqual(expected);
  expect([...(await readByPixmill(expected)).data]).toEqual(pixels.flat());
});

test.each(Object.entries(inputs))('QOI keeps every pixel of %s', async (_, input) => {
  expect(difference(await readByPixmill(await written(input, { format: 'qoi' })), await rgbaOf(input)).worst).toBe(0);
});

test.each([
  ['pbm', 'P4', [0, 0, 0, 255]],
  ['pgm', 'P5', [64, 64, 64, 255]],
  ['ppm', 'P6', [64, 64, 64, 255]],
])('.%s is %s, flattened on the background', async (format, magic, corner) => {
  const bytes = await written(alphaPng, { format, background: '#404040' });
  expect(bytes.toString('latin1', 0, 2)).toBe(magic);
  expect(pixelAt(await readByMagick(bytes, format), 0, 0)).toEqual(corner);
  expect(difference(await readByMagick(bytes, format), await readByPixmill(bytes)).worst).toBe(0);
});

test('PNM keeps 16 bits', async () => {
  const input = Buffer.from('P5\n2 1\n65535\n\x12\x34\xfe\xdc', 'latin1');
  expect(await written(input, { format: 'pnm' })).toEqual(input);
  expect(magick(await written(input, { format: 'png' }), '-strip pgm:-').subarray(-4)).toEqual(input.subarray(-4));
});

test('BMP carries density and a profile', async () => {
  const input = await photo(20, 10).withIccProfile('p3').png().toBuffer();
  const { icc } = await sharp(input).metadata();
  const bytes = await written(input, { format: 'bmp', density: 300 });
  expect(magick(bytes, '-units PixelsPerInch -format %x info:-').toString()).toMatch(/^(300|299\.99)/);
  expect(bytes.subarray(14 + bytes.readUInt32LE(14 + 112))).toEqual(icc);
  expect((await sharp(await written(bytes, { format: 'png' })).metadata()).icc).toEqual(icc);
});

test('an icon holds each of its sizes, fitted on transparency', async () => {
  const input = await photo(400, 200).png().toBuffer();
  const bytes = await written(input, { format: 'ico', sizes: [256, 16, 48, 16] });
  expect(magick(bytes, '-format %wx%h, info:-', 'ico:-').toString()).toBe('16x16,48x48,256x256,');
  for (const [index, side] of [16, 48, 256].entries()) {
    const fitted = sharp(input).ensureAlpha().resize(side, side, { fit: 'contain', background: '#0000' });
    const expected = await rgbaOf(await fitted.png().toBuffer());
    expect(difference(await readByMagick(bytes, 'ico', index), expected).psnr).toBeGreaterThan(38);
  }
});

test('a picture too large for an icon is scaled down, with a warning', async () => {
  const { data, warnings } = await transform(await photo(400, 200).png().toBuffer(), { format: 'ico' });
  expect(await inspect(data)).toMatchObject({ width: 256, height: 128 });
  expect(warnings).toEqual([expect.stringContaining('256')]);
});
