import path from 'node:path';
import { buildAddon } from '../setup/addon.mjs';
import { root } from '../setup/steps.mjs';

export const SANITIZED = path.join(root, 'build-sanitized');

/** One set of objects, under ASan and UBSan, serves the `pixmill` addon and the `fuzz` executable. */
export function buildSanitized(target) {
  const definitions = {
    CMAKE_C_COMPILER: 'clang',
    CMAKE_CXX_COMPILER: 'clang++',
    PIXMILL_SANITIZE: 'address,undefined,fuzzer-no-link',
  };
  buildAddon({ folder: SANITIZED, definitions, target });
}
