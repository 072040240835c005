// Runs libFuzzer on our own parsers: node scripts/check/fuzz.mjs [TARGET...] [--seconds N] [--seeds DIR]
import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { build } from 'esbuild';
import { root } from '../setup/steps.mjs';
import { installSystemPackages } from '../setup/system-packages.mjs';
import { buildSanitized, SANITIZED } from './sanitized-build.mjs';

const FUZZER = path.join(SANITIZED, 'Release/fuzz');
/** Inputs are small, so one that takes long or asks for much memory is a finding too. */
const LIMITS = ['-max_len=16384', '-timeout=10', '-malloc_limit_mb=300', '-rss_limit_mb=2048'];

async function seedWriter() {
  const outfile = path.join(SANITIZED, 'seeds.mjs');
  const options = { bundle: true, platform: 'node', format: 'esm', packages: 'external' };
  await build({ ...options, entryPoints: [path.join(root, 'test/fuzz/seeds.ts')], outfile });
  return (await import(pathToFileURL(outfile))).writeSeeds;
}

/** True when nothing was found. The corpus stays, so that the next run goes on from this one. */
function fuzz(target, corpus, { seconds, seeds }) {
  const log = `${corpus}.log`;
  const flags = [`--target=${target}`, `-max_total_time=${seconds}`, `-artifact_prefix=${corpus}-`, ...LIMITS];
  const { status } = spawnSync(FUZZER, [...flags, '-print_final_stats=1', corpus, ...seeds], {
    stdio: ['ignore', 'ignore', fs.openSync(log, 'w')],
    env: { UBSAN_OPTIONS: 'print_stacktrace=1', ...process.env },
  });
  const runs = fs.readFileSync(log, 'latin1').match(/number_of_executed_units: (\d+)/)?.[1] ?? 0;
  console.log(`${target}: ${runs} inputs, ${status === 0 ? 'nothing found' : `FAILED, see ${log}`}`);
  return status === 0;
}

const { values, positionals } = parseArgs({
  options: { seconds: { type: 'string', default: '120' }, seeds: { type: 'string', multiple: true, default: [] } },
  allowPositionals: true,
});
if (!/^[1-9]\d*$/.test(values.seconds)) {
  console.error('--seconds takes a whole number above 0.');
  process.exit(2);
}
installSystemPackages(['build', 'codecs', 'test', 'sanitizers']);
buildSanitized('fuzz');

const known = execFileSync(FUZZER, { encoding: 'utf8' }).trim().split('\n');
const unknown = positionals.find((target) => !known.includes(target));
if (unknown) {
  console.error(`There is no target "${unknown}". Choose from: ${known.join(', ')}.`);
  process.exit(2);
}
const writeSeeds = await seedWriter();
for (const target of positionals.length > 0 ? positionals : known) {
  const corpus = path.join(SANITIZED, 'corpus', target);
  fs.mkdirSync(corpus, { recursive: true });
  await writeSeeds(target, corpus);
  if (!fuzz(target, corpus, values)) process.exitCode = 1;
}
