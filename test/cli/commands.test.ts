import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { parseStep } from '../../lib/cli/step-syntax.js';
import { jpeg, jpegsNamed } from '../support/batch.js';
import { CLI, pixmill } from '../support/cli.js';
import { filesUnder, folderWith } from '../support/files.js';

test('--json prints a line for each output and a summary, and a failure makes the status 1', async () => {
  const folder = folderWith({ 'in/a.jpg': await jpeg(), 'in/b.jpg': '' });
  const { status, lines } = await pixmill(folder, [
    'convert',
    'in',
    '-o',
    'out',
    '-f',
    'webp',
    '--fit',
    '24',
    '--json',
  ]);
  const { size: bytes } = fs.statSync(path.join(folder, 'out/a.webp'));
  expect(status).toBe(1);
  expect(lines).toMatchObject([
    { status: 'written', input: 'in/a.jpg', output: 'out/a.webp', width: 24, height: 16, bytes, warnings: [] },
    { status: 'failed', input: 'in/b.jpg', error: { code: 'empty' } },
    { summary: { written: 1, skipped: 0, failed: 1 } },
  ]);
});

test.each([
  [['convrt'], 'did you mean "convert"?'],
  [['convert', 'a.jpg', '-o', 'out', '--qualty', '5'], 'did you mean "--quality"?'],
  [['convert', 'a.jpg', '-o', '--json'], '-o needs a value'],
  [['convert', 'a.jpg', '-o', 'out', '--fit', 'big'], '800x600'],
  [['convert', 'a.jpg', '-o', 'out', '-p', 'scale 50%'], 'key=value'],
  [['convert', 'a.jpg'], 'no output folder'],
  [['convert', '-o', 'out'], 'no inputs'],
  [['run', 'gone.yaml'], 'gone.yaml: there is no such file'],
])('%j ends with status 2 and writes nothing', async (args, message) => {
  const folder = folderWith({ 'a.jpg': await jpeg() });
  expect(await pixmill(folder, args)).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining(message),
  });
  expect(filesUnder(folder)).toEqual(['a.jpg']);
});

test('--dry-run shows input and output, with control characters as text', async () => {
  const folder = folderWith(await jpegsNamed('in/a\x1b[2J\nb.jpg'));
  const { stdout } = await pixmill(folder, ['convert', 'in', '-o', 'out', '--dry-run']);
  expect(stdout).toBe('in/a\\u001b[2J\\u000ab.jpg → out/a[2Jb.jpg  48x32\n');
  expect(fs.existsSync(path.join(folder, 'out'))).toBe(false);
});

test('a printed recipe runs as its command does, and the command line replaces its inputs and folder', async () => {
  const folder = folderWith(await jpegsNamed('in/a.jpg', 'other/b.jpg'));
  const args = [
    'convert',
    'in',
    '-o',
    'out',
    '-f',
    'png',
    '-p',
    'scale width=200%',
    '--fit',
    '30',
    '-n',
    '[image name]-x',
  ];
  fs.writeFileSync(path.join(folder, 'r.json'), (await pixmill(folder, [...args, '--print-recipe'])).stdout);
  expect((await pixmill(folder, ['run', 'r.json', '--json'])).lines[0]).toMatchObject({
    output: 'out/a-x.png',
    width: 30,
  });
  expect((await pixmill(folder, ['run', 'r.json', 'other', '-o', 'o2', '--json'])).lines[0].output).toBe('o2/b-x.png');
});

test('inputs come from a list on standard input, as Windows saves one', async () => {
  const folder = folderWith(await jpegsNamed('my photos/é.jpg', 'b.jpg'));
  const input = Buffer.from('\ufeff"my photos\\é.jpg"\r\n\r\nb.jpg\r\n', 'utf16le');
  expect((await pixmill(folder, ['convert', '--inputs-from', '-', '-o', 'out'], { input })).status).toBe(0);
  expect(filesUnder(path.join(folder, 'out'))).toEqual(['b.jpg', 'é.jpg']);
});

test('- is standard input and output', async () => {
  const folder = folderWith({});
  const input = await jpeg();
  const { bytes } = await pixmill(folder, ['convert', '-', '-o', '-', '-f', 'png', '--fit', '12'], { input });
  expect(await sharp(bytes).metadata()).toMatchObject({ format: 'png', width: 12 });
  await pixmill(folder, ['convert', '-', '-o', 'out'], { input });
  expect(filesUnder(folder)).toEqual(['out/stdin.jpg']);
});

test('Ctrl-C ends with status 130 and leaves only whole files', async () => {
  const bytes = await jpeg(900, 600);
  const folder = folderWith(Object.fromEntries(Array.from({ length: 400 }, (_, index) => [`in/${index}.jpg`, bytes])));
  const child = spawn(process.execPath, [CLI, 'convert', 'in', '-o', 'out', '-f', 'webp'], { cwd: folder });
  await once(child.stdout, 'data');
  child.kill('SIGINT');
  expect((await once(child, 'close'))[0]).toBe(130);
  const outputs = filesUnder(path.join(folder, 'out'));
  expect(outputs.length).toBeLessThan(400);
  for (const name of outputs)
    expect(
      (
        await sharp(path.join(folder, 'out', name))
          .raw()
          .toBuffer()
      ).length,
    ).toBe(900 * 600 * 3);
});

test('info, the listings, try-regex and doctor tell what they are for', async () => {
  const folder = folderWith({ 'a.jpg': await jpeg() });
  const outputOf = async (...args: string[]) => (await pixmill(folder, args)).stdout;
  expect(JSON.parse(await outputOf('info', 'a.jpg', '--json'))).toMatchObject({
    input: 'a.jpg',
    format: 'jpeg',
    width: 48,
    frames: 1,
  });
  expect(await outputOf('procedures', 'scale')).toMatch(/interpolation.*\n.*lanczos3/);
  expect(await outputOf('constraints')).toContain('matching-text');
  expect(await outputOf('fields', 'image', 'path')).toContain('Trip-Coast-Harbour');
  expect(await outputOf('formats', 'jpg')).toContain('image/jpeg');
  expect(await outputOf('try-regex', '(?P<code>\\d+)', 'a-0010', 'b')).toMatch(/\{\$code\}="0010"\n.*no match/);
  expect(await outputOf('doctor')).toMatch(/libvips\s+8\./);
  expect(await outputOf('convert', '--help')).toContain('pixmill convert photos');
});

test.each([
  ['flatten', { type: 'flatten' }],
  [
    'rename pattern=[image path, _] v2 folders=true',
    { type: 'rename', pattern: '[image path, _] v2', folders: 'true' },
  ],
  [`x a=" b=c " d='it's' e=`, { type: 'x', a: ' b=c ', d: "it's", e: '' }],
  ['{"type": "x", "list": [1]}', { type: 'x', list: [1] }],
])('the step %s is read', (text, step) => {
  expect(parseStep(text)).toEqual(step);
});

test("a format's list option is a flag too", async () => {
  const folder = folderWith({ 'a.jpg': await jpeg() });
  await pixmill(folder, ['convert', 'a.jpg', '-o', 'out', '-f', 'ico', '--sizes', '16,32']);
  const icon = fs.readFileSync(path.join(folder, 'out/a.ico'));
  expect([icon.readUInt16LE(4), icon[6], icon[22]]).toEqual([2, 16, 32]);
});
