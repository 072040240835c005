import fs from 'node:fs';
import path from 'node:path';
import type { Recipe } from 'pixmill';
import { expect, test } from 'vitest';
import { jpeg } from '../support/batch.js';
import { folderWith } from '../support/files.js';
import { photo } from '../support/pictures.js';
import { runJob } from './support.js';

const taken = (date: string, width = 48, Model = 'A/B') =>
  photo(width, 32)
    .withExif({ IFD0: { Model }, IFD2: { DateTimeOriginal: date } })
    .jpeg()
    .toBuffer();
const card = async (more = {}) => folderWith({ 'in/x/a.jpg': await taken('2021:04:11 15:47:53'), ...more });

test.each<[Recipe, string]>([
  [{ subfolder: '[capture date, %Y]/[capture date, %m]' }, '2021/04/x/a.jpg'],
  [{ subfolder: '[exif, Model]//new/' }, 'AB/new/x/a.jpg'],
  [{ name: '[capture date, %Y]/[image name]' }, 'x/2021/a.jpg'],
  [{ folder: 'out/[capture date, %Y]/web', subfolder: 's' }, '2021/web/s/x/a.jpg'],
  [{ folder: 'out/Trip [2021]' }, 'Trip [2021]/x/a.jpg'],
])('%j files it as %s', async (keys, file) => {
  const { files, warnings } = await runJob(await card(), keys);
  expect([files, warnings]).toEqual([[file], []]);
});

test.each<Recipe>([
  { name: '[capture date, %Y/%m]' },
  { name: '/202104' },
  { procedures: [{ type: 'rename', pattern: '2021/04' }] },
])('%j loses its slash, and says so', async (keys) => {
  const { files, warnings } = await runJob(await card(), keys);
  expect([files, warnings]).toEqual([['x/202104.jpg'], [expect.stringMatching(/slash.*`subfolder`/)]]);
});

test.each<[Recipe, RegExp]>([
  [{ subfolder: '../up' }, /leave the output folder/],
  [{ subfolder: '/top' }, /leave the output folder/],
  [{ folder: '$HOME/web' }, /\$HOME/],
])('%j is refused', async (keys, message) => {
  await expect(runJob(await card(), keys)).rejects.toThrow(message);
});

test('an output folder that links to nothing says so', async () => {
  const folder = await card();
  fs.symlinkSync('unplugged/exports', path.join(folder, 'out'));
  await expect(runJob(folder, {})).rejects.toThrow(/link to unplugged\/exports, which is not there/);
});

test('a copy has the bytes and the date, and its sidecars follow its name and its updates', async () => {
  const folder = await card({ 'in/x/a.XMP': 'one', 'in/x/a.jpg.pp3': 'two', 'in/x/ab.xmp': 'other' });
  fs.utimesSync(path.join(folder, 'in/x/a.jpg'), 1e9, 1e9);
  const keys: Recipe = { format: 'copy', name: 'n', sidecars: ['xmp', '.pp3'], keepDate: true, overwrite: 'update' };
  const { files, at, text } = await runJob(folder, keys);
  expect([files, text('out/x/n.XMP')]).toEqual([['x/n.XMP', 'x/n.jpg', 'x/n.jpg.pp3'], 'one']);
  expect([fs.readFileSync(at('out/x/n.jpg')), fs.statSync(at('out/x/n.jpg')).mtimeMs]).toEqual([
    fs.readFileSync(at('in/x/a.jpg')),
    1e12,
  ]);
  fs.writeFileSync(at('in/x/a.XMP'), 'edited');
  expect([(await runJob(folder, keys)).summary.written, text('out/x/n.XMP')]).toEqual([1, 'edited']);
});

test('a sidecar is written once for a set, and not for a picture that fails', async () => {
  const folder = await card({
    'in/x/a.xmp': '',
    'in/x/b.jpg': (await jpeg(200, 200)).subarray(0, 900),
    'in/x/b.xmp': '',
  });
  expect((await runJob(folder, { format: ['png', 'webp'], sidecars: ['xmp'] })).files).toEqual([
    'x/a.png',
    'x/a.webp',
    'x/a.xmp',
  ]);
});

test.each<[Recipe, string]>([
  [{ sort: 'date-taken' }, 'cab'],
  [{ sort: 'modified' }, 'acb'],
  [{ sort: 'size' }, 'bca'],
  [{ sort: 'size', reverse: true }, 'acb'],
  [{ reverse: true }, 'cba'],
])('%j numbers them %s', async (keys, order) => {
  const folder = folderWith({
    'in/a.jpg': await taken('2021:04:11 15:47:53', 300),
    'in/b.jpg': await taken('2022:01:01 00:00:00', 20),
    'in/x/c.jpg': await taken('2021:04:11 15:47:52', 100),
  });
  for (const [index, name] of ['a.jpg', 'x/c.jpg', 'b.jpg'].entries())
    fs.utimesSync(path.join(folder, 'in', name), index, index);
  const { files } = await runJob(folder, {
    ...keys,
    name: '[1, %n][image name]',
    procedures: [{ type: 'remove-folder-structure' }],
  });
  expect(files.map((file) => file[1]).join('')).toBe(order);
});
