import fs from 'node:fs';
import path from 'node:path';
import type { Layer } from 'ag-psd';
import { inspect, type Recipe } from 'pixmill';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { cardSteps, cardTemplate } from '../../scripts/generate/card.mjs';
import { imageOf, psdOf, readWithAgPsd } from '../psd/build-psd.js';
import { png, runIn } from '../support/batch.js';
import { folderWith } from '../support/files.js';
import { difference, type Picture, pixelAt, rgbaOf } from '../support/pictures.js';
import { BLUE, GREEN, RED, WHITE } from './scene.js';

const paper: Layer = { name: 'Paper', imageData: imageOf(200, 100, () => WHITE) };
const box = (name: string, left: number, colour: number[], more: Layer = {}): Layer => ({
  name,
  left,
  top: 20,
  imageData: imageOf(40, 40, () => colour),
  ...more,
});
const label = (more: object = {}, font = 'DejaVuSans'): Layer =>
  box('Label', 80, RED, {
    text: {
      text: 'Old',
      transform: [2, 0, 0, 2, 100, 60],
      style: { font: { name: font }, fontSize: 10, fillColor: { r: 0, g: 0, b: 255 } },
      ...more,
    },
  });
/** Red on the left, blue on the right. */
const halves = () =>
  sharp(imageOf(80, 40, (x) => (x < 40 ? RED : BLUE)).data, { raw: { width: 80, height: 40, channels: 4 } })
    .png()
    .toBuffer();

async function filled(layers: Layer[], procedures: (folder: string) => object[], more: Recipe = {}) {
  const folder = folderWith({
    'in/a.psd': psdOf([paper, ...layers], { width: 200, height: 100 }),
    'halves.png': await halves(),
  });
  const report = await runIn(folder, { format: 'png', procedures: procedures(folder), ...more } as Recipe);
  const [result] = report.results;
  return { result, view: () => rgbaOf(result.output as string) };
}

/** Left, top, right and bottom of what is not white. */
function inkOf(view: Picture) {
  const inked = Array.from({ length: view.width * view.height }, (_, at) => [
    at % view.width,
    Math.floor(at / view.width),
  ]).filter(([x, y]) => pixelAt(view, x, y)[0] < 160);
  const [xs, ys] = [0, 1].map((axis) => inked.map((place) => place[axis]));
  return [Math.min(...xs), Math.min(...ys), Math.max(...xs) + 1, Math.max(...ys) + 1];
}

test('set-layer hides, fades, moves and removes layers by name or path', async () => {
  const layers = [
    box('A', 0, RED),
    { name: 'G', children: [box('A', 40, RED), box('B', 80, BLUE, { hidden: true })] },
    box('C', 120, GREEN),
    box('D', 160, RED),
  ];
  const { view } = await filled(layers, () => [
    { type: 'set-layer', layer: 'G/B', solo: true, opacity: '20%' },
    { type: 'set-layer', layer: 'C', top: 60, x: -120 },
    { type: 'set-layer', layer: 'D', remove: true },
  ]);
  const picture = await view();
  expect([10, 50, 90, 130, 170].map((x) => pixelAt(picture, x, 30))).toEqual([
    RED,
    WHITE,
    [204, 204, 255, 255],
    WHITE,
    WHITE,
  ]);
  expect(pixelAt(picture, 10, 70)).toEqual(GREEN);
});

test('a layer that is not there fails the item, and names the nearest', async () => {
  const { result } = await filled([label()], () => [{ type: 'set-layer', layer: 'Lable', visible: false }]);
  expect(result).toMatchObject({
    status: 'failed',
    error: { message: expect.stringMatching(/no layer "Lable"; did you mean "Label"/) },
  });
});

test.each([
  ['cover', [RED, BLUE, RED]],
  ['contain', [RED, BLUE, WHITE]],
])("a picture is fitted into a layer's box to %s it", async (fit, expected) => {
  const { view } = await filled([box('Photo', 80, GREEN)], (folder) => [
    { type: 'replace-layer', layer: 'Photo', file: path.join(folder, 'halves.png'), fit },
  ]);
  const picture = await view();
  expect(
    [
      [84, 40],
      [116, 40],
      [84, 22],
      [78, 40],
    ].map(([x, y]) => pixelAt(picture, x, y)),
  ).toEqual([...expected, WHITE]);
});

test("a picture goes through a smart object's transform and warp", async () => {
  const placed = { id: '20953ddb-9391-11ec-b4f1-c15674f50bc4', type: 'raster', width: 30, height: 30 } as const;
  const viewOf = async (placedLayer: object) =>
    (
      await filled([box('Photo', 80, GREEN, { placedLayer } as Layer)], (folder) => [
        { type: 'replace-layer', layer: 'Photo', file: path.join(folder, 'halves.png'), fit: 'stretch' },
      ])
    ).view();
  // A quarter turn, narrowing downwards: in perspective the far half is the shorter.
  const turned = await viewOf({ ...placed, transform: [140, 10, 110, 90, 90, 90, 60, 10] });
  expect(
    [
      [100, 20],
      [100, 68],
      [100, 80],
      [70, 80],
    ].map(([x, y]) => pixelAt(turned, x, y)),
  ).toEqual([RED, RED, BLUE, WHITE]);

  const meshPoints = Array.from({ length: 16 }, (_, at) => ({
    x: (at % 4) * 10,
    y: at === 1 || at === 2 ? 20 : (at >> 2) * 10 + (at === 5 || at === 6 ? 12 : at === 9 || at === 10 ? 5 : 0),
  }));
  const warp = { style: 'custom', uOrder: 4, vOrder: 4, customEnvelopeWarp: { meshPoints } };
  const sagging = await viewOf({ ...placed, transform: [60, 20, 140, 20, 140, 80, 60, 80], warp });
  expect(
    [
      [62, 30],
      [95, 44],
      [95, 56],
    ].map(([x, y]) => pixelAt(sagging, x, y)),
  ).toEqual([RED, WHITE, RED]);
});

test.each([
  ['left', 100],
  ['center', 77],
  ['right', 55],
])('new wording stands on the baseline, aligned %s, in the old size and colour', async (justification, left) => {
  const { result, view } = await filled([label({ paragraphStyle: { justification } })], () => [
    { type: 'replace-layer', layer: 'Label', text: 'HHH' },
  ]);
  const picture = await view();
  // In DejaVu Sans an H advances 0.752 em, has 0.098 em to each side, and is 0.729 em high.
  const expected = [left + 2, 45.4, left + 43, 60];
  expect(inkOf(picture).map((side, at) => Math.abs(side - expected[at]) <= 1.5)).toEqual([true, true, true, true]);
  expect(pixelAt(picture, inkOf(picture)[0] + 1, 48)[2]).toBe(255);
  expect(result).toMatchObject({ warnings: [] });
});

test('a paragraph wraps in its box, and warns or shrinks when it is too long', async () => {
  const layers = [label({ transform: [1, 0, 0, 1, 20, 20], shapeType: 'box', boxBounds: [0, 0, 60, 30] })];
  const step = { type: 'replace-layer', layer: 'Label', text: 'a few <b>words</b> & then some more of them' };
  const [long, shrunk] = [await filled(layers, () => [step]), await filled(layers, () => [{ ...step, shrink: true }])];
  expect([long.result, shrunk.result]).toMatchObject([
    { warnings: [expect.stringMatching(/does not fit its box/)] },
    { warnings: [] },
  ]);
  const [left, top, right, bottom] = inkOf(await shrunk.view());
  expect([left >= 20, top >= 20, right <= 80, bottom <= 53, bottom > 35]).not.toContain(false);
});

test('a missing font is named, and info shows the text', async () => {
  const layers = [label({}, 'NoSuchFont-BoldItalic')];
  const { result } = await filled(layers, () => [{ type: 'replace-layer', layer: 'Label', text: 'New' }]);
  expect(result).toMatchObject({
    warnings: [expect.stringMatching(/"Label": its font NoSuchFont-BoldItalic is not installed/)],
  });
  expect((await inspect(psdOf(layers))).layers).toMatchObject([
    { kind: 'text', text: 'Old', font: 'NoSuchFont-BoldItalic', fontSize: 20 },
  ]);
});

test('each row of a table gives the picture that its values give alone', async () => {
  const rows = [
    ['a.png', 'One', '$1', 'yes'],
    ['b.png', 'Two words', '$22', 'no'],
  ];
  const table = ['photo,title,price,sale', ...rows].join('\n');
  const folder = folderWith({
    'in/card.psd': await cardTemplate(300),
    'a.png': await png(90, 60, 1),
    'b.png': await png(60, 90, 2),
    'cards.csv': table,
  });
  const steps = cardSteps(folder);
  const all = await runIn(folder, {
    format: 'png',
    table: { file: path.join(folder, 'cards.csv') },
    each: 'row',
    name: '[cell, title]',
    procedures: steps,
  });
  expect(all.outputs).toEqual(['One.png', 'Two words.png']);
  for (const row of rows) {
    const procedures = JSON.parse(
      JSON.stringify(steps).replaceAll(
        /\[cell, (\w+)\]/g,
        (_, name) => row[['photo', 'title', 'price', 'sale'].indexOf(name)],
      ),
    );
    await runIn(folder, { format: 'png', name: 'alone', overwrite: 'replace', procedures });
    expect(
      difference(await rgbaOf(path.join(all.out, `${row[1]}.png`)), await rgbaOf(path.join(all.out, 'alone.png')))
        .worst,
    ).toBeLessThanOrEqual(2);
  }
});

test('edit-layers keeps effects, adjustments, text and smart objects as they were', async () => {
  const before = await cardTemplate(300);
  const { results } = await runIn(folderWith({ 'in/card.psd': before }), {
    mode: 'edit-layers',
    procedures: [{ type: 'set-layer', layer: 'Badge', visible: false }],
  });
  const [old, saved] = [before, fs.readFileSync(results[0].output as string)].map(readWithAgPsd);
  expect(results).toMatchObject([{ warnings: [] }]);
  expect(saved.children).toEqual(
    old.children?.map((layer) => (layer.name === 'Badge' ? { ...layer, hidden: true } : layer)),
  );
  expect(saved.linkedFiles).toEqual(old.linkedFiles);
});

test('a step reaches into an exported group, and beneath the effects of an exported layer', async () => {
  const effects = {
    stroke: [
      {
        enabled: true,
        size: { units: 'Pixels', value: 3 },
        position: 'outside',
        fillType: 'color',
        color: { r: 0, g: 255, b: 0 },
        opacity: 1,
      },
    ],
  } as Layer['effects'];
  const layers = [{ name: 'Card', children: [box('Photo', 80, WHITE, { effects })] }];
  for (const type of ['group-layers', 'layers']) {
    const { view } = await filled(
      layers,
      (folder) => [{ type: 'replace-layer', layer: 'Photo', file: path.join(folder, 'halves.png') }],
      { mode: 'export-layers', constraints: [{ type }] } as Recipe,
    );
    const picture = await view();
    expect([picture.width, ...[1, 6, 40].map((x) => pixelAt(picture, x, 20))]).toEqual([46, GREEN, RED, BLUE]);
  }
});
