import { expect, test } from 'vitest';
import { unrenderedIn } from '../../lib/document/unrendered.js';
import { be, join, le } from '../support/binary.js';
import { expectNear, expectToSurviveDamage, layersOf, openLayers, storedViewOf, viewOf } from '../support/documents.js';
import { painted, pixelAt } from '../support/pictures.js';
import { bgra, kraOf, paint, tiles } from './build-kra.js';

const TWO = { layer1: tiles(bgra(51, 102, 204)), layer2: tiles(bgra(204, 51, 153)) };

test('reads the tree', async () => {
  const group = `<layer name="G" nodetype="grouplayer" passthrough="1" colorlabel="6"><layers>${paint('layer2', 'visible="0" opacity="51"')}</layers></layer>`;
  expect(await layersOf(kraOf(group + paint('layer1', 'selected="true"'), TWO))).toMatchObject([
    { path: 'G', kind: 'group', tag: 'red', blend: { mode: 'pass-through' } },
    { path: 'G/layer2', visible: false, opacity: 0.2 },
    { path: 'layer1', selected: true },
  ]);
});

test.each([100, 700])('places tiles on the default pixel, on a canvas of %i', async (side) => {
  const tile = join(
    be(1, 0),
    Array.from({ length: 4096 }, (_, i) => bgra(i % 64, i >> 6, 7)),
  );
  const files = { layer1: tiles(bgra(0, 0, 0), { at: [-64, 64], tile }), 'layer1.defaultpixel': bgra(1, 2, 3) };
  const view = await viewOf(kraOf(paint('layer1', 'x="10" y="-30"'), files, { side }));
  expect([pixelAt(view, 9, 70), pixelAt(view, 10, 70)]).toEqual([
    [63, 36, 7, 255],
    [1, 2, 3, 255],
  ]);
});

test.each([
  ['RGBA16', le(2, 0xffff, 0x6666, 0, 0xffff), [0, 102, 255]],
  ['RGBAF16', le(2, 0x3c00, 0x3800, 0, 0x3c00), [255, 128, 0]],
  ['RGBAF32', Buffer.from(new Float32Array([0.2, 0.4, 2, 1]).buffer), [51, 102, 255]],
  ['GRAYA', be(1, 77, 255), [77, 77, 77]],
  ['GRAYAU16', le(2, 0x3333, 0xffff), [51, 51, 51]],
  ['LABA', le(2, 0x8000, 0x8080, 0x8080, 0xffff), [119, 119, 119]],
  ['CMYK', be(1, 0, 0, 0, 0, 255), [255, 255, 255]],
])('reads the colour space %s', async (space, pixel, expected) => {
  expectNear(pixelAt(await viewOf(kraOf(paint('layer1'), { layer1: tiles(pixel) }, { space })), 5, 5), [
    ...expected,
    255,
  ]);
});

// Worked out from each mode's formula, with backdrop 0.2, 0.4, 0.8 and layer 0.8, 0.2, 0.6.
test.each([
  ['multiply', [41, 20, 122, 255]],
  ['grain_merge', [128, 26, 230, 255]],
  ['allanon', [128, 77, 179, 255]],
  ['geometric_mean', [102, 72, 177, 255]],
  ['reflect', [51, 51, 255, 255]],
  ['behind', [51, 102, 204, 255]],
])('blends with %s', async (mode, expected) => {
  expectNear(
    pixelAt(await viewOf(kraOf(paint('layer2', `compositeop="${mode}"`) + paint('layer1'), TWO)), 5, 5),
    expected,
  );
});

test('applies inherited alpha and transparency masks', async () => {
  const mask = '<masks><mask nodetype="transparencymask" filename="mask1" x="20"/></masks>';
  const files = { ...TWO, 'mask1.pixelselection': tiles(be(1, 102)) };
  const view = await viewOf(kraOf(paint('layer2', 'channelflags="1110"') + paint('layer1', '', mask), files));
  expect([pixelAt(view, 5, 5)[3], pixelAt(view, 30, 5)]).toEqual([0, [204, 51, 153, 102]]);
});

test('shows the key frame of the current time, clones and vector layers', async () => {
  const keys =
    '<keyframes><channel name="content"><keyframe time="0" frame="layer1"/><keyframe time="4" frame="layer2"/></channel></keyframes>';
  const svg =
    '<svg xmlns="http://www.w3.org/2000/svg" width="50pt" height="50pt" viewBox="0 0 50 50"><rect y="40" width="9" height="9" fill="red"/></svg>';
  const layers = [
    '<layer nodetype="shapelayer" filename="layer3"/><layer nodetype="clonelayer" clonefromuuid="u" x="70"/>',
    paint('layer1', 'uuid="u" keyframes="keys.xml"'),
  ];
  const files = { ...TWO, 'keys.xml': keys, 'layer3.shapelayer/content.svg': svg };
  const view = await viewOf(
    kraOf(layers.join(''), files, { extra: '<animation><currentTime value="5"/></animation>' }),
  );
  expect([pixelAt(view, 5, 5), pixelAt(view, 90, 5), pixelAt(view, 5, 85)]).toEqual([
    [204, 51, 153, 255],
    [204, 51, 153, 255],
    [255, 0, 0, 255],
  ]);
});

test('names what it cannot render, and has the merged image for that', async () => {
  const root = {
    'mergedimage.png': await painted(100, 100, () => [1, 2, 3])
      .png()
      .toBuffer(),
  };
  const layers = `<layer name="Blur" nodetype="adjustmentlayer"/>${paint('layer1', 'compositeop="odd"', '<masks><mask nodetype="filtermask"/></masks>')}`;
  const bytes = kraOf(layers, TWO, { root });
  expect(unrenderedIn((await openLayers(bytes)).layers)).toEqual([
    'layer "Blur": a filter layer cannot be rendered',
    'layer "layer1": the blend mode odd cannot be rendered',
    'layer "layer1": a filter mask cannot be rendered',
  ]);
  expect(pixelAt(await storedViewOf(bytes), 0, 0)).toEqual([1, 2, 3, 255]);
});

test('refuses a tile that copies from before its start, and survives damage anywhere', async () => {
  const layer1 = tiles(bgra(0, 0, 0), { tile: be(1, 1, 0xe0, 9, 200) });
  await expect(viewOf(kraOf(paint('layer1'), { layer1 }))).rejects.toMatchObject({ code: 'corrupt' });
  await expectToSurviveDamage(kraOf(paint('layer1'), TWO));
});
