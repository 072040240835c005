import { execFileSync } from 'node:child_process';
import { inspect } from 'pixmill';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { pngOf } from '../metadata/files.js';
import { chunk } from '../png/build-png.js';
import { render, subjectWith } from './render.js';

/** A bare EXIF block, written by ExifTool. */
function exifWith(tags) {
  const assignments = Object.entries(tags).map(([tag, value]) => `-${tag}=${value}`);
  return execFileSync('exiftool', ['-q', '-n', ...assignments, '-o', '-.exif']);
}

const metadataIn = async (exif) => (await inspect(pngOf([0, 0, 0], chunk('eXIf', exif)), { metadata: true })).metadata;

const PHOTO = {
  Make: 'NIKON CORPORATION',
  Model: 'NIKON D90',
  Artist: 'Café ©',
  ModifyDate: '2023:01:01 00:00:00',
  DateTimeOriginal: '2021:03:28 02:30:07',
  SubSecTimeOriginal: '25',
  OffsetTimeOriginal: '-03:30',
  ISO: 400,
  FNumber: 2.8,
  ExposureTime: 0.004,
  ExposureCompensation: -2 / 3,
};

afterEach(() => vi.unstubAllEnvs());

describe.each(['II', 'MM'])('in byte order %s', (ExifByteOrder) => {
  const exif = exifWith({ ...PHOTO, ExifByteOrder });

  it("gives the camera's clock, even at a time that the local zone skips", async () => {
    vi.stubEnv('TZ', 'Europe/Prague');
    expect(render('[capture date, %F %T.%f%z]', { header: { metadata: await metadataIn(exif) } }).name).toBe(
      '2021-03-28 02:30:07.250000-0330',
    );
  });

  it('reads text, integers and fractions', async () => {
    const text =
      '[camera] [exif, artist] [exif, ISO] f[exif, FNumber] [exif, ExposureTime] [exif, ExposureCompensation]';
    expect(render(text, { header: { metadata: await metadataIn(exif) } })).toMatchObject({
      name: 'NIKON D90 Café © 400 f2.8 1-250 -0.67',
      warnings: [],
    });
  });

  it('gives the right value or none from a cut block', async () => {
    const whole = (await metadataIn(exif)).tags;
    for (let length = 0; length < exif.length; length += 3) {
      expect(whole).toMatchObject((await metadataIn(exif.subarray(0, length))).tags);
    }
  });
});

it('adds the brand to a model that lacks it, and passes over a clock that was never set', async () => {
  const exif = exifWith({
    Make: 'OLYMPUS IMAGING CORP.',
    Model: 'E-M5',
    DateTimeOriginal: '0000:00:00 00:00:00',
    CreateDate: '2015:06:07 08:09:10',
  });
  expect(render('[camera] [capture date]', { header: { metadata: await metadataIn(exif) } }).name).toBe(
    'OLYMPUS E-M5 2015-06-07',
  );
});

it('falls back without EXIF, warning once or for each item', () => {
  const header = { modifiedMs: new Date(2019, 4, 6).getTime() };
  const { name, warnings, pattern } = render('[capture date]_[camera]_[exif, ISO, none]', { header });
  const itemWarnings = [];
  pattern.render(subjectWith({ header }));
  pattern.render(subjectWith({ header }), 'png', (message) => itemWarnings.push(message));
  expect(name).toBe('2019-05-06__none');
  expect(warnings).toEqual([
    expect.stringContaining('modification time'),
    expect.stringContaining('[camera] is empty'),
  ]);
  expect(itemWarnings).toEqual(warnings);
});
