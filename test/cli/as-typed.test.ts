import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { jpeg, jpegsNamed, png } from '../support/batch.js';
import { CLI, pixmill } from '../support/cli.js';
import { filesUnder, folderWith } from '../support/files.js';

/** Converts among a.jpg and b.jpg. `made` are the new files. */
async function convert(line: string, files = {}, options = {}) {
  const folder = folderWith({ ...(await jpegsNamed('a.jpg', 'b.jpg')), ...files });
  const before = filesUnder(folder);
  const run = await pixmill(folder, ['convert', ...line.split(' ')], options);
  return {
    ...run,
    folder,
    made: filesUnder(folder).filter((file) => !before.includes(file) && !file.includes('.pixmill')),
  };
}

describe('-o with the name of a picture', () => {
  test.each([
    ['a.jpg -o new/c.webp', 'new/c.webp', 'webp'],
    ['a.jpg -o c[1].v2.PNG', 'c[1].v2.PNG', 'png'],
    ['a.jpg -o c.jpeg -f jpg', 'c.jpeg', 'jpeg'],
    ['a.jpg b.jpg -o all.tif --export-mode single-image', 'all.tif', 'tiff'],
  ])('%s writes %s', async (line, file, format) => {
    const { made, folder } = await convert(line);
    expect(made).toEqual([file]);
    expect((await sharp(fs.readFileSync(path.join(folder, file))).metadata()).format).toBe(format);
  });

  test.each([
    ['a.jpg -o c.webp/', ['c.webp/a.jpg']],
    ['a.jpg -o old.webp', ['old.webp/a.jpg']],
    ['a.jpg b.jpg -o c.webp', ['c.webp/a.jpg', 'c.webp/b.jpg']],
    ['a.jpg -o v1.2', ['v1.2/a.jpg']],
  ])('%s means a folder', async (line, files) => {
    expect((await convert(line, { 'old.webp/note': '' })).made).toEqual(files);
  });
});

test.each([
  ['a.jpg c.webp', /give -o c\.webp/],
  ['a.jpg c.webp --fit 8 --in-place', /give -o c\.webp/],
  ['a.jpg b.jpg', /give --output, or set --beside-input\n/],
  ['a.jpg -o c.webp -f png', /different formats/],
  ['a.jpg -o c.heic', /read but not written/],
  ['a.jpg -o ftp://127.0.0.1:9/shop', /is an address/],
  ['https://127.0.0.1:9/a.jpg -o out', /is an address/],
  ['a.jpg -o - --dry-run', /--dry-run means nothing/],
])('%s is refused, and harms nothing', async (line, message) => {
  const { status, stderr, made, folder } = await convert(line);
  expect([status, stderr, made]).toEqual([2, expect.stringMatching(message), []]);
  expect(fs.readFileSync(path.join(folder, 'a.jpg'))).toEqual(await jpeg());
});

test('~ is the home folder where no shell has expanded it', async () => {
  const home = folderWith({});
  const { made } = await convert('a.jpg --output=~/web', {}, { env: { ...process.env, HOME: home } });
  expect([made, filesUnder(home)]).toEqual([[], ['web/a.jpg']]);
});

test('a flag that is given twice says which counts', async () => {
  const { stderr, made } = await convert('a.jpg -o one -o two');
  expect([stderr, made]).toEqual([expect.stringMatching(/warning: --output is given twice/), ['two/a.jpg']]);
});

test('a named file that is no picture fails, unless it is a known stray', async () => {
  const files = { 'notes.txt': 'no picture', 'Thumbs.db': 'no picture', 'a.xmp': 'no picture' };
  expect(await convert('a.jpg notes.txt -o out', files)).toMatchObject({ status: 1, made: ['out/a.jpg'] });
  expect(await convert('a.jpg Thumbs.db a.xmp -o out', files)).toMatchObject({ status: 0 });
  expect(await convert('a.jpg notes.txt -o out -c recognized-file-format', files)).toMatchObject({ status: 0 });
  expect(await convert('. -o out', files)).toMatchObject({ status: 0 });
});

test('a list of files may be written with commas', async () => {
  const folder = folderWith({ 'a.png': await png(), 'b.png': await png(), 'c.png': await png() });
  await pixmill(folder, ['convert', 'a.png', '-o', 'row.png', '-p', 'vips:arrayjoin in=b.png,c.png across=3']);
  expect((await sharp(path.join(folder, 'row.png')).metadata()).width).toBe(144);
});

test.runIf(fs.existsSync('/dev/full'))('output that cannot be printed is a failure', () => {
  const full = fs.openSync('/dev/full', 'w');
  const { status } = spawnSync(process.execPath, [CLI, 'convert', 'in', '-o', 'out', '--print-recipe'], {
    stdio: ['ignore', full, 'ignore'],
  });
  fs.closeSync(full);
  expect(status).toBe(1);
});

test('the command advises flags, where the library advises keys', async () => {
  expect((await convert('a.jpg -o out --max-pixels 10')).stderr).toMatch(/raise --max-pixels\n/);
  const root = fileURLToPath(new URL('../..', import.meta.url));
  const sources = ['lib', 'native'].flatMap((tree) =>
    filesUnder(path.join(root, tree)).map((file) => `${tree}/${file}`),
  );
  // A worker's messages are for whoever starts workers, which only the command does.
  const advising = sources
    .filter((file) => !/^lib\/(cli|ui|queue)\//.test(file))
    .filter((file) =>
      /\b(add|give|with|raise|set|or) --[a-z]/.test(
        fs.readFileSync(path.join(root, file), 'utf8').replaceAll(/^\s*(\/\/|\/?\*).*/gm, ''),
      ),
    );
  expect(advising).toEqual([]);
});
