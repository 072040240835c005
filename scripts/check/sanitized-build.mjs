import path from 'node:path';
import { buildAddon } from '../setup/addon.mjs';
import { root } from '../setup/steps.mjs';

export const SANITIZED = path.join(root, 'build-sanitized');

const CLANG = { CMAKE_C_COMPILER: 'clang', CMAKE_CXX_COMPILER: 'clang++' };

/** The whole addon, under ASan and UBSan. */
export function buildSanitized() {
  buildAddon({
    folder: SANITIZED,
    definitions: { ...CLANG, PIXMILL_SANITIZE: 'address,undefined' },
    target: 'pixmill',
  });
}

/** The `fuzz` executable, under the same; it gives the folder. Unoptimised it builds in half the time, and runs slowly. */
export function buildFuzzer({ optimised }) {
  const folder = path.join(root, optimised ? 'build-fuzz' : 'build-fuzz-brief');
  const definitions = {
    ...CLANG,
    PIXMILL_SANITIZE: 'address,undefined,fuzzer-no-link',
    PIXMILL_FORMATS_ONLY: 'ON',
    PIXMILL_SANITIZE_LEVEL: optimised ? '1' : '0',
  };
  buildAddon({ folder, definitions, target: 'fuzz' });
  return folder;
}
