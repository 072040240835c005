// One responsive set with Eleventy Image as its guide sets it up, every picture at once.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import os from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';

const { home, input, output, widths, qualities } = JSON.parse(process.argv[2]);
const entry = createRequire(path.join(home, 'package.json')).resolve('@11ty/eleventy-img');
const { default: image } = await import(pathToFileURL(entry));
image.concurrency = Math.max(image.concurrency ?? 0, os.availableParallelism());

const options = {
  widths,
  formats: ['avif', 'webp', 'jpeg'],
  outputDir: output,
  // Otherwise it leaves out a picture's own width where that is near a listed one.
  minimumThreshold: 1,
  useCache: false,
  fixOrientation: true,
  filenameFormat: (_id, source, width, format) => `${path.parse(source).name}-${width}.${format}`,
  sharpAvifOptions: { quality: qualities.avif },
  sharpWebpOptions: { quality: qualities.webp },
  sharpJpegOptions: { quality: qualities.jpeg },
};
await Promise.all(fs.readdirSync(input).map((name) => image(path.join(input, name), options)));
