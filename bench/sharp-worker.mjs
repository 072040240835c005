// One batch job with sharp at its best: a libuv thread for each core, one libvips thread for each image, no cache.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import sharp from 'sharp';
import { saveOptionsOf } from './jobs.mjs';
import { filtered, fromPixels, pixelsOf, scaled, withLogo } from './sharp-steps.mjs';

const { job, input, output, logoFile } = JSON.parse(process.argv[2]);
sharp.cache(false);
sharp.concurrency(job.count === 1 ? os.availableParallelism() : 1);
const logo = job.logo && (await pixelsOf(sharp(logoFile)));

function save(image, name, size) {
  if (job.keep) image.keepMetadata();
  if (job.deep) image.toColourspace('rgb16');
  if (job.inputs === 'grey-png') image.toColourspace('b-w');
  if (job.format === 'jpg' && job.inputs === 'graphics') image.flatten({ background: 'white' });
  const file = path.join(output, `${path.parse(name).name}-${size}.${job.format}`);
  return filtered(image, job).toFormat(job.format, saveOptionsOf(job)).toFile(file);
}

async function convert(name) {
  const [largest] = job.sizes;
  const image = await scaled(
    sharp(path.join(input, name), job.animated ? { animated: true } : { autoOrient: true }),
    job,
    largest,
  );
  if (job.sizes.length === 1) return save(logo ? await withLogo(image, logo) : image, name, largest);
  // Decoded once, as pixmill does it.
  const pixels = await pixelsOf(image);
  for (const size of job.sizes) await save(await scaled(fromPixels(pixels), job, size), name, size);
}

fs.mkdirSync(output, { recursive: true });
const names = fs.readdirSync(input).values();
await Promise.all(
  Array.from({ length: os.availableParallelism() + 1 }, async () => {
    for (const name of names) await convert(name);
  }),
);
