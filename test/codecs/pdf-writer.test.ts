import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { run, transform } from '../../lib/index.js';
import { folderWith } from '../support/files.js';
import { difference, photo, pixelAt, rgbaOf } from '../support/pictures.js';
import { magick, tool } from './tools.js';

const poppler = (name: string, pdf: Uint8Array, ...args: string[]) => {
  const { stdout, stderr } = spawnSync(name, [...args, 'a.pdf'], { cwd: folderWith({ 'a.pdf': pdf }) });
  expect(stderr.toString()).toBe('');
  return stdout;
};
const drawn = (pdf: Uint8Array, ...args: string[]) => rgbaOf(poppler('pdftoppm', pdf, '-png', '-r', '72', ...args));
const imagesIn = (pdf: Uint8Array) =>
  poppler('pdfimages', pdf, '-list')
    .toString()
    .trim()
    .split('\n')
    .slice(2)
    .map((line) => {
      const [, , type, , , space, , depth, encoding] = line.trim().split(/\s+/);
      return `${type} ${space} ${depth} ${encoding}`;
    });
function firstImageOf(pdf: Uint8Array) {
  const folder = folderWith({ 'a.pdf': pdf });
  tool('pdfimages', ['-png', 'a.pdf', 'image'], folder);
  return rgbaOf(path.join(folder, 'image-000.png'));
}
const asPdf = async (input: Uint8Array, options = {}) => (await transform(input, { format: 'pdf', ...options })).data;
const scanOf = (jpeg: Buffer) => jpeg.subarray(jpeg.lastIndexOf(Buffer.from([0xff, 0xda])));

describe('a JPEG that needs no change', () => {
  test.each([1, 2, 3, 4, 5, 6, 7, 8])('is copied, and stands upright from orientation %i', async (orientation) => {
    const jpeg = await photo(120, 80).withMetadata({ orientation, density: 72 }).jpeg().toBuffer();
    const pdf = await asPdf(jpeg);
    expect(pdf.includes(scanOf(jpeg))).toBe(true);
    expect(difference(await drawn(pdf), await rgbaOf(jpeg, { autoOrient: true })).mean).toBeLessThan(2);
  });

  test('leaves its EXIF and its trailer behind', async () => {
    const jpeg = await photo(64, 48)
      .withExif({ IFD0: { Artist: 'Secret artist' } })
      .jpeg({ progressive: true })
      .toBuffer();
    const pdf = await asPdf(Buffer.concat([jpeg, Buffer.from('Secret trailer')]), { metadata: 'none' });
    expect([jpeg.includes('Secret'), pdf.includes('Secret'), pdf.includes(scanOf(jpeg))]).toEqual([true, false, true]);
  });

  test('keeps its profile, unless sRGB is asked for', async () => {
    const jpeg = await photo(64, 48).withIccProfile('p3').jpeg().toBuffer();
    expect(imagesIn(await asPdf(jpeg))).toEqual(['image icc 8 jpeg']);
    expect(imagesIn(await asPdf(jpeg, { profile: 'srgb' }))).toEqual(['image rgb 8 jpeg']);
  });

  test('is not a negative in CMYK', async () => {
    const original = await photo(64, 48).png().toBuffer();
    const pdf = await asPdf(await sharp(original).withIccProfile('cmyk').toColourspace('cmyk').jpeg().toBuffer());
    expect(difference(await drawn(pdf), await rgbaOf(original)).mean).toBeLessThan(15);
  });

  test('is refused when it is cut short', async () => {
    const jpeg = await photo(200, 200).jpeg().toBuffer();
    await expect(asPdf(jpeg.subarray(0, jpeg.length / 2))).rejects.toMatchObject({ code: 'truncated' });
  });
});

test('other pictures are lossless, unless there is a quality', async () => {
  const png = await photo(67, 45).png().toBuffer();
  expect(difference(await firstImageOf(await asPdf(png)), await rgbaOf(png)).worst).toBe(0);
  const lossy = await asPdf(png, { quality: 90 });
  expect(imagesIn(lossy)).toEqual(['image rgb 8 jpeg']);
  expect(difference(await firstImageOf(lossy), await rgbaOf(png)).mean).toBeLessThan(2.5);
});

test('a changed JPEG is compressed again, unless it is to be lossless', async () => {
  const jpeg = await photo(64, 48).jpeg().toBuffer();
  const procedures = [{ type: 'scale', width: 32 }];
  expect(imagesIn(await asPdf(jpeg, { procedures }))).toEqual(['image rgb 8 jpeg']);
  expect(imagesIn(await asPdf(jpeg, { procedures, lossless: true }))).toEqual(['image rgb 8 image']);
});

test('grey, 16 bits and alpha are kept', async () => {
  const png = await photo(64, 48, { alpha: true }).png().toBuffer();
  const deep = await asPdf(await sharp(png).toColourspace('grey16').png().toBuffer());
  expect(imagesIn(deep)).toEqual(['image gray 16 image', 'smask gray 8 image']);
  const onWhite = await rgbaOf(await sharp(png).flatten({ background: 'white' }).toBuffer());
  const page = await drawn(await asPdf(png, { density: 72 }));
  expect(pixelAt(page, 0, 0)).toEqual([255, 255, 255, 255]);
  expect(difference(page, onWhite).mean).toBeLessThan(3);
});

test('each page has the size that its own pixels and density give it', async () => {
  const plain = await photo(100, 50).png().toBuffer();
  const folder = folderWith({
    'in/1.jpg': await photo(300, 600).withMetadata({ density: 300 }).jpeg().toBuffer(),
    'in/2.bmp': magick({ 'a.png': plain }, 'a.png -units PixelsPerInch -density 127x254 a.bmp'),
    'in/3.ppm': magick({ 'a.png': plain }, 'a.png a.ppm'),
  });
  const exports = [{ folder: path.join(folder, 'out'), format: 'pdf', exportMode: 'single-image' as const }];
  const { results } = await run({ inputs: [path.join(folder, 'in')], exports });
  const facts = poppler('pdfinfo', fs.readFileSync(results[0].output), '-l', '9').toString();
  const sizes = [...facts.matchAll(/size: +([\d.]+) x ([\d.]+) pts/g)].map(([, x, y]) =>
    [x, y].map((side) => Math.round(+side)),
  );
  expect(sizes).toEqual([
    [72, 144],
    [57, 14],
    [100, 50],
  ]);
});
