import sharp from 'sharp';
import { expect, test } from 'vitest';
import { orient } from '../../lib/document/graph.js';
import type { Encoding } from '../../lib/engine/job.js';
import { runInEngine } from '../support/engine.js';
import { cjpeg, djpeg, pictureOf, scanStart, tool } from './files.js';

const TURNS = [
  '',
  '-flip horizontal',
  '-rotate 180',
  '-flip vertical',
  '-transpose',
  '-rotate 90',
  '-transverse',
  '-rotate 270',
];

async function saved(bytes: Buffer, orientations: number[] = [], encoding: Partial<Encoding> = {}) {
  const pages = [orientations.reduce((pixels, orientation) => orient(pixels, orientation), await pictureOf(bytes))];
  const [output] = await runInEngine([{ pages, format: 'jpeg', metadataSource: { bytes }, ...encoding }]);
  return { ...output, data: output.data as Buffer };
}

const turned = (file: Buffer, orientation: number) => tool('jpegtran', `-perfect ${TURNS[orientation - 1]}`, file);

test.each(['-sample 2x2', '-sample 2x1 -progressive', '-grayscale -restart 1', '-rgb', '-arithmetic -quality 100'])(
  'every turn of %s has the pixels that jpegtran gives',
  async (kind) => {
    const file = cjpeg(kind, 96, 48);
    for (let orientation = 1; orientation <= 8; orientation++) {
      const { data, pipeline } = await saved(file, [orientation]);
      expect(pipeline).toBe('lossless-jpeg');
      expect(djpeg(data).equals(djpeg(turned(file, orientation)))).toBe(true);
    }
  },
);

test("the file's own orientation comes before further turns, and its tag is reset", async () => {
  const file = cjpeg('', 96, 48);
  const { data } = await saved(tool('exiftool', '-n -Orientation=6 -', file), [2, 8]);
  expect(djpeg(data).equals(djpeg(turned(turned(turned(file, 6), 2), 8)))).toBe(true);
  expect((await sharp(data).metadata()).orientation ?? 1).toBe(1);
});

test('a partial MCU may stay at the right or the bottom, and nowhere else', async () => {
  const file = cjpeg('', 101, 48);
  for (let orientation = 1; orientation <= 8; orientation++) {
    const { data, pipeline } = await saved(file, [orientation]);
    expect(pipeline === 'lossless-jpeg').toBe([1, 4, 5, 6].includes(orientation));
    if (pipeline === 'lossless-jpeg') expect(djpeg(data).equals(djpeg(turned(file, orientation)))).toBe(true);
  }
});

test.each(['-restart 1', '-progressive'])('a change of metadata keeps the bytes of a %s picture', async (kind) => {
  const file = cjpeg(kind);
  const tagged = tool('exiftool', '-Artist=secret -XMP:Title=secret -Comment=secret -', file);
  for (const input of [Buffer.concat([tagged, Buffer.from('secret')]), tagged.subarray(0, -2)]) {
    const { data } = await saved(input, [], { metadata: 'none', density: { x: 300, y: 300 } });
    expect(data.includes('secret')).toBe(false);
    expect(data.subarray(scanStart(data)).equals(file.subarray(scanStart(file)))).toBe(true);
    expect((await sharp(data).metadata()).density).toBe(300);
  }
});

test('a stated option or a change of colours recompresses', async () => {
  const file = await sharp(cjpeg('')).withIccProfile('p3').toBuffer();
  const options = [{ quality: 80 }, { subsampling: '4:2:0' }, { progressive: false }].map((one) => ({ options: one }));
  for (const encoding of [...options, { profile: 'srgb' } as const]) {
    expect((await saved(file, [], encoding)).pipeline).not.toBe('lossless-jpeg');
  }
  const kept = await saved(file);
  expect(kept.pipeline).toBe('lossless-jpeg');
  expect((await sharp(kept.data).metadata()).icc).toEqual((await sharp(file).metadata()).icc);
});

test.each([1, 6])('a cut file is not passed on, at orientation %i', async (orientation) => {
  await expect(saved(cjpeg('', 96, 48).subarray(0, -50), [orientation])).rejects.toMatchObject({ code: 'truncated' });
});
