import fs from 'node:fs';
import path from 'node:path';
import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { jpeg } from '../../support/batch.js';
import { pixmill } from '../../support/cli.js';
import { filesUnder, folderWith } from '../../support/files.js';
import { addStep, field, openPage, press, shows } from './browser.js';

const contentsOf = (folder: string) =>
  filesUnder(folder).map((name) => [name, fs.readFileSync(path.join(folder, name)).toString('base64')]);

/** Runs the batch from the page, saves it, and holds the command line's files to the page's. */
async function runBothWays(page: Page, folder: string) {
  await press(page, 'Run');
  await shows(page, /files? written/);
  await press(page, 'Close');
  await press(page, 'Save');
  await press(page.getByRole('dialog'), 'Save');
  await page.getByRole('dialog').waitFor({ state: 'detached' });
  expect((await pixmill(folder, ['run', 'recipe.yaml', '-o', 'again'])).status).toBe(0);
  expect(contentsOf(path.join(folder, 'again'))).toEqual(contentsOf(path.join(folder, 'out')));
  return filesUnder(path.join(folder, 'out'));
}

test('a convert batch is built, previewed and run', async () => {
  const markup = '<img src=x onerror=alert(1)>.jpg';
  const folder = folderWith({
    'in/a.jpg': await jpeg(600, 400),
    'in/b.jpg': await jpeg(300, 200, 2),
    'in/small.jpg': await jpeg(),
    [`in/${markup}`]: await jpeg(200, 100),
  });
  const page = await openPage(folder);
  await press(page, 'Add files');
  await page.getByLabel('Select in').check();
  await press(page, 'Add 1 item');
  await shows(page, markup);
  await page.getByLabel(`Include ${markup}`).uncheck();

  await addStep(page, 'constraint', 'width');
  await field(page, 'Min').fill('100');
  await shows(page, 'Left out by Width');
  await addStep(page, 'procedure', 'scale');
  await field(page, 'Width').fill('wide');
  await shows(page, /expected a length/);
  await field(page, 'Width').fill('120');
  await field(page, 'Format').selectOption('webp');
  await field(page, 'Name').fill('shot-[001]');
  await shows(page, '→ shot-002.webp');
  await shows(page.getByRole('figure', { name: 'After' }), /120 × 80 · \d/);
  expect(await runBothWays(page, folder)).toEqual(['shot-001.webp', 'shot-002.webp']);

  await shows(page, 'exists');
  await press(page, 'Run');
  await page.getByLabel('Apply to all').check();
  await press(page, 'Skip');
  await shows(page, '0 files written, 2 skipped');
  // The next start has the same settings.
  await shows(await openPage(folder), '→ shot-002.webp');
});

test('a layer export is built and run', async () => {
  const folder = folderWith({
    'poster.xcf': fs.readFileSync(new URL('../../../examples/poster.xcf', import.meta.url)),
  });
  const page = await openPage(folder, 'poster.xcf');
  await press(page, 'Export layers');
  await page.getByRole('img', { name: 'blue tag' }).waitFor();
  await addStep(page, 'constraint', 'visible');
  await shows(page, 'Left out by Visible');
  await page.getByLabel('Include Middle').uncheck();
  await page.getByRole('button', { name: /^Sun/ }).click();
  await shows(page.getByRole('figure', { name: 'After' }), '520 × 520');
  expect(await runBothWays(page, folder)).toEqual([
    'Background.png',
    'Hills/Far.png',
    'Hills/Near.png',
    'Sun.png',
    'Title.png',
  ]);
});

test('steps are reordered by key and by dragging, left out of previews, undone and redone', async () => {
  const recipe = { inputs: ['a.jpg'], folder: 'out', procedures: [{ type: 'scale', width: 60 }, { type: 'rotate' }] };
  const page = await openPage(
    folderWith({ 'a.jpg': await jpeg(300, 200), 'r.json': JSON.stringify(recipe) }),
    'r.json',
  );
  const after = page.getByRole('figure', { name: 'After' });
  const step = (name: string) => page.getByRole('button', { name: new RegExp(`^${name}`) });
  await shows(after, '40 × 60');
  await step('Rotate').press('Alt+ArrowUp');
  await shows(after, '60 × 90');
  await page.keyboard.press('Control+z');
  await shows(after, '40 × 60');
  await press(page, 'Redo');
  await shows(after, '60 × 90');
  await page
    .locator('[draggable=true]')
    .last()
    .dragTo(step('Rotate'), { sourcePosition: { x: 14, y: 14 } });
  await shows(after, '40 × 60');
  await step('Rotate').click();
  await page.getByRole('region', { name: 'Procedures' }).getByText('More options').click();
  await field(page, 'Enable for previews').uncheck();
  await shows(after, '60 × 40');
  await shows(page, 'This is without Rotate');
  await addStep(page, 'procedure', 'vips:gaussblur');
  await field(page, 'Sigma').waitFor();
});
