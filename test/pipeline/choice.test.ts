import { expect, test } from 'vitest';
import { resize } from '../../lib/document/graph.js';
import { buildJob } from '../../lib/document/job-builder.js';
import type { Encoded } from '../../lib/engine/job.js';
import { Session } from '../../lib/engine/session.js';
import { runInEngine } from '../support/engine.js';
import { photo } from '../support/pictures.js';
import { encoded, JPEG, loaded, PNG } from './compare.js';

const SMALL = { width: 40, height: 30 };

test.each([
  ['CMYK JPEG', photo(80, 60).toColourspace('cmyk').jpeg(), 'lanczos3', JPEG],
  ['reads TIFF', photo(80, 60).tiff(), 'lanczos3', JPEG],
  ['"nearest"', photo(80, 60).png(), 'nearest', PNG],
  ['writes gif', photo(80, 60).png(), 'lanczos3', { format: 'gif' }],
] as const)('the reason for libvips mentions %s', async (reason, image, kernel, encoding) => {
  const result = await encoded(resize(await loaded(await image.toBuffer()), SMALL, kernel), encoding);
  expect(result).toMatchObject({ ...SMALL, pipeline: 'libvips', whyNotTuned: expect.stringContaining(reason) });
});

test('a picture of extreme shape goes through libvips', async () => {
  const line = await loaded(await photo(70_000, 1).png().toBuffer());
  const result = await encoded(resize(line, { width: 700, height: 1 }), PNG);
  expect(result).toMatchObject({ width: 700, whyNotTuned: expect.stringContaining('65,535') });
});

test.each(['jpeg', 'webp'])('a %s with a size goal gets the best quality that fits', async (format) => {
  const pixels = resize(await loaded(await photo(600, 450).jpeg({ quality: 95 }).toBuffer()), {
    width: 500,
    height: 375,
  });
  const wanted = await encoded(pixels, { format, options: { quality: 60 } });
  const fitted = await encoded(pixels, { format, options: { quality: 95 }, maxBytes: wanted.bytes });
  expect(fitted.pipeline).toBe(`jpeg-to-${format}`);
  expect(fitted.bytes).toBeLessThanOrEqual(wanted.bytes);
  expect(fitted.bytes).toBeGreaterThan(wanted.bytes * 0.95);
});

test('the path is chosen for each output of a job', async () => {
  const pages = [resize(await loaded(await photo(80, 60).jpeg().toBuffer()), SMALL)];
  const results = await runInEngine(['tiff', 'webp', 'gif', 'png'].map((format) => ({ pages, format })));
  expect(results.map(({ pipeline }) => pipeline)).toEqual(['libvips', 'jpeg-to-webp', 'libvips', 'jpeg-to-png']);
});

test.each(['jpeg', 'png'] as const)('a %s that is cut short fails every output', async (format) => {
  const whole = await photo(400, 300).toFormat(format).toBuffer();
  const pages = [resize(await loaded(whole.subarray(0, Math.floor(whole.length * 0.7))), SMALL)];
  const outcomes = await new Session().run(buildJob([JPEG, PNG].map((encoding) => ({ pages, ...encoding }))));
  expect(outcomes).toMatchObject([{ error: { code: 'truncated' } }, { error: { code: 'truncated' } }]);
});

test.each(['jpeg', 'png'] as const)('the bytes made from a %s never depend on idle threads', async (format) => {
  const source = await loaded(await photo(1500, 1000, { alpha: true }).toFormat(format).toBuffer());
  const job = buildJob([{ pages: [resize(source, { width: 1111, height: 741 })], ...JPEG }]);
  const session = new Session({ threads: 4 });
  const run = async () => (await session.run(job))[0] as Encoded;
  const alone = await run();
  const crowded = await Promise.all(Array.from({ length: 12 }, run));
  expect(alone).toMatchObject({ pipeline: `${format}-to-jpeg` });
  for (const { data } of crowded) expect(data?.equals(alone.data as Buffer)).toBe(true);
});
