import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { jpeg } from '../support/batch.js';
import { CLI, pixmill } from '../support/cli.js';
import { filesUnder, folderWith } from '../support/files.js';
import { grey, HALF, inPlace, levelOf, widthOf } from './support.js';

const INVERT = [{ type: 'invert' }];

test('a finished file stays finished when it is touched, renamed, moved or copied', async () => {
  const folder = folderWith({ 'in/a.png': await grey(1), 'in/sub/b.png': await grey(2), 'in/c.png': await grey(3) });
  const at = (name: string) => path.join(folder, name);
  await inPlace(folder);
  fs.utimesSync(at('in/a.png'), 1e9, 1e9);
  fs.renameSync(at('in/sub/b.png'), at('in/moved.png'));
  fs.renameSync(at('in/c.png'), at('in/renamed.png'));
  expect((await inPlace(folder)).results).toMatchObject(Array(3).fill({ status: 'skipped', width: 4, height: 4 }));
  fs.rmSync(at('in/sub'), { recursive: true });
  fs.rmSync(at('in/.pixmill-state'));
  fs.cpSync(at('in'), at('copy'), { recursive: true });
  expect((await inPlace(folder, { inputs: ['copy'] })).summary).toMatchObject({ written: 0, skipped: 3 });
  fs.mkdirSync(at('in/2024'));
  fs.renameSync(at('in/a.png'), at('in/2024/a.png'));
  expect((await inPlace(folder, { inputs: ['in/2024/a.png'] })).told).toEqual(['skipped in/2024/a.png']);
});

test('an original that is put back is changed, even with the same size and date', async () => {
  const original = await grey(10);
  const folder = folderWith({ 'in/a.png': original });
  const file = path.join(folder, 'in/a.png');
  const recipe = { procedures: INVERT, keepDate: true, exports: [{ compression: 0 }] };
  for (let round = 0; round < 2; round++) {
    fs.writeFileSync(file, original);
    fs.utimesSync(file, 1e9, 1e9);
    await inPlace(folder, recipe);
    expect(await levelOf(file)).toBe(245);
  }
});

test('recipes that take turns each change a file once', async () => {
  const folder = folderWith({ 'in/a.png': await grey(10) });
  for (const procedures of [HALF, INVERT, HALF, INVERT]) await inPlace(folder, { procedures });
  expect([await widthOf(folder, 'in/a.png'), await levelOf(folder, 'in/a.png')]).toEqual([4, 245]);
});

test('an input that happens to equal the result of another is changed too', async () => {
  const made = folderWith({ 'in/a.png': await grey(10) });
  await inPlace(made, { procedures: INVERT, overwrite: 'replace' });
  const dark = Object.fromEntries(await Promise.all([1, 2, 3].map(async (n) => [`in/${n}.png`, await grey(10)])));
  const folder = folderWith({ ...dark, 'in/z/light.png': fs.readFileSync(path.join(made, 'in/a.png')) });
  await inPlace(folder, { procedures: INVERT, jobs: 1 });
  expect(await levelOf(folder, 'in/z/light.png')).toBe(10);
});

test('only what shapes the picture makes another recipe', async () => {
  const folder = folderWith({ 'in/a.jpg': await jpeg(64, 64), 'logo.png': await grey(0, 2) });
  const logo = { type: 'insert-foreground', file: path.join(folder, 'logo.png') };
  const procedures = [...HALF, logo];
  await inPlace(folder, { procedures });
  fs.writeFileSync(logo.file, await grey(9, 2));
  for (const same of [
    { force: true, jobs: 1, maxPixels: 1e6, keepDate: true, load: { salvage: true }, maxSize: '1MB' },
    { metadata: 'all', format: 'jpg', constraints: [{ type: 'width', min: 1 }] },
    { procedures: [{ width: '50%', type: 'scale', enabled: true }, logo, { type: 'invert', enabled: false }] },
    { procedures: HALF, exports: [{ procedures: [{ ...logo, file: path.relative('.', logo.file) }] }] },
  ] as const)
    expect((await inPlace(folder, { procedures, ...same })).told, JSON.stringify(same)).toEqual(['skipped in/a.jpg']);
  expect((await inPlace(folder, { procedures, exports: [{ quality: 50 }] })).told).toEqual(['written in/a.jpg']);
});

test('a finished file is not held to steps that no longer fit it', async () => {
  const folder = folderWith({ 'in/a.png': await grey(1) });
  const procedures = [{ type: 'crop', x: 5, y: 5, width: 2, height: 2 }];
  await inPlace(folder, { procedures });
  fs.utimesSync(path.join(folder, 'in/a.png'), 1e9, 1e9);
  expect((await inPlace(folder, { procedures })).told).toEqual(['skipped in/a.png']);
});

test('other exports are not made again from the changed input', async () => {
  const folder = folderWith({ 'in/a.png': await grey(10) });
  const exports = [{ inPlace: true }, { folder: path.join(folder, 'thumbs') }];
  const update = async () => (await inPlace(folder, { inPlace: false, procedures: INVERT, exports })).told;
  await update();
  expect(await update()).toEqual(['skipped in/a.png', 'skipped in/a.png']);
  expect([await levelOf(folder, 'in/a.png'), await levelOf(folder, 'thumbs/a.png')]).toEqual([245, 245]);
  fs.rmSync(path.join(folder, 'thumbs/a.png'));
  expect(await update()).toEqual(['skipped in/a.png', 'input-changed in/a.png']);
});

test.each([
  ['is from a later version', (file: string) => fs.writeFileSync(file, 'pixmill-ledger 2\n')],
  ['cannot be written', (file: string) => fs.symlinkSync('gone/ledger', file)],
])('a file stays as it is when the ledger %s', async (cause, spoil) => {
  const folder = folderWith({ 'in/a.png': await grey(1) });
  spoil(path.join(folder, 'in/.pixmill-ledger'));
  const { results } = await inPlace(folder);
  expect(results).toMatchObject([{ error: { code: 'input-protected', message: expect.stringContaining(cause) } }]);
  expect(await widthOf(folder, 'in/a.png')).toBe(8);
  expect(filesUnder(folder)).toEqual(['in/.pixmill-ledger', 'in/a.png']);
});

test('a dry run tells what is finished, and writes nothing', async () => {
  const folder = folderWith({ 'in/a.png': await grey(1) });
  await inPlace(folder);
  fs.renameSync(path.join(folder, 'in/a.png'), path.join(folder, 'in/b.png'));
  fs.writeFileSync(path.join(folder, 'in/a.png'), await grey(2));
  const everything = () => String(execFileSync('cat', filesUnder(folder), { cwd: folder }));
  const before = everything();
  expect((await inPlace(folder, {}, { dryRun: true })).told).toEqual(['planned in/a.png', 'skipped in/b.png']);
  expect(everything()).toBe(before);
});

test('a run that is held up leaves alone the equal files that another has finished meanwhile', async () => {
  const bytes = await grey(10);
  const names = Array.from({ length: 400 }, (_, index) => `in/${index}.png`);
  const folder = folderWith(Object.fromEntries(names.map((name) => [name, bytes])));
  const args = [CLI, 'convert', 'in', '--in-place', '--overwrite', 'update', '-p', 'invert', '-j', '1'];
  const first = spawn(process.execPath, args, { cwd: folder, stdio: 'ignore' });
  const closed = once(first, 'close');
  while (!fs.existsSync(path.join(folder, 'in/.pixmill-ledger')) && first.exitCode === null) await sleep(1);
  first.kill('SIGSTOP');
  try {
    execFileSync(process.execPath, args, { cwd: folder, stdio: 'ignore' });
  } finally {
    first.kill('SIGCONT');
  }
  expect(await closed).toEqual([0, null]);
  expect(await Promise.all(names.map((name) => levelOf(folder, name)))).toEqual(Array(400).fill(245));
});

test('two runs at once change each file once, and neither fails', async () => {
  const bytes = await grey(1, 16);
  const names = Array.from({ length: 80 }, (_, index) => `in/${index}.png`);
  const folder = folderWith(Object.fromEntries(names.map((name) => [name, bytes])));
  const args = ['convert', 'in', '--in-place', '--overwrite', 'update', '-p', 'scale width=50%'];
  const runs = await Promise.all([pixmill(folder, args), pixmill(folder, [...args, '--isolate'])]);
  expect(runs.map(({ status, stderr }) => status && stderr)).toEqual([0, 0]);
  expect(await Promise.all(names.map((name) => widthOf(folder, name)))).toEqual(Array(80).fill(8));
});
