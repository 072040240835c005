import { execFileSync } from 'node:child_process';
import path from 'node:path';
import type { Layer as AgLayer } from 'ag-psd';
import { expect, test } from 'vitest';
import { allLayers, type Document, type Layer, moveLayer, newLayer, reframe } from '../../lib/document/document.js';
import { orient, type Pixels, raw, solid } from '../../lib/document/graph.js';
import { be } from '../support/binary.js';
import { expectNear, openLayers, saveLayers, storedViewOf, viewOf } from '../support/documents.js';
import { runInEngine } from '../support/engine.js';
import { folderWith } from '../support/files.js';
import { viewInGimp } from '../support/gimp.js';
import { difference, photo, pixelAt, rgbaOf } from '../support/pictures.js';
import { imageOf, plain, psdOf, type RawPsd, rawPsd, readWithAgPsd, rectanglePath } from './build-psd.js';

const ramp = (x: number, y: number) => [x * 30, y * 30, 90];
const RICH: AgLayer[] = [
  { name: 'Back', imageData: imageOf(8, 8, ramp) },
  {
    name: 'Group',
    opened: false,
    children: [
      plain([0, 200, 0], {
        name: 'Title',
        text: { text: 'Hi', transform: [1, 0, 0, 1, 2, 3] },
        left: 4,
        layerColor: 'red',
      }),
      plain([9, 9, 9], { name: 'Cut', vectorMask: { paths: [rectanglePath(1, 1, 3, 3)] } }),
      plain([250, 0, 0], {
        name: 'Glow',
        effects: { dropShadow: [{ enabled: true }] },
        mask: { imageData: imageOf(2, 2, ramp) },
      }),
    ],
  },
  { name: 'Negative', adjustment: { type: 'invert' } },
];
const rich = () =>
  psdOf(RICH, {
    imageData: imageOf(8, 8, (x, y) => ramp(y, x)),
    imageResources: { gridAndGuidesInformation: { guides: [{ location: 3, direction: 'vertical' }] } },
  });
const named = (document: Document, name: string) =>
  allLayers(document.layers).find((each) => each.name === name) as Layer;
const mirror = (layer: Layer) => Object.assign(layer, { pixels: orient(layer.pixels as Pixels, 2) });

test.each([false, true])('an edit that changes nothing keeps everything (PSB: %s)', async (large) => {
  const { bytes, warnings } = await saveLayers(await openLayers(rich()), 'psd', { lossless: true, large });
  expect([bytes[5], warnings]).toEqual([large ? 2 : 1, []]);
  expect(readWithAgPsd(bytes)).toEqual(readWithAgPsd(rich()));
});

test('renaming keeps the stored flat picture, and hiding replaces it', async () => {
  const document = await openLayers(rich());
  named(document, 'Title').name = 'Überschrift 🎨';
  const renamed = (await saveLayers(document, 'psd')).bytes;
  expect(readWithAgPsd(renamed).children?.[1].children?.[0]).toMatchObject({
    name: 'Überschrift 🎨',
    text: { text: 'Hi' },
  });
  expect(await storedViewOf(renamed)).toEqual(await storedViewOf(rich()));

  for (const name of ['Glow', 'Negative']) named(document, name).visible = false;
  const hidden = (await saveLayers(document, 'psd')).bytes;
  expect((await openLayers(hidden)).header.hasStoredComposite).toBe(true);
  expect(await storedViewOf(hidden)).toEqual(await viewOf(document));
});

test('text, outlines and masks move with their layers', async () => {
  const document = await openLayers(rich());
  reframe(document, { x: -2, y: -1, width: 16, height: 12 });
  const { bytes, warnings } = await saveLayers(document, 'psd');
  const [title, cut, glow] = readWithAgPsd(bytes).children?.[1].children ?? [];
  expect([title.left, title.text?.transform, glow.mask?.left]).toEqual([6, [1, 0, 0, 1, 4, 4], 2]);
  expectNear(cut.vectorMask?.paths[0].knots[0].points.slice(0, 2) ?? [], [3, 2], 0.001);
  expect(warnings).toContain('not kept: the guides, as the canvas changed');
  expect(await viewOf(bytes)).toEqual(await viewOf(document));
});

test('a text layer whose pixels change becomes pixels, or fails a lossless save', async () => {
  const document = await openLayers(rich());
  mirror(named(document, 'Title'));
  const { bytes, warnings } = await saveLayers(document, 'psd');
  expect(warnings).toContain('not kept: the text of layer "Title" (it is now pixels)');
  expect(readWithAgPsd(bytes).children?.[1].children?.[0].text).toBeUndefined();
  await expect(saveLayers(document, 'psd', { lossless: true })).rejects.toThrow(/not kept: the text/);
});

test.each<[RawPsd['mode'], number, number]>([
  ['grey', 8, 1],
  ['grey', 16, 1],
  ['rgb', 16, 3],
  ['rgb', 32, 3],
  ['lab', 16, 3],
  ['cmyk', 8, 4],
])('an edited %s document of %i bits keeps its mode, depth and unknown blocks', async (mode, depth, channels) => {
  const colour = (x: number) => [0.3 + x / 30, 0.5, 0.55, 0.9].slice(0, channels);
  const layers = [{ paint: (x: number) => [...colour(x), 0.8], blocks: { zzzz: Buffer.from('mystery!') } }];
  const before = rawPsd({ mode, depth, layers, merged: colour, resources: { 4321: Buffer.from('plug-in data') } });
  const document = await openLayers(before);
  mirror(document.layers[0]);
  const { bytes } = await saveLayers(document, 'psd', { lossless: true });
  expect([bytes.subarray(22, 26), bytes.includes('mystery!'), bytes.includes('plug-in data')]).toEqual([
    before.subarray(22, 26),
    true,
    true,
  ]);
  for (const view of [viewOf, storedViewOf]) {
    expect(difference(await view(bytes), await viewOf(document)).worst).toBeLessThanOrEqual(2);
  }
});

test('an indexed file stays indexed until its pixels change', async () => {
  const modeData = Uint8Array.from({ length: 768 }, (_, i) => i * 7);
  const document = await openLayers(rawPsd({ mode: 'indexed', modeData, merged: (x) => [x / 255] }));
  expect((await saveLayers(document, 'psd', { lossless: true })).bytes[25]).toBe(2);
  mirror(document.layers[0]);
  const { bytes, warnings } = await saveLayers(document, 'psd');
  expect([bytes[25], warnings]).toEqual([3, ["not kept: the document's colour mode and depth"]]);
  expect(await viewOf(bytes)).toEqual(await viewOf(document));
});

test('a saved selection survives an edit', async () => {
  const layers = [{ paint: (x: number) => [x / 9, 1] }];
  const document = await openLayers(
    rawPsd({ mode: 'grey', depth: 16, layers, merged: () => [0, 0.2], resources: { 1053: be(4, 7) } }),
  );
  mirror(document.layers[0]);
  const { bytes } = await saveLayers(document, 'psd', { lossless: true });
  expect([bytes.readUInt16BE(12), bytes.subarray(-2)]).toEqual([2, be(2, 0x3333)]);
});

test.each([false, true])('ImageMagick reads a flat picture (alpha: %s)', async (alpha) => {
  const picture = await rgbaOf(await photo(300, 20, { alpha }).png().toBuffer());
  const samples = await photo(300, 20, { alpha }).raw().toBuffer();
  const [{ data }] = await runInEngine([
    { pages: [raw({ ...picture, channels: alpha ? 4 : 3, data: samples })], format: 'psd' },
  ]);
  const png = execFileSync('convert', ['psd:-[0]', 'png:-'], { input: data });
  expect(difference(await rgbaOf(png), picture).worst).toBeLessThanOrEqual(1.5);
});

test('a picture too wide for PSD becomes PSB', async () => {
  const [{ data, warnings }] = await runInEngine([
    { pages: [solid({ width: 30_001, height: 2 }, [1, 2, 3, 255])], format: 'psd' },
  ]);
  expect([data?.[5], warnings]).toEqual([2, [expect.stringContaining('written as PSB')]]);
  expect(pixelAt(await viewOf(data as Uint8Array), 30_000, 1)).toEqual([1, 2, 3, 255]);
});

test('GIMP shows the same tree and picture', async () => {
  const document = await openLayers(await photo(40, 30).png().toBuffer());
  const patch = (name: string, x: number) =>
    newLayer(name, solid({ width: 12, height: 9 }, [200, 6 * x, 40, 255]), x, 5);
  const masked = { ...patch('Masked', 20), tag: 'green' as const };
  masked.mask = { pixels: solid({ width: 5, height: 9 }, [255, 255, 255, 255]), x: 20, y: 5, outside: 0 };
  const group = {
    ...patch('Größe', 0),
    pixels: undefined,
    children: [masked, { ...patch('Hidden', 2), visible: false }],
  };
  document.layers.unshift(group, { ...patch('Dark', -4), blend: { mode: 'darken' } });
  moveLayer(group, 1, 10);

  const { bytes } = await saveLayers(document, 'psd');
  const [view] = await viewInGimp([path.join(folderWith({ 'a.psd': bytes }), 'a.psd')]);
  expect(view.layers).toMatchObject([
    { path: 'Größe' },
    { path: 'Größe/Masked', x: 21, y: 15, hasMask: true },
    { path: 'Größe/Hidden', visible: false },
    { path: 'Dark', x: -4 },
    { path: 'Image' },
  ]);
  expect(difference(view.picture, await viewOf(document)).worst).toBeLessThanOrEqual(1);
});
