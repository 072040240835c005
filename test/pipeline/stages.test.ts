import fs from 'node:fs';
import path from 'node:path';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { crop, load, operation, orient, resize } from '../../lib/document/graph.js';
import { buildJob } from '../../lib/document/job-builder.js';
import type { Encoded, SourceSpec } from '../../lib/engine/job.js';
import { Session } from '../../lib/engine/session.js';
import { openInEngine, runInEngine } from '../support/engine.js';
import { scratchFolder } from '../support/files.js';
import { photo } from '../support/pictures.js';
import { encoded, JPEG, loaded, PNG } from './compare.js';

const SMALL = { width: 40, height: 30 };

const stagesOf = async (pixels, encoding, settings = {}) => (await encoded(pixels, encoding, settings)).stages;
const source = await loaded(await photo(80, 60).jpeg().toBuffer());

test('a libvips call is one stage among the others', async () => {
  const turned = operation('rotate', SMALL, [resize(source, SMALL)], {
    angle: 5,
    x: 0,
    y: 0,
    interpolation: 'bilinear',
  });
  expect(await encoded(operation('blur', SMALL, [turned], { x: 1, y: 1 }), JPEG)).toMatchObject({
    stages: ['decode jpeg', 'resize', 'rgb', 'rotate (libvips)', 'blur', 'flatten', 'encode jpeg'],
    pipeline: 'libvips',
    whyNotTuned: expect.stringContaining('rotate'),
  });
});

test('crops, turns and a resize are one stage, and a JPEG stays in YCbCr', async () => {
  const pixels = orient(resize(crop(source, { x: 2, y: 2, width: 70, height: 50 }), SMALL), 6);
  const sharpened = operation('sharpen', pixels, [pixels], { sigma: 1, amount: 1, threshold: 0 });
  expect(await stagesOf(sharpened, JPEG)).toEqual(['decode jpeg', 'crop+resize+turn', 'sharpen', 'encode jpeg']);
});

test('a picture of extreme shape is resized by libvips', async () => {
  const line = await loaded(await photo(70_000, 1).png().toBuffer());
  expect(await stagesOf(resize(line, { width: 700, height: 1 }), PNG)).toContain('resize (libvips)');
});

test.runIf(process.platform === 'linux')('a file is read once, whatever its exports are', async () => {
  const file = path.join(scratchFolder(), 'noise.jpg');
  const noise = { type: 'gaussian', mean: 128, sigma: 60 } as const;
  await sharp({ create: { width: 1200, height: 900, channels: 3, background: 'grey', noise } })
    .jpeg({ quality: 95 })
    .toFile(file);
  const document = await openInEngine(file);
  const whole = load(document.source as SourceSpec, document);
  const blurred = (width: number) => {
    const pixels = resize(whole, { width, height: width });
    return operation('blur', pixels, [pixels], { x: 1, y: 1 });
  };
  const outputs = [
    { pages: [blurred(64)], format: 'jpeg' },
    { pages: [blurred(48)], format: 'avif', options: { effort: 0 } },
    { pages: [resize(whole, SMALL, 'nearest')], format: 'gif' },
    { pages: [crop(whole, { x: 0, y: 880, width: 20, height: 20 })], format: 'tiff' },
  ];
  const bytesRead = () => Number(/rchar: (\d+)/.exec(fs.readFileSync('/proc/self/io', 'utf8'))?.[1]);
  await runInEngine(outputs);
  const before = bytesRead();
  await runInEngine(outputs);
  const reads = (bytesRead() - before) / fs.statSync(file).size;
  expect(reads).toBeGreaterThan(0.9);
  expect(reads).toBeLessThan(1.5);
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
