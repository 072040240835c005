import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { defineFormat, defineProcedure } from 'pixmill';
import { describe, expect, test } from 'vitest';
import { jpeg } from '../support/batch.js';
import { filesUnder, folderWith } from '../support/files.js';
import { grey, HALF, inPlace, levelOf, widthOf } from './support.js';

// What holds for every run in place, update or not.

let meanwhile = (_file: string): unknown => undefined;
defineProcedure({ name: 'meanwhile', summary: '', apply: ({ file }) => meanwhile(file) });
defineFormat({
  name: 'watched',
  summary: 'Watched',
  signatures: [{ bytes: 'WATCHED' }],
  load: () => ({ width: 1, height: 1, channels: 3, data: Buffer.from('abc') }),
  save(_picture, { write }) {
    meanwhile('');
    write(Buffer.from('WATCHED again'));
  },
});

const picturesOf = (folder: string) => filesUnder(folder).filter((name) => !/\.pixmill-(state|ledger)$/.test(name));

describe.each(['replace', 'update'] as const)('with overwrite: %s', (overwrite) => {
  test('a file that links lead to is changed once, and the links stay', async () => {
    const folder = folderWith({ 'in/z/a.png': await grey(1) });
    fs.symlinkSync('z', path.join(folder, 'in/latest'));
    fs.symlinkSync('z/a.png', path.join(folder, 'in/best.png'));
    const { told, warnings } = await inPlace(folder, { overwrite, inputs: ['in', 'in/latest/a.png'] });
    expect(told).toEqual(['written in/z/a.png']);
    expect(warnings).toEqual([expect.stringContaining('is the same file as')]);
    expect(fs.readlinkSync(path.join(folder, 'in/best.png'))).toBe('z/a.png');
    expect(await widthOf(folder, 'in/best.png')).toBe(4);
  });

  test('a link to a file outside is replaced, with a warning', async () => {
    const folder = folderWith({ 'archive/a.png': await grey(1), 'in/b.txt': '' });
    fs.symlinkSync('../archive/a.png', path.join(folder, 'in/a.png'));
    const { results } = await inPlace(folder, { overwrite });
    expect(results).toMatchObject([{ warnings: [expect.stringContaining('it was a link')] }]);
    expect([await widthOf(folder, 'in/a.png'), await widthOf(folder, 'archive/a.png')]).toEqual([4, 8]);
  });

  test('hard links are each changed once', async () => {
    const folder = folderWith({ 'in/a.png': await grey(1) });
    fs.linkSync(path.join(folder, 'in/a.png'), path.join(folder, 'in/b.png'));
    expect((await inPlace(folder, { overwrite })).told).toEqual(['written in/a.png', 'written in/b.png']);
    expect([await widthOf(folder, 'in/a.png'), await widthOf(folder, 'in/b.png')]).toEqual([4, 4]);
  });

  test('each file keeps its name, whatever its case or characters', async () => {
    const names = ['in/IMG.PNG', 'in/IMG.png', 'in/img.png', 'in/why?.png'];
    const folder = folderWith(
      Object.fromEntries(await Promise.all(names.map(async (name, n) => [name, await grey(n)]))),
    );
    await inPlace(folder, { overwrite });
    expect(picturesOf(folder)).toEqual(names);
    for (const [n, name] of names.entries())
      expect([await levelOf(folder, name), await widthOf(folder, name)]).toEqual([n, 4]);
  });

  test('an output does not replace an input whose name differs in case from its own', async () => {
    const folder = folderWith({ 'in/A.PNG': await grey(1), 'in/A.png': await grey(2) });
    await inPlace(folder, { overwrite, format: 'png' });
    expect([await levelOf(folder, 'in/A.png'), await widthOf(folder, 'in/A.png')]).toEqual([2, 4]);
  });

  test.each([
    ['edited', (file: string, edit: Buffer) => fs.writeFileSync(file, edit), ['in/a.png']],
    ['deleted', (file: string) => fs.rmSync(file), []],
  ])('a file that is %s meanwhile stays so', async (_, act, left) => {
    const folder = folderWith({ 'in/a.png': await grey(1) });
    const edit = await grey(2);
    meanwhile = (file) => act(file, edit);
    const exports = [{}, { folder: path.join(folder, 'out') }];
    const { told } = await inPlace(folder, { overwrite, exports, procedures: [...HALF, { type: 'meanwhile' }] });
    expect(told).toEqual(Array(2).fill('input-changed in/a.png'));
    expect(picturesOf(folder)).toEqual(left);
    for (const name of left) expect(fs.readFileSync(path.join(folder, name))).toEqual(edit);
  });

  test('an input is not replaced when another of its outputs fails', async () => {
    const folder = folderWith({ 'in/a.png': await grey(1), out: 'a file' });
    const { told } = await inPlace(folder, { overwrite, exports: [{}, { folder: path.join(folder, 'out/sub') }] });
    expect(told).toEqual(['input-protected in/a.png', 'write-failed in/a.png']);
    expect(await widthOf(folder, 'in/a.png')).toBe(8);
  });

  test('an overlay among the inputs is left alone', async () => {
    const folder = folderWith({ 'in/a.png': await grey(1), 'in/logo.png': await grey(2) });
    const procedures = [{ type: 'insert-foreground', file: path.join(folder, 'in/logo.png') }, ...HALF];
    expect((await inPlace(folder, { overwrite, procedures })).told).toEqual([
      'written in/a.png',
      'skipped in/logo.png',
    ]);
  });
});

test('an input that cannot be written as it is named gets a warning', async () => {
  const svg = '<svg xmlns="http://www.w3.org/2000/svg" width="8" height="8"/>';
  const { results } = await inPlace(folderWith({ 'in/a.svg': svg, 'in/b.png': await jpeg() }));
  for (const result of results) expect(result.warnings).toContainEqual(expect.stringContaining('stays as it was'));
  expect(results).toHaveLength(2);
});

describe.runIf(process.platform === 'linux')('attributes', () => {
  const tool = (program: string, ...args: string[]) => String(execFileSync(program, args, { stdio: 'pipe' }));
  const attributesOf = (file: string) => tool('getfacl', '-p', file) + tool('getfattr', '-d', '--absolute-names', file);

  test.each([{}, { isolate: true }, { overwrite: 'rename-existing' }] as const)('are kept with %j', async (recipe) => {
    const folder = folderWith({ 'in/a.png': await grey(1), 'in/b.png': await grey(2) });
    const files = ['in/a.png', 'in/b.png'].map((name) => path.join(folder, name));
    const [a, b] = files;
    if (process.getuid() === 0) fs.chownSync(a, 1234, 4321);
    tool('setfattr', '-n', 'user.xdg.tags', '-v', 'holiday', a);
    tool('setfacl', '-m', 'u:777:r,o::-', a);
    fs.chmodSync(b, 0o440);
    // A new file would inherit this.
    tool('setfacl', '-d', '-m', 'u:888:rw', path.join(folder, 'in'));
    const before = files.map(attributesOf);
    // A format of this process is not to be had in another.
    fs.writeFileSync(path.join(folder, 'none.mjs'), 'export default () => {};');
    const { summary } = await inPlace(folder, { ...recipe, plugins: [path.join(folder, 'none.mjs')] });
    expect(summary.written).toBe(2);
    expect(files.map(attributesOf)).toEqual(before);
  });

  test('the temporary copy is as private as the original', async () => {
    const folder = folderWith({ 'in/a.watched': 'WATCHED' });
    fs.chmodSync(path.join(folder, 'in/a.watched'), 0o600);
    const modes: number[] = [];
    meanwhile = () => {
      for (const name of filesUnder(folder)) modes.push(fs.statSync(path.join(folder, name)).mode & 0o777);
    };
    expect((await inPlace(folder, { procedures: [] })).told).toEqual(['written in/a.watched']);
    expect(modes).toEqual([0o600, 0o600]);
  });
});
