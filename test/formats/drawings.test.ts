import zlib from 'node:zlib';
import { inspect, transform } from 'pixmill';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { convert, pngOf } from '../metadata/files.js';
import { pixelAt, rgbaOf } from '../support/pictures.js';

const RED = [221, 0, 0];
const svg = (body: string, size = 'width="100" height="60"') =>
  `<svg xmlns="http://www.w3.org/2000/svg" ${size}>${body}</svg>`;
const box = (attributes = 'fill="#d00"') => `<rect width="100" height="60" ${attributes}/>`;
const embedded = (type: string, data: Buffer) =>
  `<image width="100" height="60" href="data:image/${type};base64,${data.toString('base64')}"/>`;

test.each([
  [
    'CSS variables',
    () => svg(`<style>:root{--a:#d00;--b:var(--a)} .x--y:hover{} rect{fill:var(--b)}</style>${box('')}`),
  ],
  ['the fallback of a variable', () => svg(box('style="fill:var(--none, rgb(221,0,0))"'))],
  ['UTF-16', () => Buffer.from(`\ufeff<?xml version="1.0" encoding="UTF-16"?>${svg(box())}`, 'utf16le')],
  ['big-endian UTF-16', () => Buffer.from(`\ufeff${svg(box())}`, 'utf16le').swap16()],
  ['an embedded WebP', async () => svg(embedded('webp', await sharp(pngOf(RED)).webp({ lossless: true }).toBuffer()))],
  ['a GIF that is called PNG', async () => svg(embedded('png', await sharp(pngOf(RED)).gif().toBuffer()))],
  [
    'a picture of 8 MB',
    async () => svg(embedded('png', await sharp(pngOf(RED)).resize(1700).png({ compressionLevel: 0 }).toBuffer())),
  ],
  ['a fallback for HTML', () => svg(`<switch><foreignObject requiredExtensions="urn:x"/>${box()}</switch>`)],
])('an SVG with %s is drawn', async (_, make) => {
  const { bytes, warnings } = await convert('a.svg', await make());
  expect([pixelAt(await rgbaOf(bytes), 50, 30), warnings]).toEqual([[...RED, 255], []]);
});

test.each([
  ['a linked picture', '<image href="photo.jpg" width="9" height="9"/>'],
  ['an embedded picture', embedded('bmp', Buffer.from('no picture'))],
  ['foreignObject', '<foreignObject width="9" height="9"/>'],
  ['@font-face', '<style>@font-face{src:url(a.woff)}</style><text>a</text>'],
  ['Nonesuch is not installed', '<text style="font-family: &quot;Nonesuch&quot;">a</text>'],
])('an SVG gets the warning "%s"', async (words, body) => {
  expect((await convert('a.svg', svg(body))).warnings).toEqual([expect.stringContaining(words)]);
});

test('a font list with a family that is there gets no warning', async () => {
  const texts = ['DejaVu Serif', 'Nonesuch, sans-serif'].map((list) => `<text font-family="${list}">a</text>`);
  expect((await convert('a.svg', svg(texts.join('')))).warnings).toEqual([]);
});

test('inside an SVG an inch is 96 pixels, and its own size in inches goes by the density', async () => {
  const { data } = await transform(Buffer.from(svg('<rect width="0.5in" height="18pt"/>')), { format: 'png' });
  expect((await sharp(data).trim({ background: '#0000' }).toBuffer({ resolveWithObject: true })).info).toMatchObject({
    width: 48,
    height: 24,
  });
  const sheet = Buffer.from(svg('', 'width="2in" height="25.4mm" viewBox="0 0 2 1"'));
  expect(await inspect(sheet)).toMatchObject({ width: 144, height: 72 });
  expect(await transform(sheet, { format: 'png', load: { density: 300 } })).toMatchObject({ width: 600, height: 300 });
});

test.each(['', 'width="100%" height="100%"'])('an SVG of no size (%s) is drawn whole, also enlarged', async (size) => {
  const drawing = Buffer.from(svg('<rect x="60" y="20" width="100" height="30" fill="#d00"/>', size));
  const picture = await rgbaOf(
    (await transform(drawing, { format: 'png', procedures: [{ type: 'scale', width: '200%' }] })).data,
  );
  expect([picture.width, picture.height, pixelAt(picture, 318, 98), pixelAt(picture, 0, 0)[3]]).toEqual([
    320,
    100,
    [...RED, 255],
    0,
  ]);
});

test('variables that multiply are refused quickly', async () => {
  const chain = Array.from({ length: 15 }, (_, i) => `--v${i}:${`var(--v${i + 1})`.repeat(9)};`).join('');
  expect((await convert('a.svg', svg(`<style>a{${chain}}</style>`))).error?.code).toBe('limit-exceeded');
});

const pdfOf = (...objects: string[]) =>
  Buffer.from(
    `%PDF-1.6\n${objects.map((object, i) => `${i + 1} 0 obj\n${object}\nendobj\n`).join('')}trailer<</Root 1 0 R>>\n%%EOF`,
    'latin1',
  );
const CATALOGUE = '<</Type/Catalog/Pages 2 0 R>>';

test('each page of a PDF has its own unit', async () => {
  const page = (more: string) => `<</Type/Page/Parent 2 0 R/MediaBox[0 0 40 20]${more}>>`;
  const file = pdfOf(CATALOGUE, '<</Type/Pages/Kids[4 0 R 3 0 R]/Count 2>>', page(''), page('/UserUnit 2.5'));
  const { bytes } = await convert('a.pdf', file, { format: 'tif' });
  const widths = await Promise.all([0, 1].map(async (page) => (await sharp(bytes, { page }).metadata()).width));
  expect(widths).toEqual([100, 40]);
});

test.each([
  ['(Plain)', '<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>', []],
  [
    '<65E5672C>',
    '<</Type/Font/Subtype/Type0/BaseFont/HeiseiMin-W3/Encoding/UniJIS-UCS2-H/DescendantFonts[<</Type/Font/Subtype/CIDFontType0/BaseFont/HeiseiMin-W3/CIDSystemInfo<</Registry(Adobe)/Ordering(Japan1)/Supplement 2>>>>]>>',
    ['undrawn'],
  ],
])('the text %s of a PDF without fonts is drawn, or named as lost', async (text, font, codes) => {
  const stream = zlib.deflateSync(`BT /F 20 Tf 5 5 Td ${text} Tj ET`).toString('latin1');
  const page = `<</Type/Page/Parent 2 0 R/MediaBox[0 0 90 30]/Contents 4 0 R/Resources<</Font<</F ${font}>>>>>>`;
  const contents = `<</Length ${stream.length}/Filter/FlateDecode>>\nstream\n${stream}\nendstream`;
  const file = pdfOf(CATALOGUE, '<</Type/Pages/Kids[3 0 R]/Count 1>>', page, contents);
  expect((await convert('a.pdf', file, { format: 'png' })).codes).toEqual(codes);
});
