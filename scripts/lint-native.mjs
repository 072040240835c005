// Checks C++ with clang-format and clang-tidy: all of it, or the files named. With --format it rewrites the layout.
import { execFile, execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { parseArgs, promisify } from 'node:util';
import { root, run } from './setup/steps.mjs';

// From version 21 on it skips system headers, which makes it five times as fast.
const CLANG_TIDY = process.env.CLANG_TIDY ?? 'clang-tidy-22';
// The flags are GCC's, and libstdc++ 12's stable_sort calls a function that it has itself deprecated.
const EXTRA_ARGS = ['--extra-arg=-Wno-unknown-warning-option', '--extra-arg=-Wno-deprecated-declarations'];

const { values, positionals } = parseArgs({ allowPositionals: true, options: { format: { type: 'boolean' } } });
const listing = ['ls-files', '--cached', '--others', '--exclude-standard', '*.cpp', '*.h'];
const named = positionals.length > 0 ? positionals : execFileSync('git', listing, { cwd: root }).toString().split('\n');
const files = named
  .filter(Boolean)
  .map((file) => path.resolve(root, file))
  .filter(fs.existsSync);

run('clang-format', [...(values.format ? ['-i'] : ['--dry-run', '--Werror']), ...files]);

// clang cannot read GCC's precompiled header, and without it a missing #include shows.
function writeCompileCommands() {
  const commands = fs.readFileSync(path.join(root, 'build/compile_commands.json'), 'utf8');
  fs.mkdirSync(path.join(root, 'build/lint'), { recursive: true });
  const portable = commands.replaceAll(/ -fpch-preprocess| -include \S+cmake_pch\.hxx/g, '');
  fs.writeFileSync(path.join(root, 'build/lint/compile_commands.json'), portable);
}

async function tidyEach(queue) {
  for (let file = queue.shift(); file; file = queue.shift()) {
    const args = ['-p', 'build/lint', '--quiet', ...EXTRA_ARGS, file];
    await promisify(execFile)(CLANG_TIDY, args, { cwd: root, maxBuffer: 1 << 26 }).catch((error) => {
      console.error(error.stdout || error.message);
      process.exitCode = 1;
    });
  }
}

if (!values.format) {
  writeCompileCommands();
  const queue = files.filter((file) => file.endsWith('.cpp'));
  await Promise.all(Array.from({ length: os.availableParallelism() }, () => tidyEach(queue)));
}
