import { execFileSync } from 'node:child_process';
import zlib from 'node:zlib';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { transform } from '../../lib/index.js';
import { openInEngine } from '../support/engine.js';
import { photo } from '../support/pictures.js';
import { chunk, chunksOf, fileOf } from './build-png.js';

const exiftool = (input: Uint8Array, ...args: string[]) => execFileSync('exiftool', [...args, '-'], { input });
const typesIn = (file: Uint8Array) => chunksOf(file).map(({ type }) => type);

async function plainChunks() {
  return chunksOf(await photo(30, 20).png().toBuffer()).filter(({ type }) => type !== 'pHYs');
}

test('profile, EXIF, XMP, IPTC and density are carried over', async () => {
  const tagged = await photo(30, 20).withIccProfile('p3').withMetadata({ density: 300, icc: 'p3' }).png().toBuffer();
  const input = exiftool(tagged, '-EXIF:Artist=Studio', '-XMP:Title=Harbour', '-IPTC:Headline=Boats');
  const { data, warnings } = await transform(input, { format: 'png' });
  const [tags] = JSON.parse(`${exiftool(data, '-json', '-Artist', '-Title', '-Headline', '-PixelsPerUnitX')}`);
  expect(tags).toMatchObject({ Artist: 'Studio', Title: 'Harbour', Headline: 'Boats', PixelsPerUnitX: 11811 });
  expect((await sharp(data).metadata()).icc).toEqual((await sharp(input).metadata()).icc);
  expect((await openInEngine(data)).header.density).toEqual({ x: 300, y: 300 });
  expect(warnings).toEqual([]);
});

test('nothing is invented for a file that states nothing', async () => {
  const { data } = await transform(fileOf(await plainChunks()), { format: 'png' });
  expect(typesIn(data)).toEqual(['IHDR', 'IDAT', 'IEND']);
});

const TURNED = Buffer.from('4d4d002a00000008000101120003000000010006000000000000', 'hex');
const AS_TEXT = `\nexif\n      32\n457869660000\n${TURNED.toString('hex')}\n`;

test.each([
  ['an eXIf chunk', chunk('eXIf', TURNED)],
  ['hexadecimal text', chunk('zTXt', Buffer.from('Raw profile type exif\0\0'), zlib.deflateSync(AS_TEXT))],
])('the orientation in %s counts, before or after the pixels', async (_, exif) => {
  for (const place of [1, -1]) {
    const { header } = await openInEngine(fileOf((await plainChunks()).toSpliced(place, 0, exif)));
    expect(header).toMatchObject({ width: 20, height: 30, orientation: 6 });
  }
});

test('metadata that unpacks past the limit is dropped with a warning', async () => {
  const bomb = chunk('iCCP', Buffer.from('icc\0\0'), zlib.deflateSync(Buffer.alloc(65 << 20), { level: 1 }));
  const { data, warnings } = await transform(fileOf((await plainChunks()).toSpliced(1, 0, bomb)), { format: 'png' });
  expect(typesIn(data)).not.toContain('iCCP');
  expect(warnings).toEqual([expect.stringContaining('iCCP')]);
});
