import fs from 'node:fs';
import path from 'node:path';
import { type Layer, writePsdBuffer } from 'ag-psd';
import { type Browser, type BrowserContext, chromium, type Locator, type Page } from 'playwright-core';
import sharp from 'sharp';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { filesUnder, folderWith } from '../../support/files.js';
import { startUi } from '../../support/ui.js';

const PATIENCE = { timeout: Number(process.env.PATIENCE ?? 60_000), interval: 30 };

let browser: Browser;
let context: BrowserContext;
beforeAll(async () => {
  browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? '/usr/bin/chromium' });
  context = await browser.newContext({ viewport: { width: 1280, height: 1000 } });
  context.setDefaultTimeout(PATIENCE.timeout);
});
afterAll(() => browser.close());

export async function visit(address: URL) {
  const page = await context.newPage();
  const errors: Error[] = [];
  page.on('pageerror', (error) => errors.push(error));
  onTestFinished(() => page.close().then(() => expect(errors).toEqual([])));
  await page.goto(String(address));
  await settle(page);
  return page;
}

export const openPage = async (folder: string, ...args: string[]) => visit(await startUi(folder, ...args));

/** A page on a recipe, in a folder of these files. */
export async function pageOn(files: Parameters<typeof folderWith>[0], recipe: object) {
  const folder = folderWith({ ...files, 'r.json': JSON.stringify(recipe) });
  return { folder, page: await openPage(folder, 'r.json') };
}

export const eventually = <Value>(read: () => Value | Promise<Value>) => expect.poll(read, PATIENCE);
export const button = (scope: Page | Locator, name: string) => scope.getByRole('button', { name, exact: true });
export const press = (scope: Page | Locator, name: string) => button(scope, name).click();
export const field = (scope: Page | Locator, label: string) =>
  scope.getByLabel(label, { exact: true }).filter({ visible: true }).first();
export const shows = (scope: Page | Locator, text: string | RegExp) => scope.getByText(text).first().waitFor();
export const dialog = (page: Page) => page.getByRole('dialog');
export const pane = (page: Page, name: string) => page.getByRole('figure', { name });
export const line = (page: Page, text: string) => page.getByRole('treeitem').filter({ hasText: text });
export const tick = (page: Page, name: string) => page.getByLabel(`Include ${name}`, { exact: true });

/** Waits until the list and the preview are of the recipe as it is. */
export const settle = (page: Page) => page.locator('main:not(:has([aria-busy=true]))').waitFor();

export async function select(item: Locator) {
  await item.locator('.item').click();
  await settle(item.page());
}

export async function addStep(page: Page, kind: string, words: string, list: Page | Locator = page) {
  await button(list, `Add ${kind}`).first().click();
  await page.getByLabel('Search').fill(words);
  await page.keyboard.press('Enter');
}

export async function listedNames(scope: Page | Locator) {
  await settle('page' in scope ? scope.page() : scope);
  return [...new Set(await scope.locator('.outcome.row .tail').allTextContents())].sort();
}

/** Presses Run, unless a run has begun, and gives what the dialog says at its end. */
export async function runToEnd(page: Page) {
  if ((await dialog(page).count()) === 0) await press(page, 'Run');
  await button(page, 'Close').waitFor();
  const story = await dialog(page).innerText();
  await press(page, 'Close');
  return story;
}

/** The bytes of the picture that the page shows. Its policy forbids reading them back, so they are noted as they arrive. */
export async function pictureIn(page: Page, alt: string) {
  await settle(page);
  const source = await page.getByRole('img', { name: alt, exact: true }).getAttribute('src');
  return Buffer.from(String(await page.evaluate(`blobs.get('${source}')`)).split(',')[1] as string, 'base64');
}
beforeAll(() =>
  context.addInitScript(`{
    window.blobs = new Map();
    const create = URL.createObjectURL;
    URL.createObjectURL = (blob) => {
      const address = create(blob);
      const reader = new FileReader();
      blobs.set(address, new Promise((resolve) => (reader.onload = () => resolve(reader.result))));
      reader.readAsDataURL(blob);
      return address;
    };
  }`),
);

/** The colour at the top left, as `[red, green, blue]`. */
export const colourOf = async (picture: Buffer | string) => [...(await sharp(picture).raw().toBuffer()).subarray(0, 3)];

export const read = (folder: string, name: string) => fs.readFileSync(path.join(folder, name));
export const written = (folder: string, out = 'out') => filesUnder(path.join(folder, out));

/** A layer of one colour. */
export function layer(name: string, colour: number[], side = 8, rest: Layer = {}): Layer {
  const data = Uint8ClampedArray.from({ length: side * side * 4 }, (_, index) => colour[index % 4] ?? 255);
  return { name, imageData: { width: side, height: side, data }, ...rest };
}

/** Top first, as the page lists them. */
export function psd(...layers: Layer[]) {
  const bottomFirst = (list: Layer[]): Layer[] =>
    list.toReversed().map((each) => (each.children ? { ...each, children: bottomFirst(each.children) } : each));
  return writePsdBuffer({ width: 24, height: 24, children: bottomFirst(layers) });
}

export const [RED, GREEN, BLUE] = [
  [255, 0, 0],
  [0, 255, 0],
  [0, 0, 255],
] as [number[], number[], number[]];
