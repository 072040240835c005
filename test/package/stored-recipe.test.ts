import fs from 'node:fs';
import { expect, test } from 'vitest';
import { jpeg, png } from '../support/batch.js';
import { pixmill } from '../support/cli.js';
import { folderWith } from '../support/files.js';

test('a recipe of format 1 runs as it always has', async () => {
  const recipe = fs.readFileSync(new URL('stored/recipe-1.yaml', import.meta.url));
  const folder = folderWith({
    'r.yaml': recipe,
    'logo.png': await png(8, 8),
    'in/img_1.jpg': await jpeg(320, 200),
    'in/other.jpg': await jpeg(),
  });
  expect((await pixmill(folder, ['run', 'r.yaml', '--json'])).lines).toMatchObject([
    { output: 'out/img_1.jpg', width: 160, height: 100 },
    { output: 'out/001-80x50.webp', width: 80, height: 50 },
    { summary: { written: 2 } },
  ]);
});
