import { execFileSync } from 'node:child_process';
import { transform } from 'pixmill';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { magick } from '../formats/simple/oracle.js';
import { ASCII, directory, entry, LONG, SHORT, tiffOf } from '../hardening/build-tiff.js';
import { chunk, chunksOf } from '../png/build-png.js';
import { be, join, le } from '../support/binary.js';
import { photo } from '../support/pictures.js';
import { box, convert, jpeg, latin1, pngOf, tagged, tagsOf, withSegment, XMP_PREFIX, xmpOf } from './files.js';

const HALF = [{ type: 'scale', width: '50%' }];
const POSITION = '+48.8577+002.2950/';
const FRAMES = Buffer.alloc(3000, 'frame');
const VIDEO = join(
  box('ftyp', 'mp42\0\0\0\0'),
  box('moov', box('udta', box('\xa9xyz', POSITION))),
  box('mdat', FRAMES),
);
const pixelsOf = (file: Buffer) => sharp(file).raw().toBuffer();

const motionPhoto = async () =>
  join(tagged(await jpeg(), 'MicroVideo=1', `MicroVideoOffset=${VIDEO.length}`, 'GPSLatitude=48'), VIDEO);

/** A photo and its gain map, each with a position of its own, listed in an MPF segment. */
async function ultraHdr() {
  const hdrgm = xmpOf({ hdrgm: 'http://ns.adobe.com/hdr-gain-map/1.0/' }, '<hdrgm:Version>1.0</hdrgm:Version>');
  const [main, map] = [await jpeg(), await jpeg(24, 16, 2)].map((file) =>
    withSegment(tagged(file, 'GPSLatitude=48'), 0xe1, XMP_PREFIX, hdrgm),
  );
  const index = (size: number) => {
    const entries = join(le(4, 0x030000, size, 0, 0), le(4, 0, map.length, size - 10, 0));
    return tiffOf(directory([entry(0xb001, LONG, 1, 2), entry(0xb002, 7, 32, 38)]), entries);
  };
  const size = withSegment(main, 0xe2, 'MPF\0', index(0)).length;
  return { file: join(withSegment(main, 0xe2, 'MPF\0', index(size)), map), map };
}

const tiffWith = (...more: Buffer[]) => {
  const fields = [256, 2, 257, 2, 258, 8, 262, 1, 273, 200, 279, 4];
  const entries = fields.flatMap((tag, i) => (i % 2 ? [] : [entry(tag, SHORT, 1, fields[i + 1])]));
  return Buffer.concat([tiffOf(directory([...entries, ...more]))], 204);
};

const LOSSES: [code: string, name: string, make: () => Promise<Buffer> | Buffer][] = [
  ['video', 'a.jpg', motionPhoto],
  ['gain-map', 'a.jpg', async () => (await ultraHdr()).file],
  ['trailer', 'a.jpg', async () => join(await jpeg(), 'PK\x03\x04 an archive')],
  ['trailer', 'a.png', () => join(pngOf([1, 2, 3]), 'more')],
  ['unknown-block', 'a.jpg', async () => withSegment(await jpeg(), 0xe9, Buffer.alloc(9000, 'depth'))],
  ['unknown-block', 'a.png', () => pngOf([1, 2, 3], chunk('prIV', [1]))],
  ['unknown-block', 'a.tif', () => tiffWith(entry(65000, ASCII, 2, 65))],
  ['document-part', 'a.tif', () => tiffWith(entry(37724, 7, 4, 1))],
  ['lossless', 'a.webp', () => photo(8, 8).webp({ lossless: true }).toBuffer()],
  ['maker-data', 'a.tga', () => magick(pngOf([1, 2, 3]), '-set comment Hello tga:-')],
  ['credentials', 'a.jpg', async () => withSegment(await jpeg(), 0xeb, 'JP\0\x01jumb')],
  ['high-dynamic-range', 'a.png', () => pngOf([1, 2, 3], chunk('cICP', [9, 16, 0, 1]))],
  ['icon-size', 'a.ico', () => magick(pngOf([1, 2, 3]), '-resize 32x32 -define icon:auto-resize=32,16 ico:-')],
];

describe.each(LOSSES)('%s in %s', (code, name, make) => {
  test('is a warning where an edit loses it, and in place a refusal that force lifts', async () => {
    const file = await make();
    const { codes, warnings } = await convert(name, file, { procedures: HALF });
    expect([codes, warnings]).toEqual([[code], [expect.stringMatching(/^not kept: /)]]);

    const refused = await convert(name, file, { procedures: HALF, inPlace: true });
    expect(refused.error).toMatchObject({ code: 'input-protected', message: expect.stringContaining('`force`') });
    expect(refused.bytes).toEqual(file);
    expect(await convert(name, file, { procedures: HALF, inPlace: true, force: true })).toMatchObject({
      codes: [code],
    });
  });

  test('stays where nothing is changed', async () => {
    const file = await make();
    const { status, bytes, warnings } = await convert(name, file, { inPlace: true });
    expect([status, bytes.equals(file), warnings]).toEqual(['written', true, []]);
  });
});

test('a loss belongs to the export that has it', async () => {
  const file = await motionPhoto();
  const exports = [{ inPlace: true }, { besideInput: true, format: 'webp' }];
  expect(await convert('a.jpg', file, { inPlace: true, exports })).toMatchObject({ status: 'written', warnings: [] });
});

test('what the recipe asks for is no loss', async () => {
  const deep = await photo(8, 8).toColourspace('rgb16').png().toBuffer();
  expect((await convert('a.png', deep, { format: 'jpg' })).warnings).toEqual([]);
  const unknown = pngOf([1, 2, 3], chunk('prIV', [1]));
  expect((await convert('a.png', unknown, { metadata: 'none', inPlace: true })).warnings).toEqual([]);
  expect((await convert('a.png', unknown, { metadata: 'no-location', inPlace: true })).status).toBe('failed');
});

test('a misnamed file is not replaced by a format that holds less', async () => {
  const deep = await photo(8, 8).toColourspace('rgb16').png().toBuffer();
  expect((await convert('a.jpg', deep, { format: 'jpg', inPlace: true })).error?.message).toMatch(/16 bits/);
});

test('a chunk that is safe to copy, and a small segment, outlast an edit', async () => {
  const png = await convert('a.png', pngOf([1, 2, 3], chunk('prIv', [7])), { procedures: HALF });
  expect([chunksOf(png.bytes).find(({ type }) => type === 'prIv')?.data, png.warnings]).toEqual([be(1, 7), []]);
  const jpg = await convert('a.jpg', withSegment(await jpeg(), 0xe9, 'settings'), { procedures: HALF });
  expect([jpg.bytes.includes('settings'), jpg.warnings]).toEqual([true, []]);
});

test('no-location keeps a video, and takes the position out of it too', async () => {
  const file = await motionPhoto();
  const { bytes, warnings } = await convert('a.jpg', file, { metadata: 'no-location', inPlace: true });
  const tags = tagsOf(bytes);
  expect([warnings, tags['GPS:GPSLatitude'], bytes.includes(POSITION)]).toEqual([[], undefined, false]);
  const video = bytes.subarray(-tags['XMP-GCamera:MicroVideoOffset']);
  expect([video.toString('latin1', 4, 8), video.includes(FRAMES)]).toEqual(['ftyp', true]);
  expect(await pixelsOf(bytes)).toEqual(await pixelsOf(file));
});

test('no-location keeps a gain map where the index says, without its own position', async () => {
  const { file, map } = await ultraHdr();
  const { bytes } = await convert('a.jpg', file, { metadata: 'no-location', density: 300 });
  const kept = execFileSync('exiftool', ['-b', '-MPImage2', '-'], { input: bytes });
  expect(await pixelsOf(kept)).toEqual(await pixelsOf(map));
  for (const picture of [bytes, kept]) {
    const tags = tagsOf(picture);
    expect([tags['GPS:GPSLatitude'], tags['XMP-hdrgm:Version']]).toEqual([undefined, 1]);
  }
});

test('a photo that loses its video no longer claims one', async () => {
  const { bytes } = await convert('a.jpg', await motionPhoto(), { procedures: HALF });
  expect(tagsOf(bytes)).not.toHaveProperty('XMP-GCamera:MicroVideo');
});

test.each([
  ['a.jpg', async () => withSegment(await photo(96, 64).jpeg({ quality: 10 }).toBuffer(), 0xfe, 'Secret')],
  ['a.jpg', async () => join(await photo(96, 64).jpeg({ quality: 10 }).toBuffer(), 'a Secret trailer')],
  ['a.png', () => pngOf([1, 2, 3], chunk('tEXt', latin1('Comment\0Secret')))],
  ['a.gif', () => magick(pngOf([1, 2, 3]), '-set comment Secret gif:-')],
  ['a.ppm', () => latin1('P6\n#Secret\n1 1\n255\nabc')],
])('a copy of %s for keepSmaller holds nothing that the policy removes', async (name, make) => {
  const options = name === 'a.jpg' ? { quality: 95 } : {};
  const { bytes, status } = await convert(name, await make(), { metadata: 'none', keepSmaller: true, ...options });
  expect([status, bytes.includes('Secret')]).toEqual(['written', false]);
});

test('damage is told also where the coded data is only copied', async () => {
  const whole = await jpeg(200, 200);
  const cut = join(whole.subarray(0, whole.length >> 1), whole.subarray(-2));
  await expect(transform(cut, { format: 'pdf' })).rejects.toMatchObject({ code: 'corrupt' });
  expect((await convert('a.jpg', join(cut, VIDEO))).error?.code).toBe('corrupt');
});

test('bytes that an arithmetic decoder leaves over get a warning', async () => {
  const whole = execFileSync('jpegtran', ['-arithmetic'], { input: await jpeg() });
  const padded = join(whole.subarray(0, -2), Buffer.alloc(500, 0x55), whole.subarray(-2));
  expect((await transform(padded, { format: 'png' })).warnings).toEqual([expect.stringContaining('stray bytes')]);
  expect((await transform(whole, { format: 'png' })).warnings).toEqual([]);
});

test.each([false, true])('in place, only a lossy JPEG XL is compressed with loss unasked (alpha %s)', async (alpha) => {
  const source = await photo(40, 24, { alpha }).png().toBuffer();
  const [exact, lossy] = await Promise.all(
    [true, false].map((lossless) => transform(source, { format: 'jxl', lossless })),
  );
  expect((await convert('a.jxl', exact.data, { inPlace: true })).error?.code).toBe('input-protected');
  expect((await convert('a.jxl', exact.data, { inPlace: true, lossless: true })).warnings).toEqual([]);
  expect((await convert('a.jxl', lossy.data, { inPlace: true })).warnings).toEqual([]);
});

test('the comments of a PNM stay, and stay comments', async () => {
  const file = latin1('P6\n# One\n#Two\n1 1\n255\nabc');
  expect((await convert('a.ppm', file, { inPlace: true })).bytes.toString()).toBe('P6\n# One\n# Two\n1 1\n255\nabc');
});
