// How each tool is asked to do a job. Each function does it once, and gives the seconds and, for Node, the megabytes.
import { spawn, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { QUALITY, saveOptionsOf } from './jobs.mjs';

const CORES = os.availableParallelism();
export const beside = (name) => fileURLToPath(new URL(name, import.meta.url));

function timed(program, args, options = {}) {
  return new Promise((resolve, reject) => {
    const start = performance.now();
    const env = { ...process.env, ...options.env };
    const child = spawn(program, args, { cwd: options.cwd, env, stdio: ['ignore', 'ignore', 'pipe', 'pipe'] });
    const said = { 2: '', 3: '' };
    for (const descriptor of [2, 3]) child.stdio[descriptor].on('data', (text) => (said[descriptor] += text));
    child.on('error', reject).on('close', (status) => {
      if (status !== 0) reject(new Error(`${program} ${args.slice(0, 4).join(' ')} failed: ${said[2].trim()}`));
      resolve({ seconds: (performance.now() - start) / 1000, megabytes: Number(said[3]) / 1024 });
    });
  });
}

export const timedNode = (args, env) =>
  timed(process.execPath, ['--require', beside('peak-memory.cjs'), ...args], { env });

const FILTERS = {
  levels: { before: { type: 'levels', inputLow: 8, inputHigh: 221 } },
  sharpen: { after: { type: 'sharpen', sigma: 1, amount: 0.7 } },
  blur: { after: { type: 'blur', sigma: 8 } },
};

function proceduresOf(job, size, logoFile) {
  const share = `${job.crop * 100}%`;
  const { before, after } = FILTERS[job.filter] ?? {};
  return [
    before,
    job.crop && { type: 'crop', width: share, height: share, anchor: 'center' },
    { type: 'scale', mode: job.cover ? 'cover' : 'fit', width: size, height: size, enlarge: false },
    after,
    job.logo && { type: 'insert-foreground', file: logoFile, anchor: 'bottom-right' },
  ].filter(Boolean);
}

export function pixmill({ job, input, output, logoFile }) {
  const exports = job.sizes.map((size) => ({
    folder: output,
    format: job.format,
    name: `[image name]-${size}`,
    ...saveOptionsOf(job),
    ...(!job.keep && { metadata: 'none', profile: 'srgb' }),
    procedures: proceduresOf(job, size, logoFile),
  }));
  fs.writeFileSync(`${output}.json`, JSON.stringify({ version: 1, inputs: [input], exports }));
  return timedNode([beside('../dist/cli.js'), 'run', `${output}.json`]);
}

export function sharp(setting) {
  return timedNode([beside('sharp-worker.mjs'), JSON.stringify(setting)], { UV_THREADPOOL_SIZE: String(CORES) });
}

/** These programs work through their files one by one, so each core gets a process and a share of the files. */
async function onEveryCore([program, ...args], { input, output }, env) {
  fs.mkdirSync(output, { recursive: true });
  const names = fs.readdirSync(input);
  const each = Math.ceil(names.length / CORES);
  const shares = Array.from({ length: Math.ceil(names.length / each) }, (_, i) =>
    names.slice(i * each, (i + 1) * each),
  );
  const runs = await Promise.all(shares.map((share) => timed(program, [...args, ...share], { cwd: input, env })));
  return { seconds: Math.max(...runs.map(({ seconds }) => seconds)) };
}

function vipsthumbnail(setting) {
  const { format, sizes } = setting.job;
  const options = { jpg: `Q=${QUALITY},optimize_coding,strip`, webp: `Q=${QUALITY},strip`, png: 'strip' }[format];
  const pattern = path.join(setting.output, `%s.${format}[${options}]`);
  return onEveryCore(['vipsthumbnail', '--size', `${sizes[0]}x${sizes[0]}>`, '-o', pattern], setting, {
    VIPS_CONCURRENCY: '1',
  });
}

function imageMagick(setting, command) {
  const { format, sizes } = setting.job;
  const box = `${sizes[0]}x${sizes[0]}`;
  const reading = ['-define', `jpeg:size=${box}`, '-auto-orient', '-filter', 'Lanczos', '-resize', `${box}>`];
  const lossy = format === 'png' ? [] : ['-quality', String(QUALITY), '-sampling-factor', '4:2:0'];
  const writing = ['-strip', ...lossy, '-format', format, '-path', setting.output];
  return onEveryCore([...command, ...reading, ...writing], setting, { MAGICK_THREAD_LIMIT: '1' });
}

function versionOf([program, ...args], flag) {
  const { stdout } = spawnSync(program, [...args, flag], { encoding: 'utf8' });
  return stdout?.match(/\d+\.\d+\.\d+/)?.[0];
}

/** The command-line tools that are installed. They are given only the jobs that one command can do. */
export function installedOthers() {
  const mogrify = [['magick', 'mogrify'], ['mogrify']].find((command) => versionOf(command, '-version'));
  return [
    { name: 'vipsthumbnail', version: versionOf(['vipsthumbnail'], '--vips-version'), run: vipsthumbnail },
    { name: 'ImageMagick', version: mogrify && versionOf(mogrify, '-version'), run: (to) => imageMagick(to, mogrify) },
  ].filter(({ version }) => version);
}
