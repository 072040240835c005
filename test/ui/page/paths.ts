import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { jpeg, jpegsNamed } from '../../support/batch.js';
import { pixmill } from '../../support/cli.js';
import { folderWith } from '../../support/files.js';
import {
  addStep,
  button,
  dialog,
  eventually,
  field,
  listedNames,
  openPage,
  press,
  read,
  runToEnd,
  shows,
  written,
} from './browser.js';

const remembered = (folder: string) => read(folder, '.config/pixmill/last-recipe.json').toString();

test('a relative folder is one place: to Run, to the saved recipe and after a restart', async () => {
  const folder = folderWith({ ...(await jpegsNamed('in/a.jpg')), 'recipes/.keep': '' });
  const page = await openPage(folder, 'in');
  await field(page, 'Folder').fill('~/x');
  await runToEnd(page);
  expect(written(folder, 'home/x')).toEqual(['a.jpg']);

  await field(page, 'Folder').fill('web');
  await shows(page, path.join(folder, 'web'));
  await runToEnd(page);
  await press(page, 'Save');
  await press(page, 'recipes');
  await field(page, 'File name').fill('job');
  await page.keyboard.press('Enter');
  await shows(page, 'Saved job.yaml');
  expect(read(folder, 'recipes/job.yaml').toString()).not.toContain(folder);
  expect((await pixmill(path.join(folder, 'in'), ['run', '../recipes/job.yaml'])).status).toBe(0);
  expect(written(folder, 'web')).toEqual(['a (1).jpg', 'a.jpg']);
  await shows(await openPage(folder), 'exists');
});

test('the chooser takes what is typed, makes folders, and a double click only opens one', async () => {
  const folder = folderWith(await jpegsNamed('one/a.jpg', 'two/b.jpg'));
  const page = await openPage(folder);
  await press(page, 'Add files');
  await button(page, 'one').waitFor();
  // As a hand does it: the second click comes when the folder's files are there.
  const box = (await button(page, 'one').boundingBox()) as { x: number; y: number };
  await page.mouse.click(box.x + 30, box.y + 10);
  await button(page, 'a.jpg').waitFor();
  await page.mouse.down({ clickCount: 2 });
  await page.mouse.up({ clickCount: 2 });
  expect(await page.getByLabel('Select a.jpg').isChecked()).toBe(false);

  await field(dialog(page), 'Folder').fill(path.join(folder, 'three'));
  await press(page, 'Add this folder');
  await shows(page, /There is no .*three/);
  await field(dialog(page), 'Folder').fill(path.join(folder, 'two'));
  await press(page, 'Add this folder');
  await eventually(() => listedNames(page)).toEqual(['b.jpg']);

  await press(page, 'Browse');
  await field(dialog(page), 'Folder').fill(path.join(folder, 'typed'));
  await press(page, 'Choose this folder');
  await eventually(() => field(page, 'Folder').inputValue()).toBe('typed');
  await press(page, 'Browse');
  await press(page, 'New folder');
  await page.keyboard.type('made\n');
  await eventually(() => field(dialog(page), 'Folder').inputValue()).toBe(path.join(folder, 'typed/made'));
  await press(page, 'Choose this folder');
  await dialog(page).waitFor({ state: 'detached' });
  await runToEnd(page);
  expect(written(folder, 'typed')).toEqual(['made/b.jpg']);
});

test('Open and Save keep a recipe’s comments and paths, finished or not, and edits outlast a restart', async () => {
  const text = `# For the shop
inputs: [photos] # straight from the camera
folder: ./out
procedures:
  # Small enough for phones
  - { type: scale, width: 30 } # px
`;
  const folder = folderWith({ 'shop/photos/a.jpg': await jpeg(), 'shop/r.yaml': text });
  const page = await openPage(folder);
  await press(page, 'Open');
  await press(page, 'shop');
  await press(page, 'r.yaml');
  await page.getByRole('button', { name: /^Scale/ }).click();
  await field(page, 'Width').fill('20');
  await addStep(page, 'procedure', 'insert-text');
  await shows(page, '1 problem to mend');
  await press(page, 'Save');
  await shows(page, 'Saved r.yaml');
  expect(read(folder, 'shop/r.yaml').toString()).toBe(`${text.replace('30', '20')}  - type: insert-text\n`);

  await field(page, 'Name').fill('later');
  await eventually(() => remembered(folder)).toContain('later');
  const restarted = await openPage(folder);
  expect(await listedNames(restarted)).toEqual(['later.jpg']);
  await shows(restarted, '1 problem to mend');

  fs.appendFileSync(path.join(folder, 'shop/r.yaml'), '# by another hand\n');
  await press(page, 'Save');
  await shows(dialog(page), 'has been changed');
  expect(read(folder, 'shop/r.yaml').toString()).toContain('another hand');
});

test('In place is never restored', async () => {
  const folder = folderWith({
    ...(await jpegsNamed('a.jpg', 'other.jpg')),
    'r.yaml': '{ inputs: a.jpg, inPlace: true }',
  });
  await shows(await openPage(folder, 'r.yaml'), 'in place');
  await eventually(() => fs.existsSync(path.join(folder, '.config/pixmill/last-recipe.json'))).toBe(true);
  await runToEnd(await openPage(folder, 'other.jpg'));
  expect(written(folder)).toEqual(['other.jpg']);
});
