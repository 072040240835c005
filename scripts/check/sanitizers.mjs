// Stresses what threads share under TSan, then runs the tests with the addon under ASan and UBSan.
// node scripts/check/sanitizers.mjs [threads | TEST-FILTER...]
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { bundle } from '../setup/bundle.mjs';
import { root, run } from '../setup/steps.mjs';
import { installSystemPackages } from '../setup/system-packages.mjs';
import { buildSanitized, SANITIZED } from './sanitized-build.mjs';

const THREADED = [
  'core/batch_cache',
  'core/block_pool',
  'core/bytes',
  'core/error',
  'core/thread_pool',
  'engine/memory_budget',
  'strips/raster',
  'strips/relay',
  'strips/stage',
  'strips/strip_source',
];

/** These run other builds of the addon, or none. */
const LEFT_OUT = ['test/native/**', 'test/package/**'];

/** Not through CMake, whose sanitized builds bypass the block pool. */
function stressThreads() {
  const program = path.join(SANITIZED, 'thread_stress');
  const sources = ['test/hardening/thread_stress.cpp', ...THREADED.map((name) => `native/${name}.cpp`)];
  fs.mkdirSync(SANITIZED, { recursive: true });
  run('clang++', ['-std=c++20', '-O1', '-g1', '-fsanitize=thread', '-Inative', ...sources, '-o', program]);
  run(program, [], { env: { ...process.env, TSAN_OPTIONS: 'halt_on_error=1' } });
}

async function runTests(filters) {
  buildSanitized();
  await bundle();
  const runtime = `libclang_rt.asan-${process.arch === 'arm64' ? 'aarch64' : 'x86_64'}.so`;
  const reports = path.join(SANITIZED, 'reports');
  fs.rmSync(reports, { recursive: true, force: true });
  fs.mkdirSync(reports);
  const env = {
    ...process.env,
    PIXMILL_ADDON: path.join(SANITIZED, 'Release/pixmill.node'),
    LD_PRELOAD: execFileSync('clang', [`-print-file-name=${runtime}`], { encoding: 'utf8' }).trim(),
    NODE_OPTIONS: `--import=${pathToFileURL(path.join(root, 'test/hardening/preload-node-only.mjs'))}`,
    // Node frees little as it exits. The fuzzers look for leaks. A small quarantine lets tests see memory go.
    ASAN_OPTIONS: `detect_leaks=0:quarantine_size_mb=16:allocator_may_return_null=1:log_path=${reports}/asan`,
    UBSAN_OPTIONS: `print_stacktrace=1:log_path=${reports}/ubsan`,
  };
  // A report counts even when it comes from a child process that its test expects to fail.
  process.once('exit', () => {
    for (const name of fs.readdirSync(reports)) {
      console.error(fs.readFileSync(path.join(reports, name), 'utf8'));
      process.exitCode = 1;
    }
  });
  if (!fs.existsSync(path.join(root, 'examples/photos'))) {
    const script = "import('./scripts/setup/examples.mjs').then(({ makeExamples }) => makeExamples())";
    run(process.execPath, ['--eval', script], { env });
  }
  const excludes = LEFT_OUT.map((pattern) => `--exclude=${pattern}`);
  run(process.execPath, ['node_modules/vitest/vitest.mjs', 'run', ...excludes, ...filters], { env });
}

const filters = process.argv.slice(2);
installSystemPackages(['build', 'codecs', 'test', 'sanitizers']);
if (filters.length === 0 || filters[0] === 'threads') stressThreads();
if (filters[0] !== 'threads') await runTests(filters);
