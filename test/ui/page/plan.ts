import fs from 'node:fs';
import path from 'node:path';
import { inspect } from 'pixmill';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { jpeg, jpegsNamed } from '../../support/batch.js';
import {
  BLUE,
  colourOf,
  field,
  GREEN,
  layer,
  line,
  listedNames,
  pageOn,
  pane,
  pictureIn,
  press,
  psd,
  RED,
  read,
  runToEnd,
  select,
  shows,
  tick,
  written,
} from './browser.js';

const scene = psd(
  { name: 'Cast', hidden: true, children: [layer('Hero', RED), layer('Foe', GREEN)] },
  layer('Title', RED, 4, { left: 10, top: 10 }),
  layer('Sky', BLUE, 24),
);

test('edit layers shows the tree, with ticks, hidden groups and new names', async () => {
  const { page, folder } = await pageOn(
    { 'a.psd': scene },
    { mode: 'edit-layers', inputs: ['a.psd'], folder: 'out', procedures: [{ type: 'rename', pattern: 'part [01]' }] },
  );
  await shows(line(page, 'Cast'), 'hidden');
  await shows(line(page, 'Hero'), 'in hidden group');
  await shows(line(page, 'Foe'), '→ part 02');
  await tick(page, 'Cast').uncheck();
  await tick(page, 'Foe').check();
  await shows(line(page, 'Foe'), '→ part 01');
  expect(await line(page, 'Cast').getAttribute('aria-checked')).toBe('mixed');
  await runToEnd(page);
  const [cast] = (await inspect(read(folder, 'out/a.psd'))).layers;
  expect(cast?.children.map(({ name }) => name)).toEqual(['Hero', 'part 01']);
});

test('a layer is picked as the background', async () => {
  const { page, folder } = await pageOn(
    { 'a.psd': scene },
    { mode: 'export-layers', inputs: ['a.psd'], folder: 'out', canvas: 'image' },
  );
  await select(line(page, 'Sky'));
  await press(page, 'Use as background');
  await shows(line(page, 'Sky'), 'Used as background');
  await select(line(page, 'Title'));
  expect(await colourOf(await pictureIn(page, 'After'))).toEqual(BLUE);
  await runToEnd(page);
  expect(written(folder)).toEqual(['Cast/Foe.png', 'Cast/Hero.png', 'Title.png']);
  expect(await colourOf(read(folder, 'out/Title.png'))).toEqual(BLUE);
});

test('the preview is the file: with counters and the output folder in its text, and only of exports that take the item', async () => {
  const photo = await jpeg(300, 200);
  const { page, folder } = await pageOn(
    { 'in/a.jpg': photo, 'in/b.jpg': photo, 'in/c.jpg': photo, 'in/tall.jpg': await jpeg(200, 300) },
    {
      inputs: ['in'],
      procedures: [{ type: 'insert-text', text: 'Proof [001] [output folder]' }],
      exports: [
        { folder: 'out/wide', constraints: [{ type: 'orientation', is: 'landscape' }] },
        { folder: 'out/all', format: 'png', name: `${'long '.repeat(20)}[image name]` },
      ],
    },
  );
  await select(line(page, 'c.jpg'));
  const third = await pictureIn(page, 'After');
  await select(line(page, 'tall.jpg'));
  const tall = await pictureIn(page, 'After');
  const names = await listedNames(page);
  // The end of a name that does not fit is what shows.
  const overhang = await line(page, 'tall.jpg')
    .locator('.tail')
    .evaluate((tail) => {
      const [box, text] = [tail.getBoundingClientRect(), tail.firstElementChild.getBoundingClientRect()];
      return { start: text.left < box.left, end: text.right > box.right + 1 };
    });
  expect(overhang).toEqual({ start: true, end: false });

  await runToEnd(page);
  expect(written(folder)).toEqual(names);
  expect(third).toEqual(read(folder, 'out/wide/c.jpg'));
  expect(third).not.toEqual(read(folder, 'out/wide/a.jpg'));
  expect(tall).toEqual(read(folder, `out/all/${'long '.repeat(20)}tall.png`));
});

test('Before follows a run in place', async () => {
  const { page } = await pageOn(
    { 'a.jpg': await jpeg(300, 200) },
    { inputs: ['a.jpg'], inPlace: true, procedures: [{ type: 'scale', width: '50%' }] },
  );
  await shows(pane(page, 'Before'), '300 × 200');
  await press(page, 'Run');
  await press(page, 'Replace 1 original');
  await runToEnd(page);
  await shows(pane(page, 'Before'), '150 × 100');
  await shows(pane(page, 'After'), '75 × 50');
});

test('items that share a file are all listed, and each shows its page of it', async () => {
  const { page, folder } = await pageOn(
    { 'a.psd': scene },
    { mode: 'export-layers', inputs: ['a.psd'], folder: 'out', format: 'tif', exportMode: 'each-top-level' },
  );
  await shows(page, '4 of 4 items → 3 files');
  await shows(line(page, 'Foe'), '→ Cast.tif');
  await select(line(page, 'Foe'));
  await shows(pane(page, 'After'), 'page 2 of 2');
  expect(await colourOf(await pictureIn(page, 'After'))).toEqual(GREEN);

  await field(page, 'Export mode').selectOption('single-image');
  await shows(page, '4 of 4 items → 1 file');
  await runToEnd(page);
  expect((await sharp(read(folder, 'out/a.tif')).metadata()).pages).toBe(4);
  await shows(pane(page, 'After'), 'page 2 of 4');
});

test('names are those that the files on disk leave free', async () => {
  const { page, folder } = await pageOn(await jpegsNamed('in/a.jpg', 'in/b.jpg', 'out/t-001.jpg'), {
    inputs: ['in'],
    folder: 'out',
    name: 't-[001]',
    overwrite: 'rename-new',
  });
  expect(await listedNames(page)).toEqual(['t-001 (1).jpg', 't-002.jpg']);
  const story = await runToEnd(page);
  expect(written(folder)).toEqual(['t-001 (1).jpg', 't-001.jpg', 't-002.jpg']);
  expect(story).toContain('t-001.jpg was taken, so the new file is t-001 (1).jpg');
  expect(story).toContain(path.join(folder, 'out'));

  // What the page remembers of a file does not outlast the file.
  fs.writeFileSync(path.join(folder, 'in/b.jpg'), await jpeg(70, 50));
  await field(page, 'Name').fill('[output size]');
  expect(await listedNames(page)).toEqual(['48x32.jpg', '70x50.jpg']);
});
