import fs from 'node:fs';
import path from 'node:path';
import { root, run } from '../setup/steps.mjs';

export function emitDeclarations() {
  run(process.execPath, [path.join(root, 'node_modules/typescript/bin/tsc'), '--project', 'tsconfig.json']);
  // Both kinds of module get the same code, but TypeScript lets a CommonJS program see only CommonJS declarations.
  const copy = path.join(root, 'dist/types-cjs');
  fs.cpSync(path.join(root, 'dist/types'), copy, { recursive: true });
  fs.writeFileSync(path.join(copy, 'package.json'), '{ "type": "commonjs" }\n');
  fs.writeFileSync(path.join(copy, 'sharp.d.ts'), "import sharp from './sharp/index.js';\n\nexport = sharp;\n");
}
