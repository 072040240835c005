import fs from 'node:fs';
import path from 'node:path';
import { root } from './steps.mjs';

/** Bundles lib/ into a few files, because Node takes longer to find a hundred modules than to convert a picture. */
export async function bundle() {
  const { build } = await import('esbuild');
  fs.rmSync(path.join(root, 'dist'), { recursive: true, force: true });
  await build({
    absWorkingDir: root,
    entryPoints: {
      index: 'lib/index.ts',
      cli: 'lib/cli/main.ts',
      'codec-worker': 'lib/formats/codecs/worker.ts',
    },
    outdir: 'dist',
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    packages: 'external',
    logLevel: 'warning',
  });
  await build({
    absWorkingDir: root,
    entryPoints: { page: 'lib/ui/page/main.tsx' },
    outdir: 'dist',
    bundle: true,
    minify: true,
    format: 'esm',
    logLevel: 'warning',
  });
}
