import path from 'node:path';
import { root, run } from '../setup/steps.mjs';

export function emitDeclarations() {
  run(process.execPath, [path.join(root, 'node_modules/typescript/bin/tsc'), '--project', 'tsconfig.json']);
}
