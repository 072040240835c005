import sharp from 'sharp';
import { expect, test } from 'vitest';
import { raw, solid } from '../../lib/document/graph.js';
import { transform } from '../../lib/index.js';
import { openInEngine, runInEngine } from '../support/engine.js';
import { seeded } from '../support/seeded.js';
import { cjpeg, djpeg, marker, patchwork, psnr, tool } from './files.js';

function pixelsOf(width: number, height: number) {
  return {
    width,
    height,
    channels: 3,
    depth: 8,
    data: patchwork(width, height).subarray(-width * height * 3),
  } as const;
}

async function encoded(pixels: Parameters<typeof raw>[0], options = {}) {
  return (await runInEngine([{ pages: [raw(pixels)], format: 'jpeg', options }]))[0].data as Buffer;
}

const settings = [1, 30, 80, 95, 100].flatMap((quality) => ['4:2:0', '4:4:4'].map((mode) => [quality, mode] as const));

test.each(settings)('quality %i at %s is no larger and no worse than sharp', async (quality, subsampling) => {
  const pixels = pixelsOf(403, 301);
  const ours = await encoded(pixels, { quality, subsampling });
  const image = sharp(pixels.data, { raw: { width: 403, height: 301, channels: 3 } });
  const theirs = await image.jpeg({ quality, chromaSubsampling: subsampling }).toBuffer();
  // sharp leaves out the 18 bytes of the JFIF segment.
  expect(ours.length).toBeLessThan(theirs.length * 1.002 + 18);
  expect(psnr(djpeg(ours), pixels.data)).toBeGreaterThan(psnr(djpeg(theirs), pixels.data) - 0.1);
});

test.each([
  ['4:2:0', '2x2'],
  ['4:2:2', '2x1'],
  ['4:4:4', '1x1'],
])('%s is as good as libjpeg-turbo at any size, progressive or not', async (subsampling, factors) => {
  const random = seeded(4);
  for (const most of [1, 9, 20, 33, 300]) {
    const pixels = pixelsOf(random.integer(1, most), random.integer(1, most));
    const theirs = djpeg(cjpeg(`-quality 90 -sample ${factors}`, pixels.width, pixels.height));
    for (const progressive of [false, true]) {
      const file = await encoded(pixels, { quality: 90, subsampling, progressive });
      expect((await openInEngine(file)).header.details).toEqual({ progressive, subsampling });
      expect(psnr(djpeg(file), pixels.data)).toBeGreaterThan(Math.min(40, psnr(theirs, pixels.data)) - 1);
    }
  }
});

test('a picture with more symbols than are held takes its tables from its top', async () => {
  const [width, height] = [4400, 4200];
  const random = seeded(5);
  const data = new Uint8Array(width * height).map((_, i) => random.next() * (i < width * 4100 ? 64 : 256));
  const file = await encoded({ width, height, channels: 1, depth: 8, data }, { quality: 100 });
  expect(psnr(djpeg(file).subarray(-width * 400), data.subarray(-width * 400))).toBeGreaterThan(55);
});

test.each([false, true])('CMYK stays CMYK, with its density; progressive %s', async (progressive) => {
  const input = tool('convert', 'ppm:- -colorspace CMYK -units PixelsPerInch -density 300 jpg:-', patchwork(60, 40));
  const { data } = await transform(input, { format: 'jpeg', quality: 98, metadata: 'none', progressive });
  expect(String(tool('identify', '-format %[colorspace]/%x jpg:-', data))).toBe('CMYK/300');
  expect(psnr(tool('convert', 'jpg:- cmyk:-', data), tool('convert', 'jpg:- cmyk:-', input))).toBeGreaterThan(40);
});

test('EXIF, XMP, IPTC and a profile of several segments are carried over', async () => {
  const { icc } = await sharp(await sharp(cjpeg('')).withIccProfile('p3').toBuffer()).metadata();
  const profile = Buffer.concat([icc, Buffer.alloc(150_000, 7)]);
  profile.writeUInt32BE(profile.length);
  const large = await encoded({ ...pixelsOf(40, 30), profile });
  const tagged = tool('exiftool', '-EXIF:Artist=one -XMP:Title=two -IPTC:Keywords=three -', large);
  const { data } = await transform(tagged, { format: 'jpeg', quality: 70 });
  expect(String(tool('exiftool', '-s3 -EXIF:Artist -XMP:Title -IPTC:Keywords -', data))).toBe('one\ntwo\nthree\n');
  expect(tool('exiftool', '-b -ICC_Profile -', data).equals(profile)).toBe(true);
  expect(data.indexOf(marker(0xe0))).toBe(2);
});

test('a side past 65500 pixels is refused with the way out', async () => {
  const save = (width: number) =>
    runInEngine([{ pages: [solid({ width, height: 2 }, [9, 9, 9, 255])], format: 'jpeg' }]);
  await expect(save(65501)).rejects.toMatchObject({
    code: 'limit-exceeded',
    message: expect.stringMatching(/65500.*scale it down/),
  });
  expect(djpeg((await save(65500))[0].data)).toHaveLength(65500 * 2 * 3);
});
