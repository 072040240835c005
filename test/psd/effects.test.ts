import type { Layer, LayerEffectsInfo } from 'ag-psd';
import { describe, expect, test } from 'vitest';
import { scaleDocument } from '../../lib/document/canvas.js';
import { unrenderedIn } from '../../lib/document/unrendered.js';
import { expectNear, expectToSurviveDamage, openLayers, saveLayers, viewOf } from '../support/documents.js';
import { difference, type Picture, pixelAt } from '../support/pictures.js';
import { imageOf, plain, psdOf, readWithAgPsd, rectanglePath } from './build-psd.js';
import { photoshopFeatures, withPattern } from './features.js';

const [RED, BLUE, WHITE, BLACK] = [
  [255, 0, 0, 255],
  [0, 0, 255, 255],
  [255, 255, 255, 255],
  [0, 0, 0, 255],
];
const px = (value: number) => ({ units: 'Pixels', value }) as const;
const rgb = ([r, g, b]: number[]) => ({ r, g, b });
const ink = (colour: number[], opacity = 1) =>
  ({ enabled: true, color: rgb(colour), opacity, blendMode: 'normal' }) as const;
const stroke = (colour: number[], size: number, position: 'outside' | 'inside' | 'center' = 'outside') =>
  ({ ...ink(colour), size: px(size), position, fillType: 'color' }) as const;
const shadow = (size: number, distance = 0, more = {}) => ({
  ...ink(BLACK),
  size: px(size),
  distance: px(distance),
  angle: 180,
  useGlobalLight: false,
  layerConceals: true,
  ...more,
});

const paper: Layer = { name: 'Paper', imageData: imageOf(80, 80, () => WHITE) };
/** From 20 to 60, both ways. */
const square = (effects: LayerEffectsInfo, more: Layer = {}): Layer => ({
  name: 'Square',
  left: 20,
  top: 20,
  imageData: imageOf(40, 40, () => RED),
  effects,
  ...more,
});
const documentOf = (...layers: Layer[]) => psdOf([paper, ...layers], { width: 80, height: 80 });
const seen = (...layers: Layer[]) => viewOf(documentOf(...layers));
const along = (view: Picture, band: number, ...xs: number[]) => xs.map((x) => pixelAt(view, x, 40)[band]);

describe('as in pictures that Photoshop stored', () => {
  test('a shadow of size 8 and 75%', async () => {
    const view = await seen(square({ dropShadow: [shadow(8, 0, { opacity: 0.75 })] }));
    expectNear(along(view, 0, 12, 13, 14, 15, 16, 17, 18, 19), [255, 252, 246, 237, 225, 210, 192, 171]);
    expectNear(pixelAt(view, 19, 19), [218, 218, 218, 255]);
  });

  test('a precise inner glow with the least range is a solid band', async () => {
    const view = await seen(
      square({ innerGlow: { ...ink(BLUE), size: px(10), technique: 'precise', source: 'edge', range: 0.01 } }),
    );
    expect(along(view, 2, 20, 29, 30)).toEqual([255, 255, 0]);
  });

  test('strokes outside and inside, with a corner that is partly covered', async () => {
    const view = await seen(square({ stroke: [stroke(BLACK, 1), stroke(BLUE, 1, 'inside')] }));
    expect([18, 19, 20, 21].map((x) => pixelAt(view, x, 40))).toEqual([WHITE, BLACK, BLUE, RED]);
    expectNear(pixelAt(view, 19, 19), [106, 106, 106, 255]);
  });
});

test('a stroke around a disc is a ring of its size', async () => {
  const disc = (radius: number) => (x: number, y: number) =>
    Math.min(1, Math.max(0, radius + 0.5 - Math.hypot(x - 39.5, y - 39.5)));
  const layer = {
    name: 'Disc',
    imageData: imageOf(80, 80, (x, y) => [0, 0, 0, 255 * disc(15)(x, y)]),
    effects: { stroke: [stroke(BLACK, 12)] },
  };
  const expected = imageOf(80, 80, (x, y) => Array(3).fill(255 - 255 * disc(27)(x, y)));
  expect(
    difference(await seen(layer), { ...expected, channels: 4, data: Uint8Array.from(expected.data) }).mean,
  ).toBeLessThan(0.6);
});

test('shadows fall away from their own light, or from the global one', async () => {
  const layer = square({ dropShadow: [shadow(0, 6), shadow(0, 4, { useGlobalLight: true, color: rgb(BLUE) })] });
  const view = await viewOf(psdOf([paper, layer], { width: 80, height: 80, imageResources: { globalAngle: 90 } }));
  expect([pixelAt(view, 65, 40), pixelAt(view, 66, 40), pixelAt(view, 40, 63), pixelAt(view, 40, 64)]).toEqual([
    BLACK,
    WHITE,
    BLUE,
    WHITE,
  ]);
});

test('fill fades the layer alone, and opacity its effects too', async () => {
  const effects = { dropShadow: [shadow(0, 6)], innerShadow: [shadow(0, 5, { color: rgb(BLUE) })] };
  const [empty, faint] = [
    await seen(square(effects, { fillOpacity: 0 })),
    await seen(square(effects, { opacity: 0.5 })),
  ];
  expect([22, 40, 62].map((x) => pixelAt(empty, x, 40))).toEqual([BLUE, WHITE, BLACK]);
  expectNear(along(faint, 1, 22, 40, 62), [127, 127, 127]);
});

test('a contour shapes the fall of a shadow', async () => {
  const contour = {
    name: 'Ring',
    curve: [
      { x: 0, y: 0 },
      { x: 128, y: 255 },
      { x: 255, y: 0 },
    ],
  };
  const view = await seen(square({ dropShadow: [shadow(8, 12, { contour })] }));
  const [inner, middle, outer] = along(view, 0, 62, 72, 79);
  expect([inner > 240, middle < 10, outer > 240]).toEqual([true, true, true]);
});

test('a bevel is lit on one side and dark on the other, and satin and glow show where they should', async () => {
  const lit = {
    highlightColor: rgb(WHITE),
    highlightOpacity: 1,
    highlightBlendMode: 'screen',
    shadowColor: rgb(BLACK),
    shadowOpacity: 1,
    shadowBlendMode: 'multiply',
  } as const;
  const bevel = await seen(
    square({
      bevel: {
        enabled: true,
        ...lit,
        style: 'inner bevel',
        size: px(6),
        strength: 1,
        angle: 180,
        altitude: 30,
        direction: 'up',
      },
    }),
  );
  expect([pixelAt(bevel, 20, 40)[1] > 200, pixelAt(bevel, 40, 40), pixelAt(bevel, 59, 40)[0] < 30]).toEqual([
    true,
    RED,
    true,
  ]);
  const satin = await seen(square({ satin: { ...ink(BLUE), size: px(0), distance: px(5), angle: 0, invert: false } }));
  expect(along(satin, 2, 24, 25, 54, 55)).toEqual([255, 0, 0, 255]);
  const glow = await seen(square({ outerGlow: { ...ink(BLACK), size: px(8), range: 0.5 } }));
  expectNear(along(glow, 0, 12, 16, 19), [255, 175, 32]);
});

test('overlays cover clipped layers, follow the mask, and span the layer', async () => {
  const clipped = { ...paper, clipping: true };
  const mask = { left: 20, top: 20, defaultColor: 0, imageData: imageOf(20, 40, () => WHITE) };
  const view = await seen(square({ solidFill: [ink(BLUE)], stroke: [stroke(BLACK, 2)] }, { mask }), clipped);
  expect([30, 41, 50].map((x) => pixelAt(view, x, 40))).toEqual([BLUE, BLACK, WHITE]);

  const colorStops = [BLACK, WHITE].map((colour, location) => ({ color: rgb(colour), location, midpoint: 0.5 }));
  const gradient = { type: 'solid', name: '', smoothness: 0, colorStops, opacityStops: [] };
  const shaded = await seen(
    square({
      gradientOverlay: [{ enabled: true, opacity: 1, angle: 0, type: 'linear', align: true, scale: 1, gradient }],
    } as LayerEffectsInfo),
  );
  expectNear(along(shaded, 1, 20, 30, 50), [0, 64, 191]);
});

test("a group's effects follow all its layers as one", async () => {
  const half = (left: number) => ({ name: 'Half', left, top: 20, imageData: imageOf(20, 40, () => RED) });
  const view = await seen({
    name: 'Group',
    children: [half(20), half(40)],
    effects: { stroke: [stroke(BLACK, 3, 'inside')] },
  });
  expect([21, 39, 40, 58].map((x) => pixelAt(view, x, 40))).toEqual([BLACK, RED, RED, BLACK]);
});

test('a knockout shows what is beneath its group', async () => {
  const hole = square({}, { knockout: true, fillOpacity: 0 });
  const view = await seen({
    name: 'Group',
    blendMode: 'pass through',
    children: [{ name: 'Cover', imageData: imageOf(80, 80, () => BLUE) }, hole],
  });
  expect([10, 40].map((x) => pixelAt(view, x, 40))).toEqual([BLUE, WHITE]);
});

test('effects scale with the document, in the picture and in the saved file', async () => {
  const document = await openLayers(
    documentOf(square({ stroke: [stroke(BLACK, 8)], dropShadow: [shadow(6, 4, { choke: px(50) })] })),
  );
  scaleDocument(document, { width: 40, height: 40 }, 'lanczos3');
  const view = await viewOf(document);
  expect([pixelAt(view, 6, 20), pixelAt(view, 5, 20)]).toEqual([BLACK, WHITE]);
  const { effects } = readWithAgPsd((await saveLayers(document, 'psd')).bytes).children?.[1] ?? {};
  expect([effects?.stroke?.[0].size, effects?.dropShadow?.[0]]).toMatchObject([
    px(4),
    { size: px(3), distance: px(2), choke: px(50) },
  ]);
});

test('scaling leaves no ringing for a stroke to go round', async () => {
  const imageData = imageOf(80, 80, (x, y) => (Math.min(x, y) >= 20 && Math.max(x, y) < 60 ? RED : [0, 0, 0, 0]));
  const document = await openLayers(
    documentOf({ imageData, effects: { stroke: [stroke(BLACK, 2), stroke(BLUE, 2, 'inside')] } }),
  );
  scaleDocument(document, { width: 40, height: 40 }, 'lanczos3');
  const view = await viewOf(document);
  expect([6, 7, 12, 13].map((x) => pixelAt(view, x, 20))).toEqual([WHITE, WHITE, RED, RED]);
});

test('in another format, effects become pixels, and that is said', async () => {
  const bytes = documentOf(square({ stroke: [stroke(BLACK, 4)] }));
  const saved = await saveLayers(await openLayers(bytes), 'ora');
  expect(difference(await viewOf(saved.bytes), await viewOf(bytes)).worst).toBeLessThanOrEqual(1);
  expect(saved.warnings.join()).toMatch(/the settings of the effects of layer "Square"/);
});

test('an absurd size is left out at once, with a warning', async () => {
  const bytes = documentOf(square({ dropShadow: [shadow(1e9)], stroke: [stroke(BLACK, 2)] }));
  expect(unrenderedIn((await openLayers(bytes)).layers)).toEqual([
    'layer "Square": its drop-shadow of an absurd size cannot be rendered',
  ]);
  expect(along(await viewOf(bytes), 0, 17, 18)).toEqual([255, 0]);
});

describe('a shape without stored pixels', () => {
  const shape = (more: object): Layer => ({
    name: 'Shape',
    vectorFill: { type: 'color', color: rgb(RED) },
    vectorMask: { paths: [rectanglePath(20, 20, 60, 60)] },
    vectorStroke: {
      strokeEnabled: true,
      fillEnabled: true,
      lineWidth: px(4),
      opacity: 1,
      miterLimit: 100,
      content: { type: 'color', color: rgb(BLUE) },
      ...more,
    },
  });

  test.each([
    ['inside', 20],
    ['center', 18],
    ['outside', 16],
  ])('has its stroke %s', async (lineAlignment, edge) => {
    const view = await seen(shape({ lineAlignment, lineJoinType: 'miter' }));
    expect([edge - 1, edge, edge + 3, edge + 4].map((x) => pixelAt(view, x, 40))).toEqual([WHITE, BLUE, BLUE, RED]);
    expect(pixelAt(view, edge, edge)).toEqual(BLUE);
  });

  test('has dashes, in widths of its line', async () => {
    const view = await seen(
      shape({
        lineAlignment: 'center',
        fillEnabled: false,
        lineDashSet: [2, 1].map((value) => ({ units: 'None', value })),
      }),
    );
    expect([21, 27, 29, 33].map((x) => pixelAt(view, x, 20))).toEqual([BLUE, BLUE, WHITE, BLUE]);
  });

  test('survives damage', () =>
    expectToSurviveDamage(
      psdOf([{ ...shape({}), effects: { stroke: [stroke(BLACK, 2)], dropShadow: [shadow(3, 2)] } }], {
        width: 80,
        height: 80,
      }),
    ));
});

test('a pattern repeats from where its layer starts it', async () => {
  const patternOverlay = { enabled: true, opacity: 1, scale: 1, align: true, pattern: { name: '', id: 'tile' } };
  const view = await viewOf(
    withPattern([plain(WHITE, { effects: { patternOverlay }, referencePoint: { x: 1, y: 0 } })], 'tile'),
  );
  expect([0, 1, 2, 7].map((x) => pixelAt(view, x, 5))).toEqual([BLUE, RED, BLUE, RED]);
});

test.each(photoshopFeatures().map((bytes, index) => [index, bytes] as const))(
  'document %i of all features renders, and survives damage',
  async (_, bytes) => {
    expect(unrenderedIn((await openLayers(bytes)).layers)).toEqual([]);
    await expectToSurviveDamage(bytes);
  },
);
