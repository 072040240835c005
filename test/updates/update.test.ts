import fs from 'node:fs';
import path from 'node:path';
import { type Recipe, type Result, watch } from 'pixmill';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { contentsOf, photos, picturesIn, startPixmill, until } from '../scale/support.js';
import { jpeg, jpegsNamed, png, runIn } from '../support/batch.js';
import { pixmill } from '../support/cli.js';
import { filesUnder, folderWith } from '../support/files.js';

const EXAMPLES = new URL('../../examples/', import.meta.url);

/** The names that an update writes. Nothing may fail. */
async function update(folder: string, recipe: Recipe = {}) {
  const { results, summary } = await runIn(folder, { overwrite: 'update', ...recipe });
  expect(summary.failed).toBe(0);
  return results.filter(({ status }) => status === 'written').map(({ output = '' }) => path.basename(output));
}
const put = (folder: string, name: string, bytes: string | Uint8Array) =>
  fs.writeFileSync(path.join(folder, name), bytes);

test('redoes what has changed or gone, and nothing else', async () => {
  const folder = folderWith(await jpegsNamed('in/a.jpg', 'in/b.jpg', 'in/sub/c.jpg'));
  expect(await update(folder)).toEqual(['a.jpg', 'b.jpg', 'c.jpg']);
  expect(await update(folder, { jobs: 1, sync: true })).toEqual([]);
  put(folder, 'in/b.jpg', await jpeg(48, 32, 2));
  fs.rmSync(path.join(folder, 'out/sub/c.jpg'));
  const planned = await runIn(folder, { overwrite: 'update' }, { dryRun: true });
  expect(planned.results.map(({ status }) => status)).toEqual(['skipped', 'planned', 'planned']);
  expect(await update(folder)).toEqual(['b.jpg', 'c.jpg']);
  fs.truncateSync(path.join(folder, 'out/a.jpg'), 10);
  expect(await update(folder)).toEqual(['a.jpg']);
  expect(await update(folder, { exports: [{ quality: 50 }] })).toHaveLength(3);
  expect(await update(folder, { exports: [{ quality: 50 }, { format: 'png' }] })).toEqual(['a.png', 'b.png', 'c.png']);
});

test('sees a change that keeps the size and the date', async () => {
  const bytes = await jpeg();
  const folder = folderWith({ 'in/a.jpg': bytes });
  const backdate = () => fs.utimesSync(path.join(folder, 'in/a.jpg'), 1e9, 1e9);
  backdate();
  await update(folder, { keepDate: true });
  expect(await update(folder, { keepDate: true })).toEqual([]);
  put(folder, 'in/a.jpg', bytes.with(-40, bytes.at(-40) ^ 1));
  backdate();
  expect(await update(folder, { keepDate: true })).toEqual(['a.jpg']);
});

test('an output that another run replaced is made again', async () => {
  const folder = folderWith(await jpegsNamed('in/a.jpg'));
  await update(folder);
  await runIn(folder, { overwrite: 'replace', procedures: [{ type: 'scale', width: 8 }] });
  expect(await update(folder)).toEqual(['a.jpg']);
});

test('follows overlays, also those chosen for each item', async () => {
  const overlay = await png(8, 8);
  const folder = folderWith({ ...(await jpegsNamed('in/a.jpg', 'in/b.jpg')), 'logo.png': overlay, 'a.png': overlay });
  const procedures = [
    { type: 'insert-foreground', file: path.join(folder, 'logo.png') },
    { type: 'insert-foreground', filePattern: path.join(folder, '[image name].png') },
  ];
  await update(folder, { procedures });
  expect(await update(folder, { procedures })).toEqual([]);
  put(folder, 'a.png', await png(8, 8, 2));
  expect(await update(folder, { procedures })).toEqual(['a.jpg']);
  put(folder, 'b.png', overlay);
  expect(await update(folder, { procedures })).toEqual(['b.jpg']);
  put(folder, 'logo.png', await png(8, 8, 3));
  expect(await update(folder, { procedures })).toEqual(['a.jpg', 'b.jpg']);
});

test('follows a plug-in', async () => {
  const plugin = (red: number) => `export default ({ defineProcedure }) => defineProcedure({
    name: 'red', summary: '', readsPixels: true,
    apply: ({ image }) => image.editPixels(({ data }) => { data[0] = ${red}; }) });`;
  const folder = folderWith({ 'in/a.png': await png(), 'red.mjs': plugin(1) });
  const convert = async () => {
    const args = 'convert in -o out --overwrite update --plugin red.mjs -p red --json';
    return (await pixmill(folder, args.split(' '))).lines[0].status;
  };
  expect([await convert(), await convert()]).toEqual(['written', 'skipped']);
  put(folder, 'red.mjs', plugin(2));
  expect(await convert()).toBe('written');
});

test('steps that read pixels keep names and numbers right', async () => {
  const framed = async (width: number) =>
    sharp(await png(width, 10))
      .extend({ top: 5, left: 5, right: 5, bottom: 5, background: 'white' })
      .toBuffer();
  for (const [name, first, second] of [
    ['[image name]', ['a.png', 'c.png'], ['b.png']],
    ['[1]', ['1.png', '2.png'], ['3.png']],
    ['[output size, %w]', ['10.png', '30.png'], ['20.png']],
    ['x', ['x.png', 'x (1).png'], ['x (2).png']],
  ] as const) {
    const folder = folderWith({ 'in/a.png': await framed(10), 'in/c.png': await framed(30) });
    const recipe = { name, procedures: [{ type: 'crop', trim: true }] };
    expect(await update(folder, recipe)).toEqual(first);
    expect(await update(folder, recipe)).toEqual([]);
    put(folder, 'in/b.png', await framed(20));
    expect(await update(folder, recipe)).toEqual(second);
    expect((await sharp(path.join(folder, 'out', second[0])).metadata()).width).toBe(20);
    expect(await update(folder, recipe)).toEqual([]);
  }
});

test('where to trim is remembered until the input changes', async () => {
  const framed = async (margin: number) =>
    sharp(await png(40 - margin, 10))
      .extend({ top: 5, left: margin, right: 5, bottom: 5, background: 'white' })
      .toBuffer();
  const folder = folderWith({ 'in/a.png': await framed(5) });
  const recipe = { procedures: [{ type: 'crop', trim: true }] };
  await update(folder, recipe);
  const state = () => fs.readFileSync(path.join(folder, 'out/.pixmill-state'), 'utf8');
  const before = state();
  expect(before).toMatch(/ "\/-?\d+\//);
  expect(await update(folder, recipe)).toEqual([]);
  // An answer that is found anew is written anew.
  expect(state()).toBe(before);
  put(folder, 'in/a.png', await framed(20));
  await update(folder, recipe);
  expect((await sharp(path.join(folder, 'out/a.png')).metadata()).width).toBe(20);
});

test('makes a lost duplicate alone, and follows the table', async () => {
  const folder = folderWith({ ...(await jpegsNamed('in/a.jpg')), 't.csv': 'key,set\na,1\nb,1\nc,1\n' });
  const recipe = {
    procedures: [{ type: 'duplicate-names', table: path.join(folder, 't.csv'), column: 'key', sharing: 'set' }],
  };
  const names = await update(folder, recipe);
  expect(names).toContain('c.jpg');
  const before = contentsOf(path.join(folder, 'out'));
  fs.rmSync(path.join(folder, 'out/c.jpg'));
  expect(await update(folder, recipe)).toEqual(['c.jpg']);
  expect(contentsOf(path.join(folder, 'out'))).toEqual(before);
  put(folder, 't.csv', 'key,set\na,1\nd,1\n');
  expect(await update(folder, recipe)).toContain('d.jpg');
});

test('a file of many items follows each, and split pages are redone one by one', async () => {
  const folder = folderWith(await jpegsNamed('in/a.jpg', 'in/b.jpg'));
  const combine = { format: 'tiff', exportMode: 'single-image', folder: path.join(folder, 'one') } as const;
  expect([await update(folder, combine), await update(folder, combine)]).toEqual([['Untitled.tiff'], []]);
  put(folder, 'in/b.jpg', await jpeg(48, 32, 2));
  expect(await update(folder, combine)).toEqual(['Untitled.tiff']);
  const split = { inputs: ['one'], split: true, format: 'png' };
  await update(folder, split);
  fs.rmSync(path.join(folder, 'out/Untitled-2.png'));
  expect(await update(folder, split)).toEqual(['Untitled-2.png']);
});

test('layers are updated, and the manifest stays whole', async () => {
  const folder = folderWith({ 'poster.xcf': fs.readFileSync(new URL('poster.xcf', EXAMPLES)) });
  const manifest = path.join(folder, 'layers.json');
  const recipe: Recipe = { mode: 'export-layers', inputs: ['poster.xcf'], manifest, exportMode: 'each-item' };
  expect((await update(folder, recipe)).length).toBeGreaterThan(1);
  const written = fs.readFileSync(manifest, 'utf8');
  const [lost] = picturesIn(path.join(folder, 'out'));
  fs.rmSync(path.join(folder, 'out', lost));
  expect(await update(folder, recipe)).toEqual([path.basename(lost)]);
  expect(fs.readFileSync(manifest, 'utf8')).toBe(written);
  const edit: Recipe = { mode: 'edit-layers', inputs: ['poster.xcf'] };
  expect([await update(folder, edit), await update(folder, edit)]).toEqual([['poster.xcf'], []]);
});

test('never replaces an input, and takes none of its outputs for one', async () => {
  const folder = folderWith({ ...(await jpegsNamed('in/a.jpg', 'in/b.jpg')), 'in/b.png': await png() });
  const before = contentsOf(path.join(folder, 'in'));
  const recipe: Recipe = { overwrite: 'update', besideInput: true, format: 'png' };
  const statuses = async () => (await runIn(folder, recipe)).results.map((each: Result) => each.status);
  expect(await statuses()).toEqual(['written', 'failed', 'written']);
  expect(await statuses()).toEqual(['skipped', 'failed', 'skipped']);
  expect(contentsOf(path.join(folder, 'in'))).toMatchObject(before);
  const own = await png(9, 9);
  put(folder, 'in/a.png', own);
  expect((await statuses())[0]).toBe('failed');
  expect(fs.readFileSync(path.join(folder, 'in/a.png'))).toEqual(own);
});

test('a damaged state means redoing, never skipping', async () => {
  const folder = folderWith(await jpegsNamed('in/a.jpg'));
  const state = path.join(folder, 'out/.pixmill-state');
  await update(folder);
  const { size } = fs.statSync(state);
  for (let at = 'pixmill-state 1'.length; at < size - 1; at += 5) {
    fs.rmSync(state);
    await update(folder);
    const bytes = fs.readFileSync(state);
    const place = Math.min(at, bytes.length - 2);
    fs.writeFileSync(state, at % 2 ? bytes.subarray(0, place) : bytes.with(place, bytes[place] ^ 1));
    expect(await update(folder), `byte ${at}`).toEqual(['a.jpg']);
    expect(await update(folder), `byte ${at}`).toEqual([]);
  }
});

test('the state does not grow without end', async () => {
  const folder = folderWith(await photos(400));
  for (const quality of [50, 60, 70]) await update(folder, { exports: [{ quality }] });
  expect(fs.readFileSync(path.join(folder, 'out/.pixmill-state'), 'utf8').split('\n')).toHaveLength(402);
  expect(await update(folder, { exports: [{ quality: 70 }] })).toEqual([]);
});

test.each([
  ['a folder', ['-o', 'out'], 'out'],
  ['the inputs', ['--beside-input'], 'in'],
])('a run into %s that is killed at random points resumes to the same result', async (_, where, result) => {
  const files = await photos(300);
  const [whole, folder] = [folderWith(files), folderWith(files)];
  const args = ['convert', 'in', ...where, '-f', 'webp', '--overwrite', 'update', '--json'];
  await pixmill(whole, args);
  const count = () => picturesIn(path.join(folder, result)).filter((name) => name.endsWith('.webp')).length;
  for (let seed = 7, goal = 0; goal < 200; seed = (seed * 48271) % 2147483647) {
    goal = Math.min(300, count() + 1 + (seed % 60));
    const running = startPixmill(folder, args);
    await until(() => count() >= goal);
    await running.kill();
  }
  expect((await pixmill(folder, args)).status).toBe(0);
  const pictures = (top: string) =>
    Object.entries(contentsOf(path.join(top, result))).filter(([name]) => !name.endsWith('-state'));
  expect(pictures(folder)).toEqual(pictures(whole));
  expect((await pixmill(folder, args)).lines.at(-1).summary).toMatchObject({ written: 0, skipped: 300 });
});

test('a watch waits for a file that is being copied, and does not feed on its outputs', async () => {
  const folder = folderWith(await jpegsNamed('a.jpg'));
  const stop = new AbortController();
  const seen: string[] = [];
  const onResult = ({ status, input }: Result) => seen.push(`${status} ${path.basename(input)}`);
  const recipe = { inputs: [folder], besideInput: true, name: '[image name]-small' };
  const watching = watch(recipe, { signal: stop.signal, settle: 0.5, onResult });
  await until(() => seen.length === 1);
  const bytes = await jpeg(200, 200);
  for (let at = 0; at < bytes.length; at += 200) {
    fs.appendFileSync(path.join(folder, 'b.jpg'), bytes.subarray(at, at + 200));
    await new Promise((resolve) => setTimeout(resolve, 30));
  }
  await until(() => seen.length === 2);
  put(folder, 'c.jpg', 'broken');
  await until(() => seen.length === 3);
  put(folder, 'a.jpg', bytes);
  await until(() => seen.length === 4);
  stop.abort();
  await watching;
  expect(seen).toEqual(['written a.jpg', 'written b.jpg', 'failed c.jpg', 'written a.jpg']);
  expect(filesUnder(folder)).toEqual(['.pixmill-state', 'a-small.jpg', 'a.jpg', 'b-small.jpg', 'b.jpg', 'c.jpg']);
});

test('--watch runs until it is interrupted', async () => {
  const folder = folderWith(await jpegsNamed('in/a.jpg'));
  const args = ['convert', 'in', '-o', 'out', '--watch', '--settle', '0.1', '--json'];
  expect((await pixmill(folder, [...args, '--overwrite', 'replace'])).status).toBe(2);
  const watching = startPixmill(folder, args);
  await until(() => watching.lines().length === 1);
  expect(await watching.kill('SIGINT')).toBe(130);
  expect(watching.lines()).toMatchObject([{ output: 'out/a.jpg' }, { summary: { written: 1 } }]);
});
