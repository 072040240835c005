import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { transform } from 'pixmill';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { jpeg, runIn } from '../support/batch.js';
import { folderWith } from '../support/files.js';
import { difference, photo, rgbaOf } from '../support/pictures.js';

const TAGS = {
  'EXIF:Model': 'Box',
  'EXIF:Copyright': 'ExifOwner',
  'EXIF:GPSLatitude': '48.5',
  'XMP:Rights': 'XmpOwner',
  'XMP:Title': 'XmpTitle',
  'XMP:City': 'XmpTown',
  'XMP:GPSLongitude': '11.5',
  'IPTC:CopyrightNotice': 'IptcOwner',
  'IPTC:Keywords': 'IptcWord',
  'IPTC:City': 'IptcTown',
};
const isLocation = (tag: string) => /GPS|City/.test(tag);
const KEPT = {
  all: () => true,
  'no-location': (tag: string) => !isLocation(tag),
  copyright: (tag: string) => /Copyright|Rights/.test(tag),
  none: () => false,
};

test('each policy applies to EXIF, XMP and IPTC alike, as exiftool reads them', async () => {
  const folder = folderWith({ 'in/a.jpg': await jpeg(), 'thumb.jpg': await jpeg(16, 16, 2) });
  const settings = Object.entries(TAGS).map(([tag, value]) => `-${tag}=${value}`);
  const density = [
    '-JFIF:XResolution=600',
    '-JFIF:YResolution=600',
    '-JFIF:ResolutionUnit=inches',
    '-EXIF:XResolution=600',
    '-EXIF:YResolution=600',
  ];
  execFileSync('exiftool', ['-overwrite_original', ...settings, ...density, '-ThumbnailImage<=thumb.jpg', 'in/a.jpg'], {
    cwd: folder,
  });
  const exports = Object.keys(KEPT).flatMap((metadata) =>
    ['jpg', 'png', 'webp'].map((format) => ({ format, metadata, name: metadata })),
  );
  const { out } = await runIn(folder, { exports, procedures: [{ type: 'scale', width: 24 }] });

  const files = JSON.parse(execFileSync('exiftool', ['-json', '-G', '-a', out]).toString());
  expect(files).toHaveLength(exports.length);
  for (const file of files) {
    const { name: policy, ext } = path.parse(file.SourceFile);
    const held = Object.keys(TAGS).filter((tag) => ext === '.jpg' || !tag.startsWith('IPTC'));
    expect(
      held.filter((tag) => tag in file),
      file.SourceFile,
    ).toEqual(held.filter(KEPT[policy]));
    expect(file['EXIF:ThumbnailImage']).toBeUndefined();
    if (ext !== '.webp') expect((await sharp(file.SourceFile).metadata()).density).toBe(600);
    if (policy !== 'all') expect(fs.readFileSync(file.SourceFile, 'latin1')).not.toContain('Town');
  }
});

describe('a colour profile', async () => {
  const original = await photo(64, 48).png().toBuffer();
  const inP3 = await sharp(original).withIccProfile('p3').png().toBuffer();
  const psnrOf = async (bytes: Uint8Array, expected: Uint8Array) =>
    difference(await rgbaOf(bytes), await rgbaOf(expected)).psnr;

  test('is kept with untouched pixels, also without metadata', async () => {
    const { data } = await transform(inP3, { format: 'tiff', metadata: 'none' });
    expect((await sharp(data).metadata()).icc).toEqual((await sharp(inP3).metadata()).icc);
    expect(await psnrOf(data, inP3)).toBe(Number.POSITIVE_INFINITY);
  });

  test.each([{ profile: 'srgb' }, { format: 'bmp' }])('is converted, not dropped, with %j', async (options) => {
    const { data } = await transform((await transform(inP3, options)).data, { format: 'png', profile: 'srgb' });
    expect(await psnrOf(inP3, original)).toBeLessThan(38);
    expect(await psnrOf(data, original)).toBeGreaterThan(45);
  });

  test('for CMYK stays in JPEG, and becomes sRGB in PNG', async () => {
    const cmyk = await sharp(original).withIccProfile('cmyk').jpeg({ quality: 98 }).toBuffer();
    const { data } = await transform(cmyk, { procedures: [{ type: 'scale', width: 32 }] });
    expect(await sharp(data).metadata()).toMatchObject({ space: 'cmyk', hasProfile: true });
    expect(
      await psnrOf((await transform(cmyk, { format: 'png' })).data, await sharp(cmyk).png().toBuffer()),
    ).toBeGreaterThan(33);
  });
});
