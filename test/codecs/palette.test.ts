import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { transform } from '../../lib/index.js';
import { chunksOf } from '../png/build-png.js';
import { difference, type Picture, painted, photo, pixelAt, rgbaOf } from '../support/pictures.js';
import { seeded } from '../support/seeded.js';
import { magick } from './tools.js';

const coloursOf = ({ data }: Picture) => new Set(new Uint32Array(Uint8Array.from(data).buffer));
const blurred = async (file: Buffer) => rgbaOf(await sharp(file).blur(2).png().toBuffer());
const chunkOf = (file: Buffer, type: string) => chunksOf(file).find((chunk) => chunk.type === type)?.data;

describe.each([{ format: 'png', palette: true }, { format: 'gif' }] as const)('a palette in $format', (options) => {
  const saved = async (input: Buffer, more = {}) => (await transform(input, { ...options, ...more })).data;
  const sixteen = options.format === 'png' ? { colors: 16 } : { paletteBits: 4 };

  test('is as close to a photo as that of sharp', async () => {
    const input = await photo(240, 160).png().toBuffer();
    const theirs = await sharp(input).toFormat(options.format, { palette: true }).toBuffer();
    const psnrOf = async (file: Buffer) => difference(await rgbaOf(file), await rgbaOf(input)).psnr;
    expect(await psnrOf(await saved(input))).toBeGreaterThan((await psnrOf(theirs)) - 0.5);
  });

  test.each([1, 2, 3, 17, 256])('keeps %i colours exactly, interlaced or not', async (count) => {
    const random = seeded(count);
    const colours = Array.from({ length: count }, (_, i) => [i, random.integer(0, 255), random.integer(0, 255)]);
    for (const [width, height] of [
      [1, 1],
      [3, 2],
      [181, 97],
    ]) {
      const input = await painted(width, height, () => random.pick(colours))
        .png()
        .toBuffer();
      for (const progressive of [false, true]) {
        expect(difference(await rgbaOf(await saved(input, { progressive })), await rgbaOf(input)).worst).toBe(0);
      }
    }
  });

  test('leaves a plain background its exact colour', async () => {
    const middle = await photo(120, 90).linear(0.5, 130).png().toBuffer();
    const input = await sharp(middle).extend({ left: 60, background: 'rgb(250,249,247)' }).png().toBuffer();
    const edge = await sharp(await saved(input, sixteen))
      .extract({ left: 0, top: 0, width: 60, height: 90 })
      .png()
      .toBuffer();
    expect(coloursOf(await rgbaOf(edge)).size).toBe(1);
    expect(pixelAt(await rgbaOf(edge), 0, 0)).toEqual([250, 249, 247, 255]);
  });

  test('is dithered so that a gradient shows no bands, unless dither is 0', async () => {
    const input = await painted(256, 64, (x) => [x, x, 255 - x])
      .png()
      .toBuffer();
    const errorAt = async (dither: number) =>
      difference(await blurred(await saved(input, { ...sixteen, dither })), await blurred(input)).mean;
    expect(await errorAt(1)).toBeLessThan((await errorAt(0)) * 0.6);
  });

  test('keeps what is solid solid, and what is clear clear', async () => {
    const input = await photo(150, 110, { alpha: true }).png().toBuffer();
    const [got, want] = [await rgbaOf(await saved(input, sixteen)), await rgbaOf(input)];
    const changed = want.data.filter((alpha, i) => i % 4 === 3 && alpha % 255 === 0 && got.data[i] !== alpha);
    expect(changed).toHaveLength(0);
    expect(coloursOf(got).size).toBeLessThanOrEqual(16);
  });
});

test('a lower quality uses fewer colours', async () => {
  const input = await photo(120, 90).png().toBuffer();
  const countAt = async (quality: number) =>
    coloursOf(await rgbaOf((await transform(input, { palette: true, quality })).data)).size;
  expect(await countAt(40)).toBeLessThan(await countAt(80));
  expect(await countAt(80)).toBeLessThan(await countAt(100));
});

test.each([{}, { palette: true }])(
  'an indexed PNG that is only flipped keeps its palette, with %j',
  async (options) => {
    const input = magick({ 'a.png': await photo(40, 30).png().toBuffer() }, 'a.png -colors 23 PNG8:b.png');
    const { data } = await transform(input, { ...options, procedures: [{ type: 'flip', direction: 'vertical' }] });
    expect(chunkOf(data, 'PLTE')).toEqual(chunkOf(input, 'PLTE'));
    expect(
      difference(await rgbaOf(data), await rgbaOf(await sharp(input).flip().png({ palette: false }).toBuffer())).worst,
    ).toBe(0);
  },
);
