import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

let root: string | undefined;

function findRoot(): string {
  // A bundler that makes CommonJS leaves import.meta empty.
  const file = import.meta.url ? fileURLToPath(import.meta.url) : __filename;
  // This code runs from dist/, from a folder of lib/, or from somebody's bundle.
  const own = ['../..', '../../..']
    .map((up) => path.resolve(file, up))
    .find((folder) => fs.existsSync(path.join(folder, 'dist/codec-worker.js')));
  return own ?? path.dirname(createRequire(file).resolve('pixmill/package.json'));
}

/** The folder of pixmill's package.json. */
export function packageRoot(): string {
  root ??= findRoot();
  return root;
}

/** Finds pixmill's own files and dependencies, wherever this code was bundled to. */
export function packageRequire(): NodeJS.Require {
  return createRequire(path.join(packageRoot(), 'package.json'));
}

export function packageVersion(): string {
  return packageRequire()('./package.json').version;
}
