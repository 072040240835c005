// How time and memory grow with a batch, and what a queued job costs. Linux only, since it reads /proc.
//   node bench/scale.mjs growth [COUNT...]   10000 and 100000 unless given; TMPDIR=/dev/shm leaves the disk out
//   node bench/scale.mjs soak [COUNT]        resident memory over real conversions
//   node bench/scale.mjs queue [COUNT]       needs redis-server
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import os from 'node:os';
import path from 'node:path';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { run, transform } from '../dist/index.js';

const beside = (name) => fileURLToPath(new URL(name, import.meta.url));
const CLI = beside('../dist/cli.js');
const PHOTOS = beside('../examples/photos');
const FILES_PER_FOLDER = 1000;
const MICROSECONDS_PER_TICK = 10_000;

const photos = () => fs.readdirSync(PHOTOS).flatMap((name) => (name.endsWith('.jpg') ? path.join(PHOTOS, name) : []));
const shrunk = async (file, width, format) =>
  (await transform(file, { procedures: [{ type: 'scale', width }], format, metadata: 'none' })).data;

/** Hard links, so that a million files take no room. */
function fill(folder, count, pictures) {
  let originals = [];
  for (let index = 0; index < count; index++) {
    const sub = path.join(folder, String(Math.floor(index / FILES_PER_FOLDER)));
    const file = path.join(sub, `${index}.jpg`);
    if (index % FILES_PER_FOLDER === 0) {
      fs.mkdirSync(sub, { recursive: true });
      originals = [];
    }
    if (originals.length < pictures.length) fs.writeFileSync(file, pictures[originals.push(file) - 1]);
    else fs.linkSync(originals[index % originals.length], file);
  }
}

/** Processor time in microseconds: a process's own, and that of its children that have ended. */
function timesOf(pid) {
  const ticks = fs.readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ').at(-1).split(' ').slice(11, 15).map(Number);
  return { own: (ticks[0] + ticks[1]) * MICROSECONDS_PER_TICK, ended: (ticks[2] + ticks[3]) * MICROSECONDS_PER_TICK };
}

async function measure(cwd, args) {
  const before = timesOf('self').ended;
  const command = ['-r', beside('peak-memory.cjs'), CLI, 'convert', '--quiet', ...args];
  const child = spawn(process.execPath, command, { cwd, stdio: ['ignore', 'ignore', 'ignore', 'pipe'] });
  const [kilobytes, [status]] = await Promise.all([text(child.stdio[3]), once(child, 'close')]);
  if (status !== 0) throw new Error(`convert ${args.join(' ')} ended with ${status}`);
  return { microseconds: timesOf('self').ended - before, megabytes: Math.round(kilobytes / 1024) };
}

const GROWTH = {
  'dry run': '--dry-run',
  'dry run, every name collides': '--dry-run -n same -p remove-folder-structure',
  'first update': '--overwrite update',
  'update with nothing to do': '--overwrite update',
};

async function growth(folder, counts) {
  const tiny = await shrunk(photos()[0], 16, 'jpg');
  for (const count of counts.length > 0 ? counts : [10_000, 100_000]) {
    fill(path.join(folder, 'in'), count, [tiny]);
    for (const [name, args] of Object.entries(GROWTH)) {
      const { microseconds, megabytes } = await measure(folder, `in -o out --fit 8 ${args}`.split(' '));
      const each = Math.round(microseconds / count);
      console.log(`${count} files, ${name}: ${microseconds / 1e6} s of CPU, ${each} µs a file, ${megabytes} MB`);
    }
    for (const name of ['in', 'out']) fs.rmSync(path.join(folder, name), { recursive: true });
  }
}

async function soak(folder, [count = 20_000]) {
  const widths = [320, 480, 640, 800];
  const formats = ['jpg', 'png', 'jpg', 'webp'];
  const all = photos();
  const pictures = await Promise.all(widths.map((width, i) => shrunk(all[i % all.length], width, formats[i])));
  fill(path.join(folder, 'in'), count, pictures);
  let done = 0;
  const onResult = ({ output, error }) => {
    if (error) throw new Error(error.message);
    fs.rmSync(output);
    if (++done % (count / 10) === 0)
      console.log(`${done} files: ${Math.round(process.memoryUsage.rss() / 2 ** 20)} MB`);
  };
  const procedures = [{ type: 'scale', width: 200 }];
  const recipe = { inputs: [path.join(folder, 'in')], folder: path.join(folder, 'out'), procedures };
  await run(recipe, { onResult, keepResults: false });
}

async function freePort() {
  const server = net.createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return String(port);
}

async function start(program, args, stream, word) {
  const child = spawn(program, args);
  await new Promise((resolve, reject) => {
    child[stream].on('data', (data) => String(data).includes(word) && resolve());
    child.once('error', reject).once('exit', () => reject(new Error(`${program} did not start`)));
  });
  return child;
}

async function queue(folder, [count = 10_000]) {
  fill(path.join(folder, 'in'), count, [await shrunk(photos()[0], 16, 'jpg')]);
  const report = (who, microseconds) => console.log(`${who}: ${Math.round(microseconds / count)} µs of CPU a job`);
  const convert = async (...args) => (await measure(folder, ['in', '--fit', '8', ...args])).microseconds;
  report('a local run', await convert('-o', 'local'));
  report('an isolated run', await convert('-o', 'isolated', '--isolate'));
  const port = await freePort();
  const url = `redis://127.0.0.1:${port}`;
  const redis = await start('redis-server', ['--bind', '127.0.0.1', '--port', port, '--save', ''], 'stdout', 'Ready');
  try {
    const worker = await start(process.execPath, [CLI, 'worker', '--queue', url], 'stderr', 'working');
    try {
      report('the sender', await convert('-o', 'queued', '--queue', url));
      report('Redis', timesOf(redis.pid).own);
    } finally {
      const before = timesOf('self').ended;
      worker.kill();
      await once(worker, 'close');
      report('the worker and its child', timesOf('self').ended - before);
    }
  } finally {
    redis.kill();
  }
}

const [name, ...counts] = process.argv.slice(2);
const benchmark = { growth, soak, queue }[name];
if (!benchmark) throw new Error('name one of growth, soak and queue');
const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'pixmill-scale-'));
try {
  await benchmark(folder, counts.map(Number));
} finally {
  fs.rmSync(folder, { recursive: true, force: true });
}
