import fs from 'node:fs';
import path from 'node:path';
import { root, run } from '../setup/steps.mjs';

const ENTRIES = ['index.d.ts', 'sharp/index.d.ts', 'sharp/register.d.ts'];
const RELATIVE_IMPORT = /(?:from |import ?\(?)['"](\.[^'"]*)\.js['"]/g;

/** tsc declares every module, but users meet only those that the entries' types lead to. */
function removeUnreachable(folder) {
  const reached = new Set(ENTRIES.map((entry) => path.join(folder, entry)));
  for (const file of reached) {
    const code = fs.readFileSync(file, 'utf8').replaceAll(/\/\*\*.*?\*\//gs, '');
    for (const [, name] of code.matchAll(RELATIVE_IMPORT)) reached.add(path.resolve(file, '..', `${name}.d.ts`));
  }
  for (const name of fs.readdirSync(folder, { recursive: true })) {
    const file = path.join(folder, name);
    if (name.endsWith('.d.ts') && !reached.has(file)) fs.rmSync(file);
  }
}

export function emitDeclarations() {
  run(process.execPath, [path.join(root, 'node_modules/typescript/bin/tsc'), '--project', 'tsconfig.json']);
  removeUnreachable(path.join(root, 'dist/types'));
  // Both kinds of module get the same code, but TypeScript lets a CommonJS program see only CommonJS declarations.
  const copy = path.join(root, 'dist/types-cjs');
  fs.rmSync(copy, { recursive: true, force: true });
  fs.cpSync(path.join(root, 'dist/types'), copy, { recursive: true });
  fs.writeFileSync(path.join(copy, 'package.json'), '{ "type": "commonjs" }\n');
  fs.writeFileSync(path.join(copy, 'sharp.d.ts'), "import sharp from './sharp/index.js';\n\nexport = sharp;\n");
}
