import sharp from 'sharp';
import { expect, test } from 'vitest';
import { newLayer } from '../../lib/document/document.js';
import { resize, reuse, solid } from '../../lib/document/graph.js';
import { buildJob } from '../../lib/document/job-builder.js';
import { render } from '../../lib/document/render.js';
import { openInEngine, runInEngine } from '../support/engine.js';
import { difference, photo, pixelAt, rgbaOf } from '../support/pictures.js';

const small = { width: 60, height: 40 };

test.each(['jpeg', 'png', 'webp', 'gif', 'tiff', 'avif'] as const)('%s loads, scales and saves', async (format) => {
  const input = await photo(120, 80).toFormat(format, { quality: 90, effort: 1 }).toBuffer();
  const document = await openInEngine(input);
  const pages = [resize(render(document), small)];
  const [output] = await runInEngine([{ pages, format, options: { quality: 90, effort: 1 } }]);
  const expected = await rgbaOf(await sharp(input).resize(small).png().toBuffer());
  expect(document.header.format).toBe(format);
  expect(difference(await rgbaOf(output.data), expected).psnr).toBeGreaterThan(30);
});

test('equal nodes of several outputs become one', async () => {
  const document = await openInEngine(await photo(120, 80).png().toBuffer());
  const job = buildJob(['png', 'jpeg'].map((format) => ({ format, pages: [resize(render(document), small)] })));
  expect(job.nodes.map((node) => node.op)).toEqual(['load', 'resize']);
});

test('a layer blends over its own rectangle only', async () => {
  const document = await openInEngine(await photo(120, 80).png().toBuffer());
  const [plain] = await runInEngine([{ pages: [render(document)], format: 'png' }]);
  document.layers.unshift({ ...newLayer('Red', reuse(solid(small, [255, 0, 0, 255])), 100, 70), opacity: 0.5 });
  const [blended] = await runInEngine([{ pages: [render(document)], format: 'png' }]);
  const [before, after] = [await rgbaOf(plain.data), await rgbaOf(blended.data)];
  expect(pixelAt(after, 99, 69)).toEqual(pixelAt(before, 99, 69));
  expect(Math.abs(pixelAt(after, 100, 70)[1] - pixelAt(before, 100, 70)[1] / 2)).toBeLessThanOrEqual(1.5);
  expect(blended.channels).toBe(3);
});
