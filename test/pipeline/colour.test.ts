import { execFileSync } from 'node:child_process';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { extend, flatten, resize } from '../../lib/document/graph.js';
import { folderWith } from '../support/files.js';
import { difference, painted, photo, rgbaOf } from '../support/pictures.js';
import { besideLibvips, encoded, JPEG, JPEG_444, loaded, PNG, WEBP } from './compare.js';

const SMALL = { width: 101, height: 67 };
const small = async (image: sharp.Sharp) => resize(await loaded(await image.toBuffer()), SMALL);
const grey = (alpha: boolean) => painted(240, 160, (x, y) => [(x + y) / 2, ...(alpha ? [x] : [])]);

describe.each([
  ['progressive JPEG', () => photo(240, 160).jpeg({ progressive: true, quality: 95 })],
  ['grey JPEG', () => grey(false).jpeg({ quality: 95 })],
  ['RGB PNG', () => photo(240, 160).png()],
  ['RGBA PNG', () => photo(240, 160, { alpha: true }).png()],
  ['interlaced PNG', () => photo(240, 160).png({ progressive: true })],
  ['palette PNG', () => photo(240, 160, { alpha: true }).png({ palette: true })],
  ['grey PNG', () => grey(false).png()],
  ['grey PNG with alpha', () => grey(true).png()],
])('a %s', (_, make) => {
  test.each([JPEG, PNG, WEBP, { format: 'webp', options: { lossless: true } }])('becomes %j', async (encoding) => {
    const { psnr } = await besideLibvips(await small(make()), { ...encoding, background: [250, 240, 10] });
    expect(psnr).toBeGreaterThan(42);
  });
});

test('a PNG that is only recoded keeps every sample, hidden colour included', async () => {
  const source = await photo(131, 77, { alpha: true }).png().toBuffer();
  const { data, pipeline } = await encoded(await loaded(source), PNG);
  expect(pipeline).toBe('png-to-png');
  expect(await rgbaOf(data)).toEqual(await rgbaOf(source));
});

test('a JPEG that becomes a PNG has the pixels that other decoders give', async () => {
  const source = await photo(131, 77).jpeg().toBuffer();
  const { data } = await encoded(await loaded(source), PNG);
  expect(difference(await rgbaOf(data), await rgbaOf(source)).worst).toBeLessThanOrEqual(2);
});

test('16 bits are rounded for JPEG, and kept for PNG', async () => {
  const pixels = await small(photo(240, 160, { alpha: true }).toColourspace('rgb16').png());
  expect((await besideLibvips(pixels, JPEG_444)).psnr).toBeGreaterThan(46);
  expect((await sharp((await encoded(pixels, PNG)).data).metadata()).depth).toBe('ushort');
});

test('a hard alpha edge gets no fringe from the colour that it hides', async () => {
  const disc = painted(240, 160, (x, y) => (Math.hypot(x - 120, y - 80) < 60 ? [250, 130, 20, 255] : [0, 0, 255, 0]));
  const { tuned, worst } = await besideLibvips(await small(disc.png()), PNG);
  expect(worst).toBeLessThan(12);
  const { data } = await rgbaOf(tuned.data);
  for (let i = 0; i < data.length; i += 4) {
    if (data[i + 3] >= 16 && data[i + 3] < 255) expect([...data.subarray(i, i + 3)]).toEqual([250, 130, 20]);
  }
});

test('flattening before a resize, and a coloured border around grey, match libvips', async () => {
  const translucent = await loaded(await grey(true).png().toBuffer());
  expect((await besideLibvips(resize(flatten(translucent, [200, 0, 90, 255]), SMALL), PNG)).worst).toBeLessThan(3);
  const bordered = extend(await small(grey(false).jpeg()), { width: 120, height: 80 }, 5, 7, [0, 90, 200, 255]);
  expect((await besideLibvips(bordered, JPEG_444)).psnr).toBeGreaterThan(45);
});

test('WebP gets black and white from JPEG at full strength', async () => {
  const halves = painted(202, 134, (x) => (x < 96 ? [0, 0, 0] : [255, 255, 255]));
  const { data } = await rgbaOf((await encoded(await small(halves.jpeg()), WEBP)).data);
  expect([...data.subarray(0, 3), ...data.subarray(-4, -1)]).toEqual([0, 0, 0, 255, 255, 255]);
});

describe.each(['p3', 'srgb'])('with the profile %s', (profile) => {
  const tagged = () => photo(240, 160).withIccProfile(profile);

  test.each([JPEG, PNG, WEBP])('$format is converted to sRGB, and carries no profile', async (encoding) => {
    for (const source of [tagged().jpeg({ quality: 98 }), tagged().png()]) {
      const { psnr, tuned } = await besideLibvips(await small(source), { ...encoding, profile: 'srgb' });
      expect(psnr).toBeGreaterThan(42);
      expect((await sharp(tuned.data).metadata()).icc).toBeUndefined();
    }
  });

  test.each([JPEG, PNG, WEBP])('$format keeps pixels and profile together', async (encoding) => {
    const source = await tagged().jpeg({ quality: 98 }).toBuffer();
    const { psnr, tuned } = await besideLibvips(resize(await loaded(source), SMALL), encoding);
    expect(psnr).toBeGreaterThan(42);
    expect((await sharp(tuned.data).metadata()).icc).toEqual((await sharp(source).metadata()).icc);
  });
});

test('every colour of Display P3, in gamut or not, is converted to within one level of lcms', async () => {
  const { icc } = await sharp(await photo(1, 1).withIccProfile('p3').png().toBuffer()).metadata();
  const cube = await painted(52 * 52, 52, (x, y) => [(x % 52) * 5, Math.floor(x / 52) * 5, y * 5])
    .png()
    .toBuffer();
  const input = withProfileAssigned(cube, icc as Buffer);
  expect((await besideLibvips(await loaded(input), { ...PNG, profile: 'srgb' })).worst).toBeLessThanOrEqual(1);
});

function withProfileAssigned(picture: Buffer, profile: Buffer) {
  const folder = folderWith({ 'in.png': picture, 'profile.icc': profile });
  return execFileSync('exiftool', ['-icc_profile<=profile.icc', '-o', '-', 'in.png'], { cwd: folder });
}

test.each([JPEG, PNG, WEBP])('$format keeps metadata, with the orientation reset', async (encoding) => {
  const xmp = `<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
    <rdf:Description xmlns:xmp="http://ns.adobe.com/xap/1.0/" xmp:Rating="4"/></rdf:RDF></x:xmpmeta>`;
  for (const image of [photo(160, 240).jpeg(), photo(160, 240, { alpha: true }).png()]) {
    const pixels = await small(
      image
        .withExif({ IFD0: { Copyright: 'Mine' } })
        .withXmp(xmp)
        .withMetadata({ orientation: 6 }),
    );
    const { data, pipeline } = await encoded(pixels, { ...encoding, metadataSource: pixels.inputs[0].source });
    expect(pipeline).not.toBe('libvips');
    const [tags] = JSON.parse(execFileSync('exiftool', ['-json', '-n', '-'], { input: data, encoding: 'utf8' }));
    expect(tags).toMatchObject({ Copyright: 'Mine', Rating: 4, ImageWidth: 101, ImageHeight: 67 });
    expect([undefined, 1]).toContain(tags.Orientation);
    expect((await rgbaOf(data)).width).toBe(101);
  }
});
