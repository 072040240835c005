import path from 'node:path';
import { inspect, transform } from 'pixmill';
import type { Page } from 'playwright-core';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { jpeg, png } from '../../support/batch.js';
import { seeded } from '../../support/seeded.js';
import {
  addStep,
  BLUE,
  field,
  GREEN,
  layer,
  listedNames,
  pageOn,
  pictureIn,
  psd,
  RED,
  read,
  runToEnd,
  select,
  settle,
  written,
} from './browser.js';

const SEED = Number(process.env.SEED ?? 1);
const [ROUNDS, EDITS, PREVIEWS] = [2, 4, 2];

type Random = ReturnType<typeof seeded>;

async function addWith(page: Page, kind: string, type: string, values: Record<string, string> = {}) {
  await addStep(page, kind, type);
  const card = page.getByRole('region', { name: `${kind}s` }).first();
  for (const [label, value] of Object.entries(values)) await field(card, label).fill(value);
}

function editsFor(page: Page, mode: string, { pick, integer }: Random) {
  const own = mode === 'export-layers' ? '[layer name]' : '[image name]';
  const clickAny = async (selector: string) => {
    await settle(page);
    const all = await page.locator(selector).all();
    if (all.length > 0) await pick(all).click();
  };
  const toggleTick = () => clickAny('.line input');
  return [
    toggleTick,
    toggleTick,
    () => clickAny('.head input'),
    () => field(page, 'Name').fill(pick(['same', `${own}-[001]`, '[output size]', own])),
    () =>
      field(page, 'Format').selectOption(
        pick(mode === 'edit-layers' ? ['psd', 'ora', 'xcf'] : ['png', 'jpg', 'webp', 'tif']),
      ),
    () => addWith(page, 'procedure', 'scale', { Width: `${integer(50, 90)}%` }),
    () => addWith(page, 'procedure', 'insert-text', { Text: '[1]', Size: '7' }),
    () => addWith(page, 'procedure', 'rename', { Pattern: pick(['n[01]', 'twin']) }),
    () =>
      mode === 'convert' ? addWith(page, 'constraint', 'width', { Min: '40' }) : addWith(page, 'constraint', 'visible'),
  ];
}

const pixelsOf = (picture: Buffer) => sharp(picture).ensureAlpha().raw().toBuffer();

/** The names of a document's layers, as the list says that they will be. */
const listedLayers = (page: Page) =>
  page
    .locator('.line:has(.name.layer, .name.group)')
    .evaluateAll((all) => all.map((each) => (each.querySelector('.tail') ?? each.querySelector('.name')).textContent));

test.each(['convert', 'export-layers', 'edit-layers'])(
  'after random edits in %s, the list, the preview and the disk agree',
  async (mode) => {
    const random = seeded(SEED * 100 + mode.length);
    const document = psd(
      layer('twin', RED, 12),
      { name: 'set', children: [layer('twin', GREEN, 16), layer('twin', BLUE, 10, { hidden: true })] },
      layer('a/b', BLUE, 20),
      layer('twin', GREEN, 24),
    );
    const pictures = {
      'in/a.jpg': await jpeg(60, 40),
      'in/a.png': await png(30, 50),
      'in/sub/a.jpg': await jpeg(48, 32, 2),
      'in/z.png': await png(),
    };
    const files = { convert: pictures, 'export-layers': { 'in/a.psd': document, 'in/sub/a.psd': document } }[mode] ?? {
      'in/a.psd': document,
    };
    const { page, folder } = await pageOn(files, { mode, inputs: ['in'], folder: 'out', overwrite: 'rename-new' });
    const edits = editsFor(page, mode, random);

    let previewed = 0;
    for (let round = 0; round < ROUNDS || previewed === 0; round++) {
      for (let count = 0; count < EDITS; count++) await random.pick(edits)();
      const names = await listedNames(page);
      const layers = await listedLayers(page);
      const lines = await page.locator('.line:has(.outcome.row)').all();
      const previews = new Map<string, Buffer>();
      for (let count = 0; count < Math.min(PREVIEWS, lines.length); count++) {
        const chosen = random.pick(lines);
        await select(chosen);
        previews.set((await listedNames(chosen))[0] as string, await pictureIn(page, 'After'));
      }

      const before = written(folder);
      await runToEnd(page);
      expect(written(folder).filter((name) => !before.includes(name))).toEqual(names);
      for (const [name, preview] of previews) {
        const file = read(folder, `out/${name}`);
        if (['.png', '.jpg', '.webp'].includes(path.extname(name))) expect(preview).toEqual(file);
        else expect(await pixelsOf(preview)).toEqual(await pixelsOf((await transform(file, { format: 'png' })).data));
        previewed++;
        if (mode !== 'edit-layers') continue;
        const namesIn = (list: Awaited<ReturnType<typeof inspect>>['layers']): string[] =>
          list.flatMap((each) => [each.name, ...namesIn(each.children)]);
        // Text that is inserted is a layer too, and named after itself.
        expect(namesIn((await inspect(file)).layers).filter((each) => !/^(\d+|Text)$/.test(each))).toEqual(layers);
      }
    }
  },
);
