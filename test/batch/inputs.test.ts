import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { jpeg, jpegsNamed, png, runIn } from '../support/batch.js';
import { folderWith } from '../support/files.js';
import { photo } from '../support/pictures.js';

test('a folder is taken in natural order, and its subfolders are kept', async () => {
  const folder = folderWith(await jpegsNamed('in/b10.jpg', 'in/B2.jpg', 'in/a/x.jpg', 'in/b02x.jpg', 'in/c.jpg'));
  const { moves } = await runIn(folder, { name: '[01, %n]' });
  expect(moves).toEqual([
    'in/a/x.jpg a/01.jpg',
    'in/B2.jpg 02.jpg',
    'in/b02x.jpg 03.jpg',
    'in/b10.jpg 04.jpg',
    'in/c.jpg 05.jpg',
  ]);
});

test('keepInputFolder adds the input folder, which [image path] always starts at', async () => {
  const folder = folderWith(await jpegsNamed('in/a/x.jpg'));
  expect((await runIn(folder, { keepInputFolder: true, name: '[image path]' })).outputs).toEqual(['in/a/in-a-x.jpg']);
});

test('globs start at their first folder, and a file that is named twice is used once', async () => {
  const folder = folderWith({
    ...(await jpegsNamed('in [1]/a.jpg', 'in [1]/s/b.jpg', 'in [1]/s/c.jpeg')),
    'in [1]/s/d.png': await png(),
  });
  const { outputs } = await runIn(folder, { inputs: ['in [1]/**/*.jpg', 'in [1]/*/*.png', 'in [1]/a.jpg'] });
  expect(outputs).toEqual(['a.jpg', 's/b.jpg', 's/d.png']);
});

test('a missing file and a glob that matches nothing each fail alone', async () => {
  const folder = folderWith(await jpegsNamed('in/a[1].jpg'));
  const { results } = await runIn(folder, { inputs: ['gone.txt', 'in/*.tif', 'in/a[1].jpg'] });
  expect(results.map((result) => result.error?.code ?? result.status)).toEqual(['not-found', 'not-found', 'written']);
});

test('stray files are counted, and content decides the format', async () => {
  const folder = folderWith({
    'in/Thumbs.db': 'x'.repeat(99),
    'in/._a.jpg': '\0\x05\x16\x07',
    'in/a.jpg': await png(),
    'in/scan': await jpeg(),
  });
  const { outputs, summary } = await runIn(folder);
  expect(outputs).toEqual(['a.png', 'scan.jpg']);
  expect(summary).toMatchObject({ written: 2, failed: 0, unrecognized: 2 });
});

test('links are followed, unless they lead back up', async () => {
  const folder = folderWith(await jpegsNamed('in/s/a.jpg', 'elsewhere/b.jpg'));
  fs.symlinkSync('..', path.join(folder, 'in/s/up'));
  fs.symlinkSync('../elsewhere', path.join(folder, 'in/more'));
  expect((await runIn(folder)).outputs).toEqual(['more/b.jpg', 's/a.jpg']);
});

test('an output folder inside an input folder is not read', async () => {
  const folder = folderWith(await jpegsNamed('a.jpg', 'out/old.jpg'));
  expect((await runIn(folder, { inputs: ['.'] })).moves).toEqual(['a.jpg a.jpg']);
});

const SHAPES = {
  'in/IMG_wide.jpg': await jpeg(64, 32),
  'in/WEB/img_turned.JPG': await photo(64, 32).withMetadata({ orientation: 6 }).jpeg().toBuffer(),
  'in/raw/square.png': await png(200, 200),
};

test.each([
  [{ type: 'matching-text', mode: 'starts-with', text: 'IMG_' }, ['IMG_wide']],
  [{ type: 'matching-text', mode: 'starts-with', text: 'IMG_', ignoreCase: true }, ['IMG_wide', 'img_turned']],
  [{ type: 'matching-text', mode: 'does-not-contain', text: '_' }, ['square']],
  [{ type: 'matching-text', mode: 'regex', text: '/(?P<kind>WEB|BD)/', in: 'path' }, ['img_turned']],
  [{ type: 'matching-text', text: 'raw', negate: true, parents: true }, ['IMG_wide', 'img_turned']],
  [{ type: 'matching-file-extension', extensions: ['jpg'] }, ['IMG_wide', 'img_turned']],
  [{ type: 'input-format', is: 'jpg', negate: true }, ['square']],
  [{ type: 'top-level' }, ['IMG_wide']],
  [{ type: 'width', max: 40 }, ['img_turned']],
  [{ type: 'height', min: 64 }, ['square', 'img_turned']],
  [{ type: 'orientation', is: ['portrait', 'square'] }, ['square', 'img_turned']],
  [{ type: 'file-size', min: '10kB' }, ['square']],
  [{ type: 'width', max: 1, enabled: false }, ['IMG_wide', 'square', 'img_turned']],
])('the constraint %j chooses %j', async (constraint, expected) => {
  const { results, summary } = await runIn(folderWith(SHAPES), { constraints: [constraint] }, { dryRun: true });
  expect(results.map(({ input }) => path.parse(input).name)).toEqual(expected);
  expect(summary.excluded).toBe(3 - expected.length);
});
