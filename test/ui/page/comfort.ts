import type { Page } from 'playwright-core';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { jpeg, jpegsNamed, png } from '../../support/batch.js';
import { folderWith } from '../../support/files.js';
import {
  addStep,
  dialog,
  eventually,
  field,
  line,
  listedNames,
  openPage,
  pageOn,
  pane,
  pictureIn,
  press,
  read,
  runToEnd,
  select,
  settle,
  shows,
  tick,
} from './browser.js';

test('an empty page offers recipes that run, and the common steps are found by the common words', async () => {
  const page = await openPage(folderWith({ 'in/a.jpg': await jpeg(300, 200) }));
  for (const name of ['Layers to PNG', 'Thumbnails', 'Watermark']) {
    await page.getByRole('button', { name }).click();
    await press(page, 'Cancel');
  }
  await page.getByRole('button', { name: 'Web pictures' }).click();
  await page.getByLabel('Select in').check();
  await press(page, 'Add 1 item');
  await shows(page, '→ a.webp');

  await press(page, 'Add procedure');
  const offers = {
    resize: 'Scale',
    shrink: 'Scale',
    thumbnail: 'Scale',
    logo: 'Insert foreground',
    watermark: 'Insert foreground',
  };
  for (const [word, step] of Object.entries(offers)) {
    await page.getByLabel('Search').fill(word);
    await eventually(() => dialog(page).locator('.choice b').first().innerText()).toBe(step);
  }
  await page.keyboard.press('Enter');
  await field(page, 'Anchor').waitFor();
  expect(await field(page, 'Tag').count()).toBe(0);
  await press(page, 'Remove Insert foreground');
  await addStep(page, 'procedure', 'resize');
  await field(page, 'Width').fill('900');
  await field(page, 'Height').fill('900');
  await settle(page);
  await shows(pane(page, 'After'), '300 × 200');
});

test('the split view sets the file beside the pixels that went into it', async () => {
  const source = await png(200, 120);
  const { page, folder } = await pageOn(
    { 'a.png': source },
    { inputs: ['a.png'], exports: [{ folder: 'out', format: 'jpg', quality: 10 }] },
  );
  await press(page, 'Split');
  const [left, right] = [await pictureIn(page, 'Uncompressed'), await pictureIn(page, 'As written')];
  expect(await page.getByRole('img', { name: 'As written' }).boundingBox()).toMatchObject({ width: 200, height: 120 });
  expect((await sharp(left).raw().toBuffer()).equals(await sharp(source).raw().toBuffer())).toBe(true);
  await runToEnd(page);
  expect(right).toEqual(read(folder, 'out/a.jpg'));
});

test('a long list keeps only the lines in view, marks conflicts, and is not blank when it shrinks', async () => {
  const names = Array.from({ length: 1500 }, (_, index) => `in/${index}.jpg`);
  const page = await openPage(folderWith(await jpegsNamed('one.jpg', ...names)), 'one.jpg', 'in');
  await field(page, 'Name').fill('same');
  await shows(page, 'conflict');
  await page.getByRole('tree').press('End');
  await shows(page, '→ same (1500).jpg');
  expect(await page.getByRole('treeitem').count()).toBeLessThan(40);
  const drawn = page.evaluate(`new Promise((resolve) => new MutationObserver(() => {
    if (document.querySelector('.items [role=status]').textContent === '1 of 1 item')
      resolve(document.querySelector('.tree').textContent);
  }).observe(document.querySelector('.items'), { subtree: true, childList: true, characterData: true }))`);
  await press(page, 'Remove in');
  expect(await drawn).toContain('one.jpg');
});

/** The texts on the page whose contrast is below WCAG's AA. */
const faintTexts = (page: Page) =>
  page.evaluate(`{
    const channels = (colour) => colour.match(/[\\d.]+/g).map(Number);
    const linear = (value) => (value <= 10.31 ? value / 3294.6 : ((value / 255 + 0.055) / 1.055) ** 2.4);
    const luminance = ([r, g, b]) => 0.2126 * linear(r) + 0.7152 * linear(g) + 0.0722 * linear(b) + 0.05;
    const styles = (element) => (element ? [getComputedStyle(element), ...styles(element.parentElement)] : []);
    [...document.querySelectorAll('body *:not(:disabled, option)')]
      .filter((element) => element.checkVisibility() && [...element.childNodes].some((node) => node.data?.trim()))
      .filter((element) => {
        const all = styles(element);
        const ground = all.map((style) => channels(style.backgroundColor)).find(([, , , alpha]) => alpha !== 0);
        const opacity = all.reduce((product, style) => product * style.opacity, 1);
        const ink = channels(all[0].color).map((value, i) => value * opacity + ground[i] * (1 - opacity));
        const ratio = luminance(ink) / luminance(ground);
        return Math.max(ratio, 1 / ratio) < 4.5;
      })
      .map((element) => element.textContent);
  }`);

test('the tree is one tab stop, marks what is damaged, and can be read in both schemes', async () => {
  const whole = await jpeg(400, 300);
  const { page } = await pageOn(
    {
      ...(await jpegsNamed('in/a.jpg', 'in/b.jpg', 'out/a.jpg')),
      'in/cut.jpg': whole.subarray(0, whole.length / 2),
      'in/empty.jpg': '',
      'in/tall.jpg': await jpeg(20, 30),
    },
    {
      inputs: ['in'],
      folder: 'out',
      constraints: [{ type: 'orientation', is: 'landscape' }],
      procedures: [{ type: 'rotate', enabled: false }],
    },
  );
  await shows(line(page, 'cut.jpg'), 'damaged');
  await shows(line(page, 'empty.jpg'), 'damaged');
  await page.getByLabel('Remove in').focus();
  for (const key of ['Tab', 'ArrowDown', 'Space', 'Tab']) await page.keyboard.press(key);
  expect(await page.locator(':focus').innerText()).toBe('Fit');
  expect(await tick(page, 'b.jpg').isChecked()).toBe(false);
  expect(await listedNames(page)).toEqual(['a.jpg']);

  await select(line(page, 'Left out by Orientation'));
  for (const colorScheme of ['light', 'dark'] as const) {
    await page.emulateMedia({ colorScheme });
    expect(await faintTexts(page)).toEqual([]);
  }
});
