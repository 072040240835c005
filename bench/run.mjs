import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { parseArgs } from 'node:util';
import sharp from 'sharp';
import { chartOf } from './chart.mjs';
import { ALL_JOBS, EVERYDAY_JOBS, MAIN_JOBS, REAL_LIFE_JOBS, SINGLE_JOBS } from './jobs.mjs';
import { measureBatch, measureSingle } from './measure.mjs';
import { Pictures } from './pictures.mjs';
import { reportOn, speedUpOf } from './report.mjs';
import { measureResponsive, reportOnResponsive } from './responsive.mjs';
import { beside, installedOthers } from './tools.mjs';

const GROUPS = { main: MAIN_JOBS, everyday: EVERYDAY_JOBS, 'real-life': REAL_LIFE_JOBS, single: SINGLE_JOBS };
/** The one job whose rival is not sharp itself. */
const RESPONSIVE = 'responsive';
const HELP = `Compares pixmill with sharp, and with vipsthumbnail and ImageMagick where they are installed.

  npm run bench -- [JOB...] [options]

  --photos FOLDER    Your own JPEG files, in place of generated ones
  --graphics FOLDER  Your own PNG files
  --runs N           Runs of each job, of which the median counts (3)
  --only-sharp       Leave the other tools out
  --write            Put each job's latest figures for these pictures into docs/performance.md and its chart

Jobs: ${ALL_JOBS.map(({ name }) => name).join(', ')}, and ${RESPONSIVE} beside Eleventy Image, which it installs
Groups of jobs: ${Object.keys(GROUPS).join(', ')}`;

function jobsNamed(name) {
  const jobs = Object.hasOwn(GROUPS, name) ? GROUPS[name] : ALL_JOBS.filter((job) => job.name === name);
  if (jobs.length === 0) throw new Error(`there is no job "${name}"; --help lists them`);
  return jobs;
}

async function describe(files, kind, isGiven) {
  const sizes = await Promise.all(files.map((file) => sharp(file).metadata()));
  const megapixels = sizes.reduce((sum, { width, height }) => sum + width * height, 0) / files.length / 1e6;
  const megabytes = files.reduce((sum, file) => sum + fs.statSync(file).size, 0) / files.length / 1e6;
  return `${files.length} ${isGiven ? '' : 'generated '}${kind} (on average ${megapixels.toFixed(1)} megapixels and ${megabytes.toFixed(1)} MB)`;
}

async function setUpOf(pictures, others, runs) {
  const doctor = execFileSync(process.execPath, [beside('../dist/cli.js'), 'doctor', '--json'], { encoding: 'utf8' });
  const tools = [{ name: 'sharp', version: sharp.versions.sharp }, ...others];
  const sets = ['photos', 'graphics'].map(async (set) => describe(await pictures.files(set), set, pictures.given[set]));
  return [
    `Machine: ${os.availableParallelism()} cores of ${os.cpus()[0]?.model.trim()} (${JSON.parse(doctor).simd}), ${os.type()}, Node ${process.versions.node}.`,
    `Beside: ${tools.map(({ name, version }) => `${name} ${version}`).join(', ')}.`,
    `Pictures: ${(await Promise.all(sets)).join(' and ')}.`,
    `Runs of each batch: ${runs}.`,
  ].join('\n');
}

function figuresOf({ [RESPONSIVE]: responsive, ...results }, setUp) {
  const first = Object.keys(results).length > 0 ? reportOn(results, setUp) : setUp;
  return responsive ? `${first}\n\n### A responsive set\n\n${reportOnResponsive(responsive)}` : first;
}

function writeDocs(results, setUp) {
  const missing = ALL_JOBS.filter((job) => !results[job.name]).map(({ name }) => name);
  if (missing.length > 0) throw new Error(`the page needs figures for ${missing.join(', ')} too; run those as well`);
  const page = beside('../docs/performance.md');
  const figures = /(?<=<!-- figures: [^\n]*-->\n).*?(?=<!-- end of figures -->)/s;
  fs.writeFileSync(
    page,
    fs.readFileSync(page, 'utf8').replace(figures, () => `\n${figuresOf(results, setUp)}\n\n`),
  );
  fs.writeFileSync(beside('../docs/images/speed.svg'), chartOf(results));
}

async function main() {
  const text = { type: 'string' };
  const flag = { type: 'boolean' };
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      photos: text,
      graphics: text,
      runs: { ...text, default: '3' },
      'only-sharp': flag,
      write: flag,
      help: flag,
    },
  });
  if (values.help) return console.log(HELP);
  const runs = Number(values.runs);
  if (!Number.isInteger(runs) || runs < 1) throw new Error('--runs takes a whole number of 1 or more');
  const jobs = positionals.length > 0 ? positionals.filter((name) => name !== RESPONSIVE).flatMap(jobsNamed) : ALL_JOBS;
  const isResponsive = positionals.includes(RESPONSIVE) || (positionals.length === 0 && !values['only-sharp']);

  sharp.cache(false);
  const pictures = new Pictures(beside('../build/bench'), values);
  const others = values['only-sharp'] ? [] : installedOthers();
  fs.mkdirSync(pictures.folder, { recursive: true });
  const latestFile = path.join(pictures.folder, 'latest.json');
  const latest = fs.existsSync(latestFile) ? JSON.parse(fs.readFileSync(latestFile, 'utf8')) : {};
  const results = {};
  for (const job of jobs) {
    const measure = SINGLE_JOBS.includes(job) ? measureSingle : measureBatch;
    results[job.name] = await measure(job, { pictures, runs, others });
    console.error(`${job.name}: ${speedUpOf(results[job.name]).toFixed(2)}x sharp`);
    fs.writeFileSync(latestFile, JSON.stringify(Object.assign(latest, results)));
  }
  if (isResponsive) {
    results[RESPONSIVE] = await measureResponsive({ pictures, runs });
    fs.writeFileSync(latestFile, JSON.stringify(Object.assign(latest, results)));
  }
  const setUp = await setUpOf(pictures, others, runs);
  console.log(figuresOf(results, setUp));
  if (values.write) writeDocs(latest, setUp);
}

await main().catch((error) => {
  console.error(`error: ${error.message}`);
  process.exitCode = 1;
});
