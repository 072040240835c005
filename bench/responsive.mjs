// A site's responsive set, by pixmill and by Eleventy Image on sharp.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import sharp from 'sharp';
import { beside, timedNode } from './tools.mjs';

const WIDTHS = [400, 800, 1200, 1600];
/** The defaults of both tools. */
const QUALITIES = { avif: 50, webp: 80, jpeg: 80 };
const MOST_PHOTOS = 6;
/** Bytes are compared at equal PSNR, on a line between the results at these distances from each quality. */
const QUALITY_STEPS = [-8, 8];
/** Its version 7 needs Node 22. */
const RIVAL_VERSION = Number.parseInt(process.versions.node, 10) >= 22 ? '7.0.0' : '6.0.4';

/** It is no dependency of the project, so the first run installs it, on the sharp that the other jobs use. */
function installRival() {
  const home = beside(`../build/bench/eleventy-img-${RIVAL_VERSION}-sharp-${sharp.versions.sharp}`);
  if (fs.existsSync(path.join(home, 'node_modules/.package-lock.json'))) return home;
  const manifest = {
    dependencies: { '@11ty/eleventy-img': RIVAL_VERSION },
    overrides: { sharp: sharp.versions.sharp },
  };
  fs.mkdirSync(home, { recursive: true });
  fs.writeFileSync(path.join(home, 'package.json'), JSON.stringify(manifest));
  const shell = process.platform === 'win32';
  execFileSync('npm', ['install', '--ignore-scripts', '--no-audit', '--no-fund'], { cwd: home, shell, stdio: 'pipe' });
  return home;
}

function withPixmill(input, output, step = 0) {
  const exports = Object.entries(QUALITIES).map(([format, quality]) => ({ format, quality: quality + step }));
  const common = {
    folder: output,
    widths: WIDTHS,
    metadata: 'none',
    profile: 'srgb',
    manifest: `${output}-images.json`,
  };
  fs.writeFileSync(`${output}.json`, JSON.stringify({ inputs: [input], ...common, exports }));
  return timedNode([beside('../dist/cli.js'), 'run', `${output}.json`]);
}

function withEleventy(input, output) {
  const argument = JSON.stringify({ home: installRival(), input, output, widths: WIDTHS, qualities: QUALITIES });
  const threads = String(Math.max(4, os.availableParallelism()));
  return timedNode([beside('rivals/eleventy-image.mjs'), argument], { UV_THREADPOOL_SIZE: threads });
}

const samplesOf = (image) => image.toColourspace('srgb').removeAlpha().raw().toBuffer({ resolveWithObject: true });

/** For each format: its bytes, and the mean PSNR against a Lanczos resize of the whole decoded picture. */
async function scoresOf(output, sources, references) {
  const scores = {};
  for (const name of fs.readdirSync(output)) {
    const { data, info } = await samplesOf(sharp(path.join(output, name)));
    const index = Number.parseInt(name, 10);
    const key = `${index} ${info.width}x${info.height}`;
    const exact = { width: info.width, height: info.height, fit: 'fill', fastShrinkOnLoad: false };
    references[key] ??= (await samplesOf(sharp(sources[index], { autoOrient: true }).resize(exact))).data;
    const squares = references[key].reduce((sum, level, at) => sum + (level - data[at]) ** 2, 0);
    const format = path.extname(name).slice(1);
    const { files = 0, bytes = 0, psnr = 0 } = scores[format] ?? {};
    const own = 10 * Math.log10((255 ** 2 * data.length) / Math.max(1, squares));
    const size = fs.statSync(path.join(output, name)).size;
    scores[format] = { files: files + 1, bytes: bytes + size, psnr: (psnr * files + own) / (files + 1) };
  }
  return scores;
}

/** Bytes grow about exponentially with PSNR. `points` are in rising order. */
function bytesAt(psnr, [low, middle, high]) {
  const [from, to] = psnr < middle.psnr ? [low, middle] : [middle, high];
  return from.bytes * (to.bytes / from.bytes) ** ((psnr - from.psnr) / (to.psnr - from.psnr));
}

async function measureIn(folder, sources, runs) {
  const input = path.join(folder, 'input');
  fs.mkdirSync(input);
  for (const [index, source] of sources.entries()) fs.copyFileSync(source, path.join(input, `${index}.jpg`));
  const fresh = (name) => {
    fs.rmSync(path.join(folder, name), { recursive: true, force: true });
    return path.join(folder, name);
  };
  const times = [[], []];
  for (let run = 0; run < runs; run++) {
    times[0].push(await withPixmill(input, fresh('pixmill')));
    times[1].push(await withEleventy(input, fresh('eleventy')));
  }
  for (const step of QUALITY_STEPS) await withPixmill(input, fresh(`step${step}`), step);

  const references = {};
  const scores = [];
  for (const name of ['pixmill', 'eleventy', ...QUALITY_STEPS.map((step) => `step${step}`)])
    scores.push(await scoresOf(path.join(folder, name), sources, references));
  const [ours, theirs, lower, higher] = scores;
  const formats = Object.keys(QUALITIES).map((format) => {
    const rival = theirs[format];
    if (rival.files !== ours[format].files) throw new Error(`the two tools wrote different sets of ${format} files`);
    const atEqualPsnr = bytesAt(rival.psnr, [lower[format], ours[format], higher[format]]);
    return { format, pixmill: ours[format], rival, atEqualPsnr };
  });
  const [pixmill, rival] = times.map((list) => list.toSorted((a, b) => a.seconds - b.seconds)[list.length >> 1]);
  return { photos: sources.length, pixmill, rival, formats };
}

export async function measureResponsive({ pictures, runs }) {
  installRival();
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'pixmill-bench-'));
  try {
    return await measureIn(folder, (await pictures.files('photos')).slice(0, MOST_PHOTOS), runs);
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}

export function reportOnResponsive({ photos, pixmill, rival, formats }) {
  const cost = ({ seconds, megabytes }) => `${seconds.toFixed(2)} s and ${Math.round(megabytes)} MB`;
  const cell = ({ files, bytes, psnr }) => `${files} files, ${Math.round(bytes / 1000)} kB, ${psnr.toFixed(2)} dB`;
  return [
    `A responsive set of ${photos} photos, as AVIF, WebP and JPEG at widths of ${WIDTHS.join(', ')}, takes pixmill ${cost(pixmill)}`,
    `and Eleventy Image ${RIVAL_VERSION} ${cost(rival)}: ${(rival.seconds / pixmill.seconds).toFixed(2)} times as fast.`,
    '',
    '| Format | pixmill | Eleventy Image | Bytes at equal PSNR |',
    '|---|---|---|---|',
    ...formats.map(
      (row) =>
        `| ${row.format} | ${cell(row.pixmill)} | ${cell(row.rival)} | ${(row.atEqualPsnr / row.rival.bytes).toFixed(2)} |`,
    ),
  ].join('\n');
}
