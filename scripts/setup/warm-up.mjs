// Runs one small batch with dist/command.js, and saves the code that V8 compiled for it beside that file.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import os from 'node:os';
import path from 'node:path';
import { Script } from 'node:vm';

const url = new URL('../../dist/command.js', import.meta.url);
const script = new Script(fs.readFileSync(url, 'latin1'), { filename: 'pixmill/dist/command.js' });

const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'pixmill-'));
const recipe = {
  inputs: ['.'],
  procedures: [{ type: 'scale', width: 2 }],
  exports: [{ folder: 'out', format: 'png' }],
};
fs.writeFileSync(path.join(folder, 'dot.pbm'), 'P1 1 1 0\n');
fs.writeFileSync(path.join(folder, 'recipe.json'), JSON.stringify({ version: 1, ...recipe }));
process.argv.splice(2, Infinity, 'run', path.join(folder, 'recipe.json'));
try {
  await script.runInThisContext()(createRequire(url), { url: url.href }, (specifier) => import(specifier));
} finally {
  fs.rmSync(folder, { recursive: true });
}
const binary = `${process.platform}-${process.arch}-${process.version}-${fs.statSync(process.execPath).size}`;
fs.writeFileSync(new URL(`${url}.${binary}.cache`), script.createCachedData());
