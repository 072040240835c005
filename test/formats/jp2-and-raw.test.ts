import { transform } from 'pixmill';
import { expect, test } from 'vitest';
import { directory, entry, LONG, SHORT, tiffOf } from '../hardening/build-tiff.js';
import { convert } from '../metadata/files.js';
import { join, le } from '../support/binary.js';
import { photo, rgbaOf } from '../support/pictures.js';
import { magick } from './simple/oracle.js';

const source = (alpha = false) => photo(70, 50, { alpha }).png().toBuffer();

test.each([
  ['jp2:-', false],
  ['j2k:-', false],
  ['jp2:-', true],
  ['-colorspace gray jp2:-', false],
])('JPEG 2000 made by "%s" (alpha %s) has the pixels that ImageMagick reads', async (how, alpha) => {
  const file = magick(await source(alpha), `-depth 8 ${how}`);
  const { data, warnings } = await transform(file, { format: 'png' });
  expect([await rgbaOf(data), warnings]).toEqual([await rgbaOf(magick(file, 'png32:-')), []]);
});

test('JPEG 2000 of 16 bits is read in 8 with a warning, and a cut one is called so', async () => {
  const file = magick(await source(), '-depth 16 jp2:-');
  expect((await convert('a.jp2', file)).losses).toEqual([{ code: 'depth', detail: '16' }]);
  expect((await convert('a.jp2', file.subarray(0, 900))).error?.code).toBe('truncated');
});

const THUMBNAIL = [
  entry(256, SHORT, 1, 1),
  entry(257, SHORT, 1, 1),
  entry(258, SHORT, 1, 8),
  entry(262, SHORT, 1, 1),
  entry(273, LONG, 1, 0),
  entry(279, LONG, 1, 1),
];

test.each([
  ['a.dng', tiffOf(directory([...THUMBNAIL, entry(50706, 1, 4, 0x0401)]))],
  ['a.nef', tiffOf(directory([...THUMBNAIL, entry(330, LONG, 1, 98)]), directory([entry(262, SHORT, 1, 32803)]))],
  ['a.arw', tiffOf(directory([...THUMBNAIL, entry(330, LONG, 1, 98)]), directory([entry(259, SHORT, 1, 32767)]))],
  ['a.cr2', join('II*\0', le(4, 16), 'CR\x02\0\0\0\0\0', directory(THUMBNAIL))],
  ['a.cr3', join('\0\0\0\x18ftypcrx \0\0\0\x01crx isom')],
  ['a.raf', join('FUJIFILMCCD-RAW 0201')],
  ['a.orf', join('IIRO', le(4, 8), directory(THUMBNAIL))],
  ['a.rw2', join('IIU\0', le(4, 8), directory(THUMBNAIL))],
])('%s is refused as a camera raw file', async (name, file) => {
  expect((await convert(name, file, { format: 'jpg' })).error).toMatchObject({
    code: 'unsupported-feature',
    message: expect.stringContaining('camera raw'),
  });
});
