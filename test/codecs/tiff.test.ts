import fs from 'node:fs';
import path from 'node:path';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { inspect, run, transform } from '../../lib/index.js';
import { folderWith } from '../support/files.js';
import { difference, photo, rgbaOf } from '../support/pictures.js';
import { seeded } from '../support/seeded.js';
import { decoded, exifTags, magick, tool } from './tools.js';

const opaque = await photo(75, 53).png().toBuffer();
const clear = await photo(75, 53, { alpha: true }).png().toBuffer();
const tiffOf = (args: string) => magick({ 'opaque.png': opaque, 'clear.png': clear }, args);
const TILED_PLANES = '-interlace plane -define tiff:tile-geometry=32x16';
const FLOAT = '-define quantum:format=floating-point';

test.each([
  [`opaque.png ${TILED_PLANES} -compress lzw`, 0.01],
  [`opaque.png ${TILED_PLANES} -depth 16 -define tiff:endian=msb`, 0.01],
  [`clear.png ${TILED_PLANES} -compress zip`, 0.01],
  [`opaque.png ${TILED_PLANES} -colorspace CMYK`, 25],
  ['opaque.png -interlace plane', 0.01],
  ['clear.png -define tiff:alpha=associated', 0.5],
  ['clear.png -define tiff:alpha=associated -depth 16', 0.5],
  ['opaque.png -colorspace Lab', 3],
  ['opaque.png -colorspace Lab -depth 16', 3],
  ['clear.png -colorspace Lab', 3],
  ['opaque.png -colorspace CMYK -depth 16', 25],
  ['clear.png -colorspace CMYK', 25],
  ['opaque.png -colorspace YCbCr -compress lzw', 1],
  ['opaque.png -colorspace YCbCr -compress jpeg', 3],
  ['opaque.png -depth 32', 0.5],
  [`opaque.png -colorspace RGB ${FLOAT} -depth 64 -compress zip`, 0.5],
  [`opaque.png -colorspace RGB ${FLOAT} -depth 32 -compress zip`, 0.5],
  [`clear.png -colorspace RGB ${FLOAT} -depth 32 -compress zip`, 0.5],
  [`opaque.png -colorspace RGB ${FLOAT} -depth 16 -compress zip`, 0.5],
])('reads a TIFF made by convert %s', async (args, tolerance) => {
  const expected = await rgbaOf(args.startsWith('clear') ? clear : opaque);
  expect(difference(await decoded(tiffOf(`${args} a.tif`), { profile: 'srgb' }), expected).mean).toBeLessThan(
    tolerance,
  );
});

test('associated alpha in tiled planes reads as libvips reads it from strips', async () => {
  const strips = await rgbaOf(tiffOf('clear.png -interlace plane -define tiff:alpha=associated a.tif'));
  const tiles = await decoded(tiffOf(`clear.png ${TILED_PLANES} -define tiff:alpha=associated a.tif`));
  expect(difference(tiles, strips).mean).toBeLessThan(0.5);
});

test('reads float samples in the profile that they come with', async () => {
  const p3 = await sharp(opaque).withIccProfile('p3').png().toBuffer();
  const tiff = magick({ 'a.png': p3 }, `a.png ${FLOAT} -depth 32 -compress zip a.tif`);
  expect(difference(await decoded(tiff, { profile: 'srgb' }), await rgbaOf(opaque)).mean).toBeLessThan(1);
});

test('turns each page by its own orientation', async () => {
  const folder = folderWith({ 'a.tif': tiffOf('opaque.png opaque.png opaque.png a.tif') });
  tool('exiftool', ['-n', '-IFD0:Orientation=6', '-IFD2:Orientation=3', 'a.tif'], folder);
  const { data } = await transform(path.join(folder, 'a.tif'));
  for (const [page, angle] of [90, 0, 180].entries()) {
    const expected = await rgbaOf(await sharp(opaque).rotate(angle).toBuffer());
    expect(difference(await rgbaOf(data, { page, autoOrient: true }), expected).worst).toBe(0);
  }
});

test.each([{}, { bigtiff: true }, { compression: 'none' as const }])(
  'writes each page as it is, with %j',
  async (options) => {
    const pages = [opaque, await photo(21, 33).toColourspace('grey16').png().toBuffer(), clear];
    const folder = folderWith(Object.fromEntries(pages.map((page, index) => [`in/${index}.png`, page])));
    const exports = [
      { folder: path.join(folder, 'out'), format: 'tif', exportMode: 'single-image' as const, ...options },
    ];
    const [{ output }] = (await run({ inputs: [path.join(folder, 'in')], exports })).results;
    expect(tool('identify', ['-regard-warnings', '-format', '%wx%h %z %[channels];', output]).toString()).toBe(
      '75x53 8 srgb;21x33 16 gray;75x53 8 srgba;',
    );
    for (const [page, png] of pages.entries()) {
      expect(difference(await rgbaOf(fs.readFileSync(output), { page }), await rgbaOf(png)).worst).toBe(0);
    }
  },
);

test('carries EXIF in and out, in either byte order, under the policy', async () => {
  const folder = folderWith({ 'a.jpg': await sharp(opaque).jpeg().toBuffer() });
  const tags = ['-Model=Box', '-ExposureTime=1/250', '-GPSLatitude=12.5', '-GPSLatitudeRef=N'];
  tool('exiftool', ['-ExifByteOrder=MM', ...tags, 'a.jpg'], folder);
  const tiff = (await transform(path.join(folder, 'a.jpg'), { format: 'tif' })).data;
  const read = (bytes: Buffer) => exifTags(bytes, 'Model', 'ExposureTime', 'GPSLatitude');
  const plain = { SourceFile: 'file', Model: 'Box', ExposureTime: 0.004 };
  expect(read(tiff)).toEqual({ ...plain, GPSLatitude: 12.5 });
  expect(read((await transform(tiff, { format: 'jpg' })).data)).toEqual({ ...plain, GPSLatitude: 12.5 });
  expect(read((await transform(tiff, { metadata: 'no-location' })).data)).toEqual(plain);
});

test.each(['opaque.png clear.png -compress lzw a.tif', `opaque.png ${TILED_PLANES} TIFF64:a.tif`])(
  'a cut anywhere in %s is truncated, and damage never crashes',
  async (args) => {
    const tiff = tiffOf(args);
    const random = seeded(3);
    for (let i = 0; i < 25; i++) {
      const cut = tiff.subarray(0, random.integer(4, tiff.length - 200));
      await expect(transform(cut)).rejects.toMatchObject({ code: 'truncated' });
    }
    for (let i = 0; i < 80; i++) {
      const damaged = Buffer.from(tiff);
      for (let n = 0; n < 3; n++) damaged[tiff.length - random.integer(1, 500)] = random.integer(0, 255);
      const code = await transform(damaged, { maxPixels: 1e6 }).then(
        () => 'read',
        (error) => error.code,
      );
      expect(code).toMatch(/^(read|corrupt|truncated|limit-exceeded|unsupported-feature)$/);
    }
  },
);

test('pages that form a loop are read once', async () => {
  const tiff = tiffOf('opaque.png -define tiff:endian=lsb a.tif');
  const first = tiff.readUInt32LE(4);
  tiff.writeUInt32LE(first, first + 2 + tiff.readUInt16LE(first) * 12);
  expect((await inspect(tiff)).frames).toBe(1);
});
