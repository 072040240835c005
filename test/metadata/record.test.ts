import crypto from 'node:crypto';
import { inspect, transform } from 'pixmill';
import { expect, test } from 'vitest';
import { ASCII, directory, entry, LONG, tiffOf } from '../hardening/build-tiff.js';
import { chunk } from '../png/build-png.js';
import { be, join } from '../support/binary.js';
import { seeded } from '../support/seeded.js';
import { convert, jpeg, latin1, pngOf, tagged, tagsOf, withSegment, XMP_PREFIX, xmpOf } from './files.js';

const EXIF_NAMESPACE = 'http://ns.adobe.com/exif/1.0/';
const DC = 'http://purl.org/dc/elements/1.1/';
const resource = (id: number, name: string, data: Uint8Array) =>
  join('8BIM', be(2, id), name, be(4, data.length), data, Buffer.alloc(data.length % 2));
const exifWith = (tag: number, data: Buffer) => tiffOf(directory([entry(tag, 7, data.length, 26)]), data);
const withExif = async (exif: Buffer) => withSegment(await jpeg(), 0xe1, 'Exif\0\0', exif);
const withResources = async (...all: Buffer[]) => withSegment(await jpeg(), 0xed, 'Photoshop 3.0\0', ...all);
const crop = (x: number, y: number, width: number, height: number) => [{ type: 'crop', x, y, width, height }];

const PLACE = Buffer.from(
  xmpOf({ e: EXIF_NAMESPACE }, '<e:GPSLatitude>Secret</e:GPSLatitude><e:FNumber>4</e:FNumber>'),
);
const CITY = join(be(1, 0x1c, 2, 90), be(2, 6), 'Secret');

test.each([
  ['XMP inside EXIF', () => withExif(exifWith(700, PLACE))],
  ['IPTC inside EXIF', () => withExif(exifWith(33723, CITY))],
  ['an unknown EXIF tag', () => withExif(exifWith(0xc000, latin1('Secret')))],
  ["XMP among Photoshop's resources", () => withResources(resource(1060, '\0\0', PLACE))],
  [
    'a namespace of its own',
    async () => withSegment(await jpeg(), 0xe1, XMP_PREFIX, xmpOf({ dc: 'urn:x' }, '<dc:title>Secret</dc:title>')),
  ],
  [
    'a comment in XMP',
    async () => withSegment(await jpeg(), 0xe1, XMP_PREFIX, xmpOf({ dc: DC }, '<!--Secret--><dc:format>a</dc:format>')),
  ],
  ['extended XMP', async () => tagged(await jpeg(), `XMP-photoshop:City=${'Secret'.repeat(12000)}`, 'XMP:Title=a')],
  ['a structure in XMP', async () => tagged(await jpeg(), 'LocationShown={City=Secret}')],
  ['a PNG text', () => pngOf([1, 2, 3], chunk('tEXt', latin1('exif:GPSLatitude\0Secret')))],
])('no-location reaches into %s, which all keeps', async (_, make) => {
  const file = await make();
  expect((await transform(file, { metadata: 'all' })).data.includes('Secret')).toBe(true);
  expect((await transform(file, { metadata: 'no-location' })).data.includes('Secret')).toBe(false);
});

test('XMP is known by its namespaces, whatever their prefixes', async () => {
  const rights = '<a:rights><rdf:Alt><rdf:li xml:lang="x-default">A &amp; B</rdf:li></rdf:Alt></a:rights>';
  const file = withSegment(await jpeg(), 0xe1, XMP_PREFIX, xmpOf({ a: DC }, `${rights}<a:format>x</a:format>`));
  const tags = tagsOf((await transform(file, { metadata: 'copyright' })).data);
  expect([tags['XMP-dc:Rights'], tags['XMP-dc:Format']]).toEqual(['A & B', undefined]);
});

test.each([
  ['webp', 'XMP-dc:Rights', 'XMP-dc:Subject'],
  ['avif', 'XMP-dc:Rights', 'XMP-dc:Subject'],
  ['pdf', 'XMP-dc:Rights', 'XMP-dc:Subject'],
  ['tif', 'IPTC:CopyrightNotice', 'IPTC:Keywords'],
  ['png', 'IPTC:CopyrightNotice', 'IPTC:Keywords'],
])('IPTC finds a place in %s', async (format, rights, keywords) => {
  const file = tagged(await jpeg(), 'IPTC:CopyrightNotice=Café', 'IPTC:Keywords=sea', 'IPTC:Keywords=pier');
  const { data, warnings } = await transform(file, { format });
  expect([tagsOf(data), warnings]).toMatchObject([{ [rights]: 'Café', [keywords]: ['sea', 'pier'] }, []]);
});

test('PNG texts stay texts, become XMP elsewhere, or are named as lost', async () => {
  const texts = ['Copyright\0\xa9 Us', 'Comment\0Hello', 'parameters\0seed 7'].map((text) =>
    chunk('tEXt', latin1(text)),
  );
  const file = pngOf([1, 2, 3], ...texts);
  expect(tagsOf((await transform(file, {})).data)).toMatchObject({
    'PNG:Copyright': '© Us',
    'PNG:Parameters': 'seed 7',
  });
  const { bytes, losses } = await convert('a.png', file, { format: 'jpg' });
  expect(tagsOf(bytes)).toMatchObject({ 'XMP-dc:Rights': '© Us', 'File:Comment': 'Hello' });
  expect(losses).toEqual([{ code: 'metadata', detail: 'the text "parameters"' }]);
  expect((await convert('a.png', file, { format: 'bmp' })).codes).toEqual(['metadata']);
});

test('EXIF that is too large for JPEG loses its maker note, and nothing else', async () => {
  const photo = directory([entry(0x9003, ASCII, 20, 56), entry(0x927c, 7, 70_000, 76)]);
  const exif = tiffOf(
    directory([entry(0x8769, LONG, 1, 26)]),
    photo,
    latin1('2020:01:02 03:04:05\0'),
    Buffer.alloc(70_000, 7),
  );
  const { bytes, warnings } = await convert('a.png', pngOf([1, 2, 3], chunk('eXIf', exif)), { format: 'jpg' });
  expect(tagsOf(bytes)['ExifIFD:DateTimeOriginal']).toBe('2020:01:02 03:04:05');
  expect(warnings).toEqual([expect.stringContaining('maker note')]);
});

test('XMP that is too large for one segment goes on in extended XMP, named by its MD5', async () => {
  const description = 'A long caption. '.repeat(5000).trim();
  const { data } = await transform(tagged(pngOf([1, 2, 3]), `XMP:Description=${description}`, 'XMP:Rights=Us'), {
    format: 'jpg',
  });
  const tags = tagsOf(data);
  expect(tags).toMatchObject({ 'XMP-dc:Description': description, 'XMP-dc:Rights': 'Us' });
  const hash = crypto.createHash('md5');
  for (const { index: at } of data.toString('latin1').matchAll(/http:..ns.adobe.com.xmp.extension/g)) {
    hash.update(data.subarray(at + 75, at + data.readUInt16BE(at - 2) - 2));
  }
  expect(tags['XMP-xmpNote:HasExtendedXMP']).toBe(hash.digest('hex').toUpperCase());
  expect((await inspect(data, { metadata: true })).metadata?.copyright).toBe('Us');
});

test('a maker note keeps its offsets while tags around it grow, and loses its preview in a crop', async () => {
  const preview = await jpeg(24, 16, 5);
  // Canon's offsets count from the start of the block.
  const note = join(directory([entry(0x0095, ASCII, 8, 80)]), 'EF 50mm\0', preview);
  const main = directory([entry(0x010f, ASCII, 6, 38), entry(0x8769, LONG, 1, 44)]);
  const file = await withExif(tiffOf(main, latin1('Canon\0'), directory([entry(0x927c, 7, note.length, 62)]), note));
  const edit = { type: 'set-metadata', copyright: 'A long notice '.repeat(20) };
  const edited = (await transform(file, { procedures: [edit] })).data;
  const cropped = (await transform(file, { procedures: [edit, ...crop(0, 0, 16, 16)] })).data;
  expect([edited, cropped].map((each) => tagsOf(each)['Canon:LensModel'])).toEqual(['EF 50mm', 'EF 50mm']);
  expect([edited.includes(preview), cropped.includes(preview.subarray(-100))]).toEqual([true, false]);
});

test('sizes, density and orientation follow the pixels', async () => {
  const stated = ['ExifImageWidth=96', 'XMP-tiff:ImageWidth=96', 'XMP-tiff:XResolution=72', 'XMP-tiff:Orientation=6'];
  const file = tagged(await jpeg(), 'Orientation=6', ...stated);
  expect(
    tagsOf((await transform(file, { procedures: [{ type: 'scale', width: 32 }], density: 300 })).data),
  ).toMatchObject({
    'IFD0:Orientation': 1,
    'ExifIFD:ExifImageWidth': 32,
    'XMP-tiff:ImageWidth': 32,
    'XMP-tiff:XResolution': 300,
    'XMP-tiff:Orientation': 1,
  });
});

test('a PNG is turned by an orientation that only XMP states', async () => {
  const { data } = await transform(await jpeg(), { format: 'png' });
  expect(await inspect(tagged(data, 'XMP-tiff:Orientation=6'))).toMatchObject({ width: 64, height: 96 });
});

test('faces move with a turn and a crop, and one that is cut off goes with its name', async () => {
  const face = (name: string, x: number, y: number) =>
    `{Name=${name},Area={X=${x},Y=${y},W=0.1,H=0.2,Unit=normalized}}`;
  const regions = `RegionInfo={RegionList=[${face('Kept', 0.25, 0.25)},${face('Gone', 0.75, 0.5)}]}`;
  const file = tagged(await jpeg(), 'Orientation=6', regions);
  // Upright it is 64 x 96, with the first face at 48, 24.
  const { data } = await transform(file, { procedures: crop(32, 0, 32, 48) });
  const [only, ...others] = tagsOf(data, '-struct')['XMP-mwg-rs:RegionInfo'].RegionList;
  expect([only, others]).toMatchObject([{ Name: 'Kept', Area: { X: 0.5, Y: 0.5, W: 0.4, H: 0.2 } }, []]);
});

test("a panorama's place on its sphere follows a crop and a scale, and is given up in a turn", async () => {
  const area = {
    CroppedAreaImageWidthPixels: 96,
    CroppedAreaImageHeightPixels: 64,
    FullPanoWidthPixels: 400,
    CroppedAreaLeftPixels: 100,
  };
  const file = tagged(await jpeg(), ...Object.entries(area).map(([name, value]) => `XMP-GPano:${name}=${value}`));
  const tags = tagsOf(
    (await transform(file, { procedures: [...crop(20, 0, 60, 64), { type: 'scale', width: '50%' }] })).data,
  );
  expect(Object.keys(area).map((name) => tags[`XMP-GPano:${name}`])).toEqual([30, 32, 200, 60]);
  expect((await convert('a.jpg', file, { procedures: [{ type: 'rotate', angle: 90 }] })).codes).toEqual(['metadata']);
});

test.each(['jpg', 'tif', 'psd'])('a clipping path follows a crop into %s', async (format) => {
  const knot = (x: number, y: number) => join(be(2, 2), Buffer.alloc(24, be(4, y * 2 ** 24, x * 2 ** 24)));
  const file = await withResources(
    resource(2000, '\x03Cut', knot(0.75, 0.25)),
    resource(2999, '\0\0', latin1('\x03Cut')),
  );
  const { data } = await transform(file, { format, procedures: crop(48, 0, 48, 64) });
  expect([tagsOf(data)['Photoshop:ClippingPathName'], data.includes(knot(0.5, 0.25))]).toEqual(['Cut', true]);
  expect((await convert(`a.${format}`, data, { format: 'webp' })).codes).toEqual(['path']);
});

test('pixels that are not square keep their shape through a turn, or get a warning', async () => {
  const fax = pngOf([1, 2, 3], chunk('pHYs', be(4, 8031, 3858), [1]));
  const { data } = await transform(fax, { procedures: [{ type: 'rotate', angle: 90 }] });
  expect((await inspect(data)).density).toEqual({ x: 98, y: 204 });
  expect((await convert('a.png', fax, { format: 'webp' })).codes).toEqual(['pixel-shape']);
});

test('damage to metadata never fails a picture, nor lets a position through', async () => {
  const random = seeded(3);
  const whole = tagged(await jpeg(16, 16), 'GPSMapDatum=Secret', 'Artist=A', 'XMP:Rights=B', 'IPTC:By-line=C');
  const blocks = ['Exif\0\0', XMP_PREFIX, 'Photoshop 3.0\0'].map((prefix) => {
    const start = whole.indexOf(prefix);
    return [start + prefix.length, Math.min(start + 500, start + whole.readUInt16BE(start - 2) - 3)];
  });
  for (let round = 0; round < 150; round++) {
    const file = Buffer.from(whole);
    for (const [start, end] of blocks) file[random.integer(start, end)] = random.integer(0, 255);
    const { data } = await transform(file, { format: 'png', metadata: 'no-location' });
    expect([data.includes('Secret'), (await inspect(data, { metadata: true })).format]).toEqual([false, 'png']);
  }
});
