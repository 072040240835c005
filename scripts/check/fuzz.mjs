// Runs libFuzzer on our own parsers and encoders: node scripts/check/fuzz.mjs [TARGET...] [--seconds N] [--seeds DIR]
// With --brief it replays the seeds and tries a few mutations from a fixed random seed, which is what CI does.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { build } from 'esbuild';
import { root } from '../setup/steps.mjs';
import { installSystemPackages } from '../setup/system-packages.mjs';
import { buildFuzzer } from './sanitized-build.mjs';

/** Inputs are small, so one that takes long or asks for much memory is a finding too. */
const LIMITS = ['-max_len=16384', '-timeout=30', '-malloc_limit_mb=300', '-rss_limit_mb=2048'];
/** libFuzzer runs every seed before it looks at these limits. */
const BRIEFLY = ['-seed=1', '-runs=5000', '-max_total_time=4'];

async function seedWriter(folder) {
  const outfile = path.join(folder, 'seeds.mjs');
  const options = { bundle: true, platform: 'node', format: 'esm', packages: 'external' };
  await build({ ...options, entryPoints: [path.join(root, 'test/fuzz/seeds.ts')], outfile });
  return (await import(pathToFileURL(outfile))).writeSeeds;
}

/** True when nothing was found. */
async function fuzz(program, target, corpus, { brief, seconds, seeds }) {
  const log = `${corpus}.log`;
  const length = brief ? BRIEFLY : [`-max_total_time=${seconds}`];
  const flags = [`--target=${target}`, ...length, `-artifact_prefix=${corpus}-`, ...LIMITS];
  const fuzzer = spawn(program, [...flags, '-print_final_stats=1', corpus, ...seeds], {
    stdio: ['ignore', 'ignore', fs.openSync(log, 'w')],
    env: { UBSAN_OPTIONS: 'print_stacktrace=1', ...process.env },
  });
  const [status] = await once(fuzzer, 'close');
  const report = fs.readFileSync(log, 'latin1');
  const runs = report.match(/number_of_executed_units: (\d+)/)?.[1] ?? 0;
  console.log(`${target}: ${runs} inputs, ${status === 0 ? 'nothing found' : `FAILED, see ${log}`}`);
  if (status !== 0) console.error(report.slice(report.search(/^.*(ERROR|runtime error|terminate)/m)).slice(0, 3000));
  return status === 0;
}

const { values, positionals } = parseArgs({
  options: {
    brief: { type: 'boolean' },
    seconds: { type: 'string', default: '120' },
    seeds: { type: 'string', multiple: true, default: [] },
  },
  allowPositionals: true,
});
if (!/^[1-9]\d*$/.test(values.seconds)) {
  console.error('--seconds takes a whole number above 0.');
  process.exit(2);
}
installSystemPackages(['build', 'codecs', 'test', 'sanitizers']);
const folder = buildFuzzer({ optimised: !values.brief });
const program = path.join(folder, 'Release/fuzz');

const known = execFileSync(program, { encoding: 'utf8' }).trim().split('\n');
const unknown = positionals.find((target) => !known.includes(target));
if (unknown) {
  console.error(`There is no target "${unknown}". Choose from: ${known.join(', ')}.`);
  process.exit(2);
}
const writeSeeds = await seedWriter(folder);
const waiting = positionals.length > 0 ? positionals : known;

async function fuzzInTurn() {
  for (let target = waiting.shift(); target; target = waiting.shift()) {
    // A long run goes on from the last one's corpus; a brief one always starts from the same.
    const corpus = path.join(folder, 'corpus', target);
    if (values.brief) fs.rmSync(corpus, { recursive: true, force: true });
    fs.mkdirSync(corpus, { recursive: true });
    await writeSeeds(target, corpus);
    if (!(await fuzz(program, target, corpus, values))) process.exitCode = 1;
  }
}

await Promise.all(Array.from({ length: os.availableParallelism() }, fuzzInTurn));
