import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { transform } from 'pixmill';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { magick } from '../formats/simple/oracle.js';
import { chunk, u32 } from '../png/build-png.js';
import { folderWith } from '../support/files.js';
import { convert, pngOf, tagged, tagsOf } from './files.js';

const BRICK = [200, 80, 60];
// By the matrices and curves of SMPTE EG 432-1 and Adobe RGB (1998).
const BRICK_FROM_P3 = [216, 69, 50];
const BRICK_FROM_ADOBE = [229, 79, 56];
const P3 = u32(31270, 32900, 68000, 32000, 26500, 69000, 15000, 6000);

const near = (want: number[], by = 2) => want.map((value) => expect.toSatisfy((got) => Math.abs(got - value) <= by));
const firstPixel = async (file: Buffer, options = {}) => [
  ...(await sharp(file, options).toColourspace('srgb').raw().toBuffer()).subarray(0, 3),
];
const inSrgb = async (file: Buffer) =>
  firstPixel((await transform(file, { format: 'png', profile: 'srgb' })).data, { ignoreIcc: true });

function encoded(program: string, input: Buffer, ...flags: string[]) {
  const folder = folderWith({ 'a.png': input });
  execFileSync(program, [...flags, 'a.png', '-o', 'a.out'], { cwd: folder, stdio: 'ignore' });
  return fs.readFileSync(path.join(folder, 'a.out'));
}
const avifOf = (input: Buffer, ...flags: string[]) =>
  encoded('avifenc', input, '--min', '0', '--max', '0', '-s', '9', ...flags);

test.each([
  ['cICP', () => pngOf(BRICK, chunk('cICP', [12, 13, 0, 1])), BRICK_FROM_P3],
  ['cICP before sRGB', () => pngOf(BRICK, chunk('sRGB', [0]), chunk('cICP', [12, 13, 0, 1])), BRICK_FROM_P3],
  ['cHRM', () => pngOf(BRICK, chunk('gAMA', u32(45455)), chunk('cHRM', P3)), BRICK_FROM_P3],
  ['sRGB before gAMA', () => pngOf(BRICK, chunk('gAMA', u32(100000)), chunk('sRGB', [0])), BRICK],
  ['a gAMA of 1', () => pngOf([55, 55, 55], chunk('gAMA', u32(100000))), [128, 128, 128]],
  ['a gAMA of 0.45455', () => pngOf([10, 10, 10], chunk('gAMA', u32(45455))), [10, 10, 10]],
  ['primaries that are nonsense', () => pngOf(BRICK, chunk('cHRM', Buffer.alloc(32))), BRICK],
  ['nclx', () => avifOf(pngOf(BRICK), '--cicp', '12/13/6'), BRICK_FROM_P3],
  [
    'EXIF',
    async () =>
      tagged(await sharp(pngOf(BRICK)).jpeg({ quality: 100 }).toBuffer(), 'ColorSpace=65535', 'InteropIndex=R03'),
    BRICK_FROM_ADOBE,
  ],
])('%s decides the colour, whether it is converted or carried as a profile', async (_, make, want) => {
  const file = await make();
  expect(await inSrgb(file)).toEqual(near(want));
  expect(await firstPixel((await transform(file, { format: 'tif' })).data)).toEqual(near(want));
});

test('nclx decides the colour of a HEIC too', async () => {
  // heif-enc writes only profiles, so the start of one is overwritten with code points.
  const source = await sharp(pngOf(BRICK)).resize(64).withIccProfile('srgb').png().toBuffer();
  const file = encoded('heif-enc', source, '-q', '100');
  file.write('colrnclx\0\x0c\0\x0d\0\x06\x80', file.indexOf('colrprof'), 'latin1');
  expect(await inSrgb(file)).toEqual(near(BRICK_FROM_P3, 4));
});

test.each([
  ['PQ', 16, 148],
  ['HLG', 18, 191],
])('the reference white of %s comes out nearly white, with room above it', async (_, transfer, level) => {
  const [[white], [peak]] = await Promise.all(
    [level, 255].map((grey) => inSrgb(pngOf([grey, grey, grey], chunk('cICP', [9, transfer, 0, 1])))),
  );
  expect([white > 215 && white < 240, peak >= 254]).toEqual([true, true]);
});

test.each(['p3', 'srgb'])('after a conversion from %s, EXIF no longer says Adobe RGB', async (profile) => {
  const file = tagged(
    await sharp(pngOf(BRICK)).withIccProfile(profile).jpeg().toBuffer(),
    'ColorSpace=65535',
    'InteropIndex=R03',
  );
  const { data } = await transform(file, { profile: 'srgb' });
  expect(tagsOf(data)).toMatchObject({ 'ExifIFD:ColorSpace': 1, 'InteropIFD:InteropIndex': 'R98' });
});

test('the alpha of an AVIF is neither left premultiplied nor left unturned', async () => {
  const half = await sharp(await sharp(pngOf(BRICK)).ensureAlpha(0.5).png().toBuffer())
    .extend({ right: 8, background: '#0000' })
    .png()
    .toBuffer();
  const { data, width } = await transform(avifOf(half, '--premultiply', '--irot', '1'), { format: 'raw' });
  // A quarter turn anticlockwise brings the left half to the bottom.
  expect([width, data[3], ...data.subarray(-4)]).toEqual(near([8, 0, ...BRICK, 128], 5));
});

const inksOf = (file: Buffer, x: number, y: number) => [...magick(file, `-crop 1x1+${x}+${y} -depth 8 cmyk:-`)];
const CMYK = magick(
  pngOf(BRICK),
  '-resize 32x32 -colorspace cmyk -channel C -evaluate set 0 -channel K -evaluate set 100% +channel -depth 8 tif:-',
);

test.each([
  ['a border', { type: 'resize-canvas', margin: 4, background: 'white' }],
  ['a slanted turn', { type: 'rotate', angle: 20, background: 'white' }],
])('CMYK keeps its inks through %s, and white is bare paper', async (_, procedure) => {
  const { bytes, warnings, width } = await convert('a.tif', CMYK, { procedures: [procedure] });
  expect([warnings, (await sharp(bytes).metadata()).space]).toEqual([[], 'cmyk']);
  expect([inksOf(bytes, width >> 1, width >> 1), inksOf(bytes, 0, 0)]).toEqual([
    near(inksOf(CMYK, 0, 0), 1),
    near([0, 0, 0, 0], 1),
  ]);
});

test('CMYK keeps its inks beside an overlay, which becomes inks too', async () => {
  const file = path.join(folderWith({ 'logo.png': pngOf([0, 160, 230]) }), 'logo.png');
  const { bytes, warnings } = await convert('a.tif', CMYK, { procedures: [{ type: 'insert-foreground', file }] });
  const corners = [0, 16, 31].map((at) => inksOf(bytes, at, at));
  expect([warnings, corners.filter(([cyan, , , black]) => cyan > 150 && black < 30).length]).toEqual([[], 1]);
  expect(corners).toContainEqual(inksOf(CMYK, 0, 0));
});

test('CMYK that a filter turns into RGB gets a warning, and a border for the screen keeps its colour', async () => {
  expect((await convert('a.tif', CMYK, { procedures: [{ type: 'invert' }] })).codes).toEqual(['cmyk']);
  const { bytes, warnings } = await convert('a.tif', CMYK, {
    format: 'png',
    procedures: [{ type: 'resize-canvas', margin: 4, background: 'blue' }],
  });
  expect([await firstPixel(bytes), warnings]).toEqual([[0, 0, 255], []]);
});
