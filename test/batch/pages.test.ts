import { execFileSync } from 'node:child_process';
import path from 'node:path';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { jpeg, jpegsNamed, runIn } from '../support/batch.js';
import { folderWith } from '../support/files.js';
import { painted, pixelAt, rgbaOf } from '../support/pictures.js';

const COLOURS = [
  [255, 0, 0],
  [0, 255, 0],
  [0, 0, 255],
];
const stills = await Promise.all(
  COLOURS.map((colour) =>
    painted(30, 20, () => colour)
      .png()
      .toBuffer(),
  ),
);
const animation = await sharp(stills, { join: { animated: true } })
  .gif({ delay: [50, 120, 200], loop: 3 })
  .toBuffer();
const colourOf = async (file: string, page = 0) => pixelAt(await rgbaOf(file, { page }), 2, 2).slice(0, 3);

test('a format without frames gets the first, with a warning', async () => {
  const { results } = await runIn(folderWith({ 'in/a.gif': animation }), { format: 'jpg' });
  expect(results[0].warnings).toEqual([expect.stringContaining('only the first of 3')]);
});

test.each([
  [undefined, ['a-1.png', 'a-2.png', 'a-3.png']],
  ['p[page, 2]', ['p01.png', 'p02.png', 'p03.png']],
])('split with the name %s writes each frame', async (name, expected) => {
  const { out, outputs } = await runIn(folderWith({ 'in/a.gif': animation }), { format: 'png', split: true, name });
  expect(outputs).toEqual(expected);
  expect(await Promise.all(outputs.map((file) => colourOf(path.join(out, file))))).toEqual(COLOURS);
});

test.each(['gif', 'webp'])('single-image makes one %s animation, in order', async (format) => {
  const folder = folderWith({ 'in/1.png': stills[0], 'in/2.png': stills[1], 'in/10.png': stills[2] });
  const exports = [
    {
      format,
      exportMode: 'single-image',
      singleImageName: 'all',
      delay: 250,
      loop: 2,
      ...(format === 'webp' && { lossless: true }),
    },
  ];
  const { results } = await runIn(folder, { exports });
  const [{ output, items }] = results;
  expect([results.length, path.basename(output), items]).toEqual([1, `all.${format}`, 3]);
  expect(await sharp(output).metadata()).toMatchObject({ pages: 3, delay: [250, 250, 250], loop: 2 });
  expect(await Promise.all([0, 1, 2].map((page) => colourOf(output, page)))).toEqual(COLOURS);
});

test('each-top-level makes a PDF of each folder, which Poppler opens', async () => {
  const folder = folderWith(await jpegsNamed('in/a/1.jpg', 'in/a/deep/2.jpg', 'in/b/1.jpg', 'in/loose.jpg'));
  const { out, outputs } = await runIn(folder, { format: 'pdf', exportMode: 'each-top-level' });
  const pagesOf = (file: string) =>
    Number(/Pages:\s+(\d+)/.exec(execFileSync('pdfinfo', [path.join(out, file)]).toString())[1]);
  expect(outputs.map((file) => [file, pagesOf(file)])).toEqual([
    ['a.pdf', 2],
    ['b.pdf', 1],
    ['loose.pdf', 1],
  ]);
});

test('a broken item fails alone, and the file is made of the others', async () => {
  const whole = await jpeg(200, 200);
  const folder = folderWith({
    'in/1.jpg': whole,
    'in/2.jpg': whole.subarray(0, whole.length - 900),
    'in/3.jpg': whole,
  });
  const { results } = await runIn(folder, { format: 'tiff', exportMode: 'single-image' });
  expect(results[0].error).toMatchObject({ code: 'truncated', message: expect.stringContaining('2.jpg') });
  expect((await sharp(results[1].output).metadata()).pages).toBe(2);
});

test('a format of one picture is refused for many', async () => {
  await expect(runIn(folderWith({}), { format: 'jpg', exportMode: 'single-image' })).rejects.toThrow(
    /pages, frames or layers/,
  );
});
