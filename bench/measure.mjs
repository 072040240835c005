// Runs one job with each tool, and checks what they wrote.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import sharp from 'sharp';
import { MAIN_JOBS, QUALITY } from './jobs.mjs';
import { filtered, fromPixels, pixelsOf, scaled, withLogo } from './sharp-steps.mjs';
import * as tools from './tools.mjs';

const FILES_COMPARED = 4;
/** Past this, no difference is visible, and an identical picture would count as infinite. */
const MOST_DECIBELS = 50;
const FLOOR_SIZE = 8;

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const medianOf = (runs) => ({
  seconds: median(runs.map((run) => run.seconds)),
  megabytes: median(runs.map((run) => run.megabytes)),
});

function bytesIn(folder, expectedFiles) {
  const names = fs.readdirSync(folder);
  if (names.length !== expectedFiles) throw new Error(`${folder} holds ${names.length} files, not ${expectedFiles}`);
  return names.reduce((sum, name) => sum + fs.statSync(path.join(folder, name)).size, 0);
}

const shown = (image) => pixelsOf(image.flatten({ background: 'white' }).toColourspace('srgb'));

/** Against a Lanczos resize of the whole decoded picture, at the size that the tool chose. */
async function psnrOf(file, whole, { job, logoFile }) {
  const got = await shown(sharp(file));
  const resized = await scaled(fromPixels(whole), job, 1);
  resized.resize(got.raw.width, got.raw.height, { fit: job.cover ? 'cover' : 'fill', withoutEnlargement: false });
  const exact = job.logo ? await withLogo(resized, { input: logoFile }) : filtered(resized, job, true);
  const wanted = await shown(fromPixels(await pixelsOf(exact)));
  let squares = 0;
  for (let i = 0; i < wanted.input.length; i++) squares += (wanted.input[i] - got.input[i]) ** 2;
  return Math.min(MOST_DECIBELS, 10 * Math.log10((255 ** 2 * wanted.input.length) / squares));
}

async function meanPsnrs(sources, outputs, setting) {
  const { sizes, format, count } = setting.job;
  const compared = sources.slice(0, Math.min(count, FILES_COMPARED));
  const means = outputs.map(() => 0);
  for (const [index, source] of compared.entries()) {
    const whole = await pixelsOf(sharp(source, { autoOrient: true }));
    const name = `${index}-${sizes[index % sizes.length]}.${format}`;
    const scores = await Promise.all(outputs.map((output) => psnrOf(path.join(output, name), whole, setting)));
    for (const [side, score] of scores.entries()) means[side] += score / compared.length;
  }
  return means;
}

async function measureIn(folder, job, { pictures, runs, others }) {
  const sources = await pictures.files(job.inputs);
  const input = path.join(folder, 'input');
  fs.mkdirSync(input);
  for (let i = 0; i < job.count; i++) {
    fs.copyFileSync(sources[i % sources.length], path.join(input, i + path.extname(sources[i % sources.length])));
  }
  const setting = { job, input, logoFile: (await pictures.files('logo'))[0] };
  const once = (name, tool, changes = {}) => {
    const output = path.join(folder, name);
    fs.rmSync(output, { recursive: true, force: true });
    return tool({ ...setting, output, job: { ...job, ...changes } });
  };

  const isMain = MAIN_JOBS.includes(job);
  const times = { pixmill: [], sharp: [], floor: [] };
  for (let run = 0; run < (job.runs ?? runs); run++) {
    times.pixmill.push(await once('pixmill', tools.pixmill));
    times.sharp.push(await once('sharp', tools.sharp));
    if (isMain) times.floor.push(await once('floor', tools.pixmill, { sizes: [FLOOR_SIZE], logo: false }));
  }
  const outputs = ['pixmill', 'sharp'].map((name) => path.join(folder, name));
  const psnrs = job.huge ? [] : await meanPsnrs(sources, outputs, setting);
  const [ours, theirs] = [times.pixmill, times.sharp].map((list, side) => ({
    ...medianOf(list),
    bytes: bytesIn(outputs[side], job.count * job.sizes.length),
    psnr: psnrs[side],
  }));

  const result = { pixmill: ours, sharp: theirs, floor: isMain ? medianOf(times.floor) : undefined, others: {} };
  for (const { name, run } of isMain && !job.logo && job.sizes.length === 1 ? others : []) {
    result.others[name] = { ...(await once(name, run)), bytes: bytesIn(path.join(folder, name), job.count) };
  }
  return result;
}

export async function measureBatch(job, settings) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'pixmill-bench-'));
  try {
    return await measureIn(folder, job, settings);
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}

export async function measureSingle(job, { pictures }) {
  const [file] = await pictures.files(job.name);
  const run = (tool) => {
    const args = [tools.beside('single-worker.mjs'), JSON.stringify({ tool, job, quality: QUALITY, file })];
    const { milliseconds, bytes } = JSON.parse(execFileSync(process.execPath, args, { encoding: 'utf8' }));
    return { seconds: milliseconds / 1000, bytes };
  };
  return { pixmill: run('pixmill'), sharp: run('sharp') };
}
