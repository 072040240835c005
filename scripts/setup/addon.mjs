import fs from 'node:fs';
import { createRequire } from 'node:module';
import os from 'node:os';
import path from 'node:path';
import { root, run } from './steps.mjs';

/** Builds `<folder>/Release/pixmill.node`. `definitions` are CMake cache entries, read when the folder is new. */
export function buildAddon({ folder = 'build', definitions = {}, target } = {}) {
  const buildFolder = path.resolve(root, folder);
  if (!fs.existsSync(path.join(buildFolder, 'CMakeFiles/cmake.verify_globs'))) {
    const entries = Object.entries({ PIXMILL_WERROR: process.env.CI ? 'ON' : 'OFF', ...definitions });
    const cmakeJs = createRequire(import.meta.url).resolve('cmake-js/bin/cmake-js');
    const flags = entries.map(([key, value]) => `--CD${key}=${value}`);
    run(process.execPath, [cmakeJs, 'configure', '--log-level=warn', '--out', buildFolder, ...flags]);
  }
  const jobs = process.env.CMAKE_BUILD_PARALLEL_LEVEL ?? String(os.availableParallelism());
  const only = target ? ['--target', target] : [];
  run('cmake', ['--build', buildFolder, '--config', 'Release', '--parallel', jobs, ...only]);
}
