// Prints the milliseconds that one tool takes for one image, from memory to memory, with all cores at its disposal.
import fs from 'node:fs';
import os from 'node:os';
import Benchmark from 'benchmark';

const { tool, job, quality, file } = JSON.parse(process.argv[2]);
const { format, width, height } = job;
const bytes = fs.readFileSync(file);
const options = format === 'jpeg' ? { quality } : {};

async function converterOf(name) {
  if (name === 'pixmill') {
    const { transform } = await import('../dist/index.js');
    const procedures = [{ type: 'scale', mode: 'cover', width, height }];
    return async () => (await transform(bytes, { procedures, format, metadata: 'none', ...options })).data;
  }
  const { default: sharp } = await import('sharp');
  sharp.cache(false);
  sharp.concurrency(os.availableParallelism());
  return () => sharp(bytes).resize(width, height).toFormat(format, options).toBuffer();
}

const convert = await converterOf(tool);
const { length } = await convert();
new Benchmark({
  defer: true,
  maxTime: 2,
  fn: (deferred) => convert().then(() => deferred.resolve()),
  onComplete: ({ target }) => console.log(JSON.stringify({ milliseconds: target.stats.mean * 1000, bytes: length })),
}).run();
