import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { pixmill } from '../support/cli.js';
import { filesUnder, folderWith } from '../support/files.js';
import { photo } from '../support/pictures.js';

test('PIXMILL_SIMD picks the portable kernels, and they write the same bytes', async () => {
  const folder = folderWith({
    'in/a.jpg': await photo(403, 269).withMetadata({ orientation: 6 }).jpeg().toBuffer(),
    'in/b.png': await photo(301, 227, { alpha: true }).png().toBuffer(),
    'recipe.json': JSON.stringify({
      version: 1,
      inputs: ['in'],
      procedures: [{ type: 'scale', width: 150 }],
      exports: ['jpg', 'png', 'webp'].map((format) => ({ folder: 'out', format })),
    }),
  });
  const portable = { env: { ...process.env, PIXMILL_SIMD: 'portable' } };
  expect(JSON.parse((await pixmill(folder, ['doctor', '--json'], portable)).stdout).simd).toBe('portable');
  await pixmill(folder, ['run', 'recipe.json', '-o', 'portable'], portable);
  await pixmill(folder, ['run', 'recipe.json', '-o', 'fastest']);

  const contentsOf = (name: string) =>
    filesUnder(path.join(folder, name)).map((file) => fs.readFileSync(path.join(folder, name, file), 'base64'));
  expect(contentsOf('portable')).toHaveLength(6);
  expect(contentsOf('portable')).toEqual(contentsOf('fastest'));
});
