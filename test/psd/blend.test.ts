import type { BlendMode, Layer } from 'ag-psd';
import { expect, test } from 'vitest';
import { expectNear, openLayers, saveLayers, viewOf } from '../support/documents.js';
import { pixelAt } from '../support/pictures.js';
import { plain, psdOf, rawPsd, readWithAgPsd } from './build-psd.js';

const BACKDROP = [51, 102, 204];
const LAYER = [204, 51, 153];
const over = async (...layers: Layer[]) => pixelAt(await viewOf(psdOf([plain(BACKDROP), ...layers])), 4, 4);

// Worked out from each mode's formula, with backdrop 0.2, 0.4, 0.8 and layer 0.8, 0.2, 0.6.
test.each<[BlendMode, number[]]>([
  ['multiply', [41, 20, 122]],
  ['color burn', [0, 0, 170]],
  ['linear burn', [0, 0, 102]],
  ['darker color', BACKDROP],
  ['lighter color', LAYER],
  ['color dodge', [255, 128, 255]],
  ['linear dodge', [255, 153, 255]],
  ['soft light', [89, 65, 209]],
  ['vivid light', [128, 0, 255]],
  ['linear light', [204, 0, 255]],
  ['pin light', [153, 102, 204]],
  ['hard mix', [0, 0, 255]],
  ['subtract', [0, 51, 51]],
  ['divide', [64, 255, 255]],
  ['luminosity', [61, 112, 214]],
])('%s', async (blendMode, expected) => expectNear(await over(plain(LAYER, { blendMode })), [...expected, 255]));

test('fill is an opacity in most modes, but weakens the colour in linear dodge', async () => {
  expectNear(await over(plain(LAYER, { fillOpacity: 0.4 })), [112, 82, 184, 255]);
  expectNear(await over(plain(LAYER, { blendMode: 'linear dodge', fillOpacity: 0.4 })), [133, 122, 255, 255]);
  expectNear(await over(plain(LAYER, { blendMode: 'linear dodge', opacity: 0.4 })), [133, 122, 224, 255]);
});

test('a group lets its layers blend with the backdrop only when it passes through', async () => {
  const children = [plain(LAYER, { blendMode: 'multiply' })];
  expectNear(await over({ children }), [41, 20, 122, 255]);
  expectNear(await over({ children, blendMode: 'normal' }), [...LAYER, 255]);
  // Also as the base of a clipping group.
  expectNear(
    await over({ children }, plain([100, 0, 0], { clipping: true, blendMode: 'lighten' })),
    [100, 20, 122, 255],
  );
});

test('a clipped layer shows only on its base, and is hidden with it', async () => {
  const clipped = plain(LAYER, { clipping: true });
  expect(await over(plain([0, 0, 0]), clipped)).toEqual([...LAYER, 255]);
  expect(await over(plain([0, 0, 0], { left: 5 }), clipped)).toEqual([...BACKDROP, 255]);
  expect(await over(plain([0, 0, 0], { hidden: true }), clipped)).toEqual([...BACKDROP, 255]);
});

test('Blend If, locked channels and knockout', async () => {
  const ranges = { compositeGrayBlendSource: [0, 0, 50, 50], compositeGraphBlendDestinationRange: [0, 0, 255, 255] };
  expect(await over(plain(LAYER, { blendingRanges: { ...ranges, ranges: [] } }))).toEqual([...BACKDROP, 255]);
  expect(await over(plain(LAYER, { channelBlendingRestrictions: [1] }))).toEqual([204, 102, 153, 255]);
  const hole = plain([0, 0, 0], { knockout: true, fillOpacity: 0 });
  expect(await over({ children: [plain(LAYER), hole] })).toEqual([...BACKDROP, 255]);
});

test('32-bit documents blend in linear light', async () => {
  const layers = [{ paint: () => [0, 1] }, { paint: () => [1, 0.5] }];
  expectNear(
    pixelAt(await viewOf(rawPsd({ mode: 'grey', depth: 32, layers, merged: () => [0] })), 0, 0),
    [188, 188, 188, 255],
  );
});

test('CMYK documents blend ink by ink', async () => {
  const layers = [{ paint: () => [0.5, 1, 1, 0.8, 1] }, { paint: () => [0.4, 0.6, 1, 0.5, 1], blendKey: 'mul ' }];
  const product = [0.2, 0.6, 1, 0.4];
  const blended = await viewOf(rawPsd({ mode: 'cmyk', layers, merged: () => product }));
  expectNear(pixelAt(blended, 0, 0), pixelAt(await viewOf(rawPsd({ mode: 'cmyk', merged: () => product })), 0, 0), 2);
});

test('a mode that Photoshop lacks becomes the nearest, with a warning', async () => {
  const document = await openLayers(psdOf([plain(BACKDROP), plain(LAYER, { name: 'Grain' })]));
  document.layers[0].blend = { mode: 'grain-merge', program: 'krita' };
  const { bytes, warnings } = await saveLayers(document, 'psd');
  expect(readWithAgPsd(bytes).children?.[1].blendMode).toBe('linear light');
  expect(warnings).toEqual([expect.stringMatching(/^not kept: the blend mode grain-merge of layer "Grain"/)]);
});
