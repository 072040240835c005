import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

/** The folder of pixmill's package.json, whether this code runs from lib/ or bundled in dist/. */
export function packageRoot(): string {
  const here = path.dirname(fileURLToPath(import.meta.url));
  const above = path.dirname(here);
  return fs.existsSync(path.join(above, 'package.json')) ? above : path.dirname(above);
}

export function packageVersion(): string {
  return JSON.parse(fs.readFileSync(path.join(packageRoot(), 'package.json'), 'utf8')).version;
}
