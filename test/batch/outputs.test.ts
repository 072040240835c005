import fs from 'node:fs';
import path from 'node:path';
import { plan, run, transform } from 'pixmill';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { jpeg, jpegsNamed, png, runIn } from '../support/batch.js';
import { filesUnder, folderWith } from '../support/files.js';

const half = [{ type: 'scale', width: '50%' }];
const read = (...parts: string[]) => fs.readFileSync(path.join(...parts));

describe('names', () => {
  test('collide when case-folded or normalised, and each conflict is a warning', async () => {
    const folder = folderWith({
      ...(await jpegsNamed('in/Cafe\u0301.jpg', 'in/caf\u00e9.jpeg')),
      'in/CAF\u00c9.png': await png(),
    });
    const { moves, results } = await runIn(folder, { format: 'webp' });
    expect(moves.map((move) => move.slice(move.indexOf(' ') + 1))).toEqual([
      'caf\u00e9.webp',
      'Cafe\u0301 (1).webp',
      'CAF\u00c9 (2).webp',
    ]);
    expect(results.map(({ warnings }) => warnings.length)).toEqual([0, 1, 1]);
  });

  test('never leave the output folder', async () => {
    const folder = folderWith(await jpegsNamed('in/s/a.jpg'));
    await runIn(folder, { name: '../../x', procedures: [{ type: 'rename', pattern: '..', folders: true }] });
    expect(filesUnder(folder).filter((file) => !file.startsWith('out/'))).toEqual(['in/s/a.jpg']);
    expect(filesUnder(path.join(folder, 'out'))).toHaveLength(1);
  });

  test('show an earlier rename, and the folders that were removed', async () => {
    const folder = folderWith(await jpegsNamed('in/x/a.jpg', 'in/y/b.jpg', 'in/y/c.jpg'));
    const procedures = [
      { type: 'rename', pattern: 'set[1]', items: false, folders: true },
      { type: 'rename', pattern: 'v1.[0, %d]' },
      { type: 'remove-folder-structure' },
    ];
    const { outputs } = await runIn(folder, { name: '[image path]', procedures });
    expect(outputs).toEqual(['set1-set1-v1.1.jpg', 'set1-set2-v1.1.jpg', 'set1-set2-v1.2.jpg']);
  });

  test('keep their numbers when a file is broken', async () => {
    const folder = folderWith({ ...(await jpegsNamed('in/a.jpg', 'in/c.jpg')), 'in/b.jpg': '' });
    expect((await runIn(folder, { name: '[1]' })).outputs).toEqual(['1.jpg', '3.jpg']);
  });

  test.each([
    [{}, ['a.JPG', 'b.jpeg']],
    [{ lowercaseExtension: true }, ['a.jpg', 'b.jpeg']],
    [{ format: 'JPEG' }, ['a.jpeg', 'b.jpeg']],
    [{ format: 'png', originalExtension: true }, ['a.JPG', 'b.jpeg']],
  ])('take their extension from %j', async (options, expected) => {
    expect((await runIn(folderWith(await jpegsNamed('in/a.JPG', 'in/b.jpeg')), options)).outputs).toEqual(expected);
  });
});

describe('an existing output', () => {
  test.each([
    [undefined, { 'a.jpg': true, 'a (1).jpg': false }],
    ['replace', { 'a.jpg': false }],
    ['skip', { 'a.jpg': true }],
    ['rename-existing', { 'a.jpg': false, 'a (1).jpg': true }],
  ])('under %s', async (overwrite, isOld) => {
    const { out, outputs } = await runIn(folderWith({ 'in/a.jpg': await jpeg(), 'out/a.jpg': 'old' }), { overwrite });
    expect(Object.fromEntries(outputs.map((name) => [name, String(read(out, name)) === 'old']))).toEqual(isOld);
  });

  test('is asked about until an answer is for all', async () => {
    const folder = folderWith(
      await jpegsNamed('in/a.jpg', 'in/b.jpg', 'in/c.jpg', 'out/a.jpg', 'out/b.jpg', 'out/c.jpg'),
    );
    const answers = [{ action: 'replace' }, { action: 'skip', all: true }];
    const { results } = await runIn(folder, {}, { onExisting: async () => answers.shift() });
    expect(results.map(({ status }) => status)).toEqual(['written', 'skipped', 'skipped']);
  });
});

describe('an input', () => {
  test.each(['replace', 'rename-existing'])('is safe from %s, by whatever path', async (overwrite) => {
    const folder = folderWith(await jpegsNamed('in/a.jpg'));
    const before = read(folder, 'in/a.jpg');
    fs.symlinkSync('in', path.join(folder, 'out'));
    const { results } = await runIn(folder, { overwrite, procedures: half });
    expect(results[0].error).toMatchObject({ code: 'input-protected', message: expect.stringContaining('`inPlace`') });
    expect(read(folder, 'in/a.jpg')).toEqual(before);
  });

  test('is safe when a later input is a link to it', async () => {
    const folder = folderWith(await jpegsNamed('in/a.jpg', 'out/a.jpg'));
    fs.symlinkSync('../out/a.jpg', path.join(folder, 'in/z.jpg'));
    const { results } = await runIn(folder, { overwrite: 'replace' });
    expect(results.map((result) => result.error?.code ?? result.status)).toEqual(['input-protected', 'written']);
  });

  test('is replaced in place by its own output only, and keeps its permissions', async () => {
    const folder = folderWith({
      'a.gif': await sharp(await png())
        .gif()
        .toBuffer(),
      'a.jpg': await jpeg(80, 80),
      'b.jpg': await jpeg(),
    });
    fs.chmodSync(path.join(folder, 'b.jpg'), 0o640);
    await run({ inputs: [folder], inPlace: true, format: 'jpg', procedures: half });
    expect((await sharp(path.join(folder, 'a (1).jpg')).metadata()).width).toBe(24);
    expect((await sharp(path.join(folder, 'a.jpg')).metadata()).width).toBe(40);
    expect(filesUnder(folder)).toEqual(['a (1).jpg', 'a.gif', 'a.jpg', 'b.jpg']);
    expect(fs.statSync(path.join(folder, 'b.jpg')).mode & 0o777).toBe(0o640);
  });

  test('is not replaced by a file that holds less, unless forced', async () => {
    const { data } = await transform(await png(), { format: 'pdf' });
    const folder = folderWith({ 'a.pdf': data });
    const statusWith = async (force: boolean) => (await run({ inputs: [folder], inPlace: true, force })).results[0];
    expect((await statusWith(false)).error.message).toMatch(/text and drawings.*`force`/);
    expect(read(folder, 'a.pdf')).toEqual(data);
    expect((await statusWith(true)).status).toBe('written');
  });

  test('gets its output beside it, with its date', async () => {
    const folder = folderWith(await jpegsNamed('a.jpg', 's/b.jpg'));
    fs.utimesSync(path.join(folder, 's/b.jpg'), 1e9, 1e9);
    await run({ inputs: [folder], besideInput: true, keepDate: true, format: 'png' });
    expect(filesUnder(folder)).toEqual(['a.jpg', 'a.png', 's/b.jpg', 's/b.png']);
    expect(fs.statSync(path.join(folder, 's/b.png')).mtimeMs).toBe(1e12);
  });
});

test('each export adds its own steps, and a plan tells what a run then writes', async () => {
  const folder = folderWith({ 'in/a.jpg': await jpeg(100, 60), 'in/b.jpg': await jpeg(60, 100) });
  const recipe = {
    inputs: [path.join(folder, 'in')],
    folder: path.join(folder, 'out'),
    procedures: half,
    exports: [
      { format: 'png' },
      {
        name: '[image name]-[output size]',
        procedures: [{ type: 'scale', width: 20 }],
        constraints: [{ type: 'width', min: 80 }],
      },
    ],
  };
  const facts = ({ output, width, height }) => [path.basename(output), width, height];
  const planned = (await plan(recipe)).map(facts);
  expect(planned).toEqual([
    ['a.png', 50, 30],
    ['a-20x12.jpg', 20, 12],
    ['b.png', 30, 50],
  ]);
  expect(fs.existsSync(recipe.folder)).toBe(false);
  expect((await run(recipe)).results.map(facts)).toEqual(planned);
});
