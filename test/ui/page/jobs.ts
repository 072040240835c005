import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { jpeg, jpegsNamed } from '../../support/batch.js';
import {
  addStep,
  field,
  line,
  listedNames,
  pageOn,
  pane,
  pictureIn,
  read,
  runToEnd,
  select,
  shows,
  written,
} from './browser.js';

test('a set is made in the form, and each of its files can be previewed', async () => {
  const { page, folder } = await pageOn({ 'a.jpg': await jpeg(300, 200) }, { inputs: ['a.jpg'], folder: 'out' });
  await field(page, 'Format').selectOption('jpg');
  await field(page, 'Also as').selectOption('webp');
  await field(page, 'Widths').fill('100, 200');
  const names = await listedNames(page);
  expect(names).toEqual(['a-100.jpg', 'a-100.webp', 'a-200.jpg', 'a-200.webp']);
  await field(page, 'Output to preview').selectOption('a-100.webp');
  const preview = await pictureIn(page, 'After');
  await runToEnd(page);
  expect(written(folder)).toEqual(names);
  expect(preview).toEqual(read(folder, 'out/a-100.webp'));
});

test('a table is joined in the form, and a step takes only some of its rows', async () => {
  const { page, folder } = await pageOn(
    { 'card.jpg': await jpeg(200, 100), 'card.xmp': 'notes', 'guests.csv': 'Guest\nAda\nBo\n' },
    {
      inputs: ['card.jpg'],
      each: 'row',
      exports: [{ folder: 'out', sidecars: ['xmp'], name: '[cell, Guest]' }],
      procedures: [{ type: 'rotate' }],
    },
  );
  await page.getByRole('group', { name: 'Table' }).getByText('Table', { exact: true }).click();
  await field(page, 'File').fill('guests.csv');
  await page.getByRole('button', { name: /^Rotate/ }).click();
  await page.getByText('Only for some items').click();
  const procedures = page.getByRole('region', { name: 'Procedures' }).first();
  await addStep(page, 'constraint', 'cell', procedures);
  await field(page, 'Column').fill('Guest');
  await field(page, 'Is').fill('Bo');
  const names = await listedNames(page);
  expect(names).toEqual(['Ada.jpg', 'Ada.xmp', 'Bo.jpg', 'Bo.xmp']);
  await shows(pane(page, 'After'), '200 × 100');
  await field(page, 'Output to preview').selectOption('Bo.jpg');
  await shows(pane(page, 'After'), '100 × 200');
  await runToEnd(page);
  expect(written(folder)).toEqual(names);
});

test('a sheet has its form, and its preview is the sheet', async () => {
  const { page, folder } = await pageOn(await jpegsNamed('in/a.jpg', 'in/b.jpg'), {
    inputs: ['in'],
    folder: 'out',
    format: 'png',
  });
  await field(page, 'Export mode').selectOption('sheet');
  await field(page, 'Layout').selectOption('pack');
  const names = await listedNames(page);
  expect(names).toEqual(['Untitled.json', 'Untitled.png']);
  await select(line(page, 'b.jpg'));
  const preview = await pictureIn(page, 'After');
  await runToEnd(page);
  expect(written(folder)).toEqual(names);
  expect(preview).toEqual(read(folder, 'out/Untitled.png'));
});

test('metadata is set in the form, with several keywords and other tags', async () => {
  const { page, folder } = await pageOn({ 'a.jpg': await jpeg() }, { inputs: ['a.jpg'], folder: 'out', isolate: true });
  await addStep(page, 'procedure', 'copyright metadata');
  await field(page, 'Copyright').fill('Mine, [image name]');
  await field(page, 'Keywords').fill('dawn');
  await page.keyboard.press('Tab');
  await page.keyboard.type('hills');
  await field(page, 'Set').fill('xmp:Label=Red');
  const preview = await pictureIn(page, 'After');
  await runToEnd(page);
  expect(preview).toEqual(read(folder, 'out/a.jpg'));
  const tags = execFileSync('exiftool', ['-s3', '-Rights', '-Subject', '-Label', '-'], { input: preview });
  expect(tags.toString()).toBe('Mine, a\ndawn, hills\nRed\n');
});
