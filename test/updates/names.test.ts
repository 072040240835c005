import fs from 'node:fs';
import path from 'node:path';
import type { Recipe } from 'pixmill';
import { expect, test } from 'vitest';
import { jpeg, runIn } from '../support/batch.js';
import { pixmill } from '../support/cli.js';
import { filesUnder, folderWith } from '../support/files.js';
import { grey, levelOf } from './support.js';

const picturesOf = (folder: string) => filesUnder(folder).filter((name) => !name.includes('.pixmill-'));

/** Runs an update, and gives the level of each picture in `out`, and what it wrote. */
async function update(folder: string, recipe: Recipe) {
  const { out, results } = await runIn(folder, { overwrite: 'update', ...recipe });
  const levels = await Promise.all(picturesOf(out).map(async (name) => [name, await levelOf(out, name)]));
  const written = results.filter(({ status }) => status !== 'skipped').map(({ output = '' }) => path.basename(output));
  return { ...Object.fromEntries(levels), written };
}

test.each([
  ['a name', { name: 'scan-[01]' }],
  ['a rename', { procedures: [{ type: 'rename', pattern: 'scan-[01]' }] }],
])('a picture keeps the number that %s gave it, and a new one gets the next', async (_, recipe) => {
  const folder = folderWith({ 'in/b.png': await grey(1), 'in/d.png': await grey(2) });
  await update(folder, recipe);
  fs.rmSync(path.join(folder, 'in/b.png'));
  fs.writeFileSync(path.join(folder, 'in/a.png'), await grey(3));
  const all = { 'scan-01.png': 1, 'scan-02.png': 2, 'scan-03.png': 3 };
  expect(await update(folder, recipe)).toEqual({ ...all, written: ['scan-03.png'] });
  fs.renameSync(path.join(folder, 'in'), path.join(folder, 'moved'));
  expect(await update(folder, { ...recipe, inputs: ['moved'] })).toEqual({ ...all, written: [] });
  fs.writeFileSync(path.join(folder, 'moved/d.png'), await grey(4));
  const edited = { ...all, 'scan-02.png': 4, written: ['scan-02.png'] };
  expect(await update(folder, { ...recipe, inputs: ['moved'] })).toEqual(edited);
});

test('pictures that want one name keep those that they got', async () => {
  const folder = folderWith({ 'x/a.png': await grey(1), 'y/a.png': await grey(2), 'w/a.png': await grey(3, 4) });
  await update(folder, { inputs: ['x', 'y'] });
  const all = { 'a.png': 1, 'a (1).png': 2, 'a (2).png': 3 };
  expect(await update(folder, { inputs: ['w', 'y'] })).toEqual({ ...all, written: ['a (2).png'] });
  expect(await update(folder, { inputs: ['y', 'w', 'x'] })).toEqual({ ...all, written: [] });
  fs.rmSync(path.join(folder, 'out/a.png'));
  fs.writeFileSync(path.join(folder, 'x/a.jpg'), await jpeg());
  expect((await update(folder, { inputs: ['y', 'x/a.jpg'], format: 'png' })).written).toContain('a.png');
  expect(await levelOf(folder, 'out/a (1).png')).toBe(2);
});

test('an update skips everything after the project has been moved, and tells the sizes', async () => {
  const folder = folderWith({ 'a/in/sub/1.png': await grey(1, 20), 'a/logo.png': await grey(9, 2) });
  const args = ['convert', 'in', '-o', 'out', '-f', 'webp', '-p', 'insert-foreground file=logo.png'];
  const convert = async (cwd: string) =>
    (await pixmill(path.join(folder, cwd), [...args, '--overwrite', 'update', '--json'])).lines[0];
  const { bytes } = await convert('a');
  const skipped = { status: 'skipped', output: 'out/sub/1.webp', width: 20, height: 20, bytes };
  expect(await convert('a')).toMatchObject(skipped);
  fs.renameSync(path.join(folder, 'a'), path.join(folder, 'b'));
  expect(await convert('b')).toMatchObject(skipped);
});

test.each(['skip', 'replace', 'update'] as const)('a rerun with %s takes no output for an input', async (overwrite) => {
  const folder = folderWith({ 'in/a.png': await grey(1) });
  const recipe = { besideInput: true, name: '[image name]-small', overwrite };
  await runIn(folder, recipe);
  fs.cpSync(path.join(folder, 'in'), path.join(folder, 'copy'), { recursive: true });
  for (const input of ['in', 'copy']) {
    expect((await runIn(folder, { ...recipe, inputs: [input], exports: [{ compression: 1 }] })).summary.failed).toBe(0);
    expect(picturesOf(path.join(folder, input))).toEqual(['a-small.png', 'a.png']);
  }
  // They are inputs to other work.
  expect((await runIn(folder, { overwrite, inPlace: true, folder: undefined })).results).toHaveLength(2);
});

test('an update with nothing to do opens no input', async () => {
  const folder = folderWith({ 'in/a.png': await grey(1), 'in/sub/b.jpg': await jpeg() });
  const recipe: Recipe = { overwrite: 'update', name: '[image name]-[1]', procedures: [{ type: 'scale', width: 4 }] };
  await runIn(folder, recipe);
  // No header passes this limit, which is no part of what an output is made from.
  expect((await runIn(folder, { ...recipe, maxPixels: 1 })).summary).toMatchObject({ skipped: 2, failed: 0 });
  fs.rmSync(path.join(folder, 'out/a-1.png'));
  expect((await runIn(folder, { ...recipe, maxPixels: 1 })).summary).toMatchObject({ skipped: 1, failed: 1 });
});

test('a subfolder of the outputs that links to nothing is said to', async () => {
  const folder = folderWith({ 'in/sub/a.png': await grey(1), 'out/notes.txt': '' });
  fs.symlinkSync('unplugged/exports', path.join(folder, 'out/sub'));
  expect((await runIn(folder)).results[0].error.message).toContain('a link to a place that is gone');
});
