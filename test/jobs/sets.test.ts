import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import type { Recipe } from 'pixmill';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { jpeg } from '../support/batch.js';
import { pixmill } from '../support/cli.js';
import { filesUnder, folderWith, scratchFolder } from '../support/files.js';
import { painted, pixelAt, rgbaOf } from '../support/pictures.js';
import { box, runJob } from './support.js';

const threeSizes = async () =>
  folderWith({ 'in/a.png': await box(80, 40), 'in/b.png': await box(50, 40), 'in/c.png': await box(32, 40) });
const twoPhotos = async () => folderWith({ 'in/a.jpg': await jpeg(80, 60, 1), 'in/b.jpg': await jpeg(80, 60, 2) });

test('widths never enlarge or double, and a number belongs to the item', async () => {
  const { files } = await runJob(await threeSizes(), { widths: [64, 32, 70], name: '[01]' });
  expect(files).toEqual(['01-32.png', '01-64.png', '01-70.png', '02-32.png', '02-50.png', '03-32.png']);
});

test('scales multiply, with the filter that is asked for', async () => {
  const folder = folderWith({
    'in/a.png': await painted(2, 1, (x) => [255 * x, 0, 0])
      .png()
      .toBuffer(),
  });
  const { files, at } = await runJob(folder, { scales: [1, 3], interpolation: 'nearest' });
  expect(files).toEqual(['a@1x.png', 'a@3x.png']);
  expect([
    ...(await sharp(at('out/a@3x.png')).toColourspace('srgb').extractChannel(0).raw().toBuffer()).subarray(0, 6),
  ]).toEqual([0, 0, 0, 255, 255, 255]);
});

test('-f twice writes both formats, each with the options that it has', async () => {
  const folder = await twoPhotos();
  await pixmill(folder, 'convert in/a.jpg -o out -f webp -f jpg,jpg --progressive'.split(' '));
  expect(filesUnder(path.join(folder, 'out'))).toEqual(['a.jpg', 'a.webp']);
  expect((await sharp(path.join(folder, 'out/a.jpg')).metadata()).isProgressive).toBe(true);
});

test.each<[Recipe, RegExp]>([
  [{ format: ['webp', 'jgp'] }, /unknown format "jgp"/],
  [{ widths: [10], scales: [1] }, /not both/],
  [{ format: 'copy', metadata: 'none' }, /`metadata`/],
  [{ prune: true }, /`overwrite: update`/],
  [{ manifest: 'recipe.json' }, /no earlier manifest/],
])('%j is refused before any work', async (keys, message) => {
  const folder = await twoPhotos();
  await expect(runJob(folder, keys)).rejects.toThrow(message);
  expect(filesUnder(path.join(folder, 'out'))).toEqual([]);
});

describe('a site', () => {
  const site: Recipe = {
    format: ['webp', 'jpg'],
    widths: [20, 40],
    name: '[image name] [output hash]',
    manifest: 'images.json',
    overwrite: 'update',
    compare: 'content',
    prune: true,
  };

  test('has names that follow the bytes, and a manifest that tells the truth', async () => {
    const picture = painted(80, 60, (x) => (x < 55 ? [200, 40, 40] : [0, 0, 255]));
    const { files, at, json } = await runJob(folderWith({ 'in/a.png': await picture.png().toBuffer() }), site);
    const [image, ...others] = json('images.json').images;
    expect([files.length, others]).toEqual([4, []]);
    for (const { file, ...facts } of image.outputs) {
      const bytes = fs.readFileSync(at(file));
      const { format, width, height } = await sharp(bytes).metadata();
      expect(facts).toEqual({ format, width, height, bytes: bytes.length });
      expect(file).toContain(createHash('sha256').update(bytes).digest('hex').slice(0, 8));
    }
    expect(image).toMatchObject({
      input: 'in/a.png',
      width: 40,
      height: 30,
      color: expect.stringMatching(/^#c[6-9a]2.2.$/),
    });
    expect(image.srcset.webp).toMatch(/^out\/a%20\w{8}\.webp 20w, out\/a%20\w{8}\.webp 40w$/);
    const placeholder = await rgbaOf(Buffer.from(image.placeholder.split(',')[1], 'base64'));
    expect([placeholder.width, pixelAt(placeholder, 2, 2)[0] > 180, pixelAt(placeholder, 15, 2)[2] > 200]).toEqual([
      16,
      true,
      true,
    ]);
  });

  test.each([site, { ...site, name: undefined }])(
    'is up to date in a fresh copy, with its manifest whole',
    async (keys) => {
      const first = await runJob(await twoPhotos(), keys);
      const copy = scratchFolder();
      fs.cpSync(first.at('.'), copy, { recursive: true });
      fs.rmSync(path.join(copy, 'images.json'));
      const second = await runJob(copy, keys);
      expect([second.summary.written, second.summary.skipped, second.text('images.json')]).toEqual([
        0,
        8,
        first.text('images.json'),
      ]);
      const planned = await runJob(copy, keys, { dryRun: true });
      expect(planned.summary).toMatchObject({ planned: 0, skipped: 8 });

      fs.writeFileSync(path.join(copy, 'in/b.jpg'), await jpeg(80, 60, 3));
      const third = await runJob(copy, keys);
      expect([third.summary.written, third.files.length]).toEqual([4, 8]);
    },
  );

  test('loses to prune only what it wrote, no longer makes, and nobody has changed', async () => {
    const folder = await twoPhotos();
    const keys = { ...site, format: 'webp', name: undefined, subfolder: '[output size, %w]' };
    const { at } = await runJob(folder, { ...keys, widths: [20, 30, 40] });
    fs.writeFileSync(at('out/mine.webp'), 'not an output');
    fs.writeFileSync(at('out/30/b.webp'), 'retouched');
    fs.rmSync(at('in/a.jpg'));
    const later = { ...keys, widths: [40] };
    expect((await runJob(folder, later, { dryRun: true })).files).toHaveLength(7);
    const { files, summary } = await runJob(folder, later);
    expect([files, summary.pruned, fs.existsSync(at('out/20'))]).toEqual([
      ['30/b.webp', '40/b.webp', 'mine.webp'],
      4,
      false,
    ]);
  });

  test('keeps the outputs of an input that fails, while those of one that is gone go', async () => {
    const folder = await twoPhotos();
    const before = await runJob(folder, site);
    fs.writeFileSync(before.at('in/a.jpg'), '');
    fs.rmSync(before.at('in/b.jpg'));
    expect((await runJob(folder, site)).files).toEqual(before.files.filter((file) => file.startsWith('a')));
  });

  test.each<[string, (input: string) => void]>([
    [
      'a folder is behind a link that leads nowhere',
      (input) => [fs.rmSync(path.join(input, 'a.jpg')), fs.symlinkSync('unplugged', path.join(input, 'more'))],
    ],
    ['the input folder is gone', (input) => fs.rmSync(input, { recursive: true })],
    [
      'the input folder is an empty mount point',
      (input) => [fs.rmSync(input, { recursive: true }), fs.mkdirSync(input)],
    ],
  ])('loses nothing when %s', async (_, harm) => {
    const folder = await twoPhotos();
    const before = await runJob(folder, site);
    harm(before.at('in'));
    const { files, warnings } = await runJob(folder, site);
    expect([files, warnings]).toEqual([before.files, [expect.stringMatching(/nothing was pruned/)]]);
  });
});

test.each([
  ['jpg', {}, /quality \d+, which looks poor/],
  ['webp', {}, /quality \d+, which looks poor/],
  ['jpg', { minQuality: 1 }, /^$/],
])('maxSize tells the quality that it chose for %s with %j', async (format, keys, warning) => {
  const folder = folderWith({ 'in/a.jpg': await jpeg(300, 200) });
  const [low] = (await runJob(folder, { format, quality: 20, overwrite: 'replace' })).results;
  const maxSize = low.status === 'written' ? low.bytes : 0;
  const [fitted] = (await runJob(folder, { format, quality: 90, maxSize, overwrite: 'replace', ...keys })).results;
  expect(fitted).toMatchObject({ quality: expect.closeTo(20, -1.3) });
  expect(String(fitted.status === 'written' && fitted.warnings)).toMatch(warning);
  expect((await runJob(folder, { format, quality: 90, maxSize, minQuality: 70 })).errors).toEqual([
    expect.stringMatching(/quality of 70 or more/),
  ]);
});
