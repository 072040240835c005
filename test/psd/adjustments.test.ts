import type { AdjustmentLayer, Layer } from 'ag-psd';
import { expect, test } from 'vitest';
import { unrenderedIn } from '../../lib/document/unrendered.js';
import { be } from '../support/binary.js';
import { expectNear, expectToSurviveDamage, openLayers, viewOf } from '../support/documents.js';
import { pixelAt } from '../support/pictures.js';
import { imageOf, plain, psdOf, rawPsd } from './build-psd.js';

const ORANGE = [200, 100, 40];
const invert = (more: Layer = {}): Layer => ({ name: 'Invert', adjustment: { type: 'invert' }, ...more });
const colourOf = async (...layers: Layer[]) => pixelAt(await viewOf(psdOf(layers)), 1, 1);

const FULL = { shadowInput: 0, highlightInput: 255, shadowOutput: 0, highlightOutput: 255, midtoneInput: 1 };
const NO_RANGE = { a: 0, b: 0, c: 0, d: 0, hue: 0, saturation: 0, lightness: 0 };
const stops = [
  { r: 0, g: 0, b: 255 },
  { r: 255, g: 255, b: 0 },
].map((color, location) => ({ color, location, midpoint: 0.5 }));
const swapsRedAndBlue = `LUT_3D_SIZE 2\n${[0, 1, 2, 3, 4, 5, 6, 7].map((i) => `${i >> 2}.0 ${(i >> 1) & 1} ${i & 1}e0`).join('\n')}`;

const CASES: [AdjustmentLayer, number[], number[]][] = [
  // These three are from pictures that Photoshop stored.
  [{ type: 'brightness/contrast', brightness: -95, contrast: -50 }, [32, 128, 240], [23, 82, 170]],
  [{ type: 'brightness/contrast', brightness: 150, contrast: -21 }, [8, 64, 128], [23, 158, 236]],
  [{ type: 'brightness/contrast', brightness: -23, contrast: -26, useLegacy: true }, [16, 128, 255], [22, 105, 199]],
  [
    {
      type: 'levels',
      channels: [{ ...FULL, shadowInput: 40, highlightInput: 200 }, { ...FULL, highlightOutput: 153 }, FULL, FULL],
    },
    ORANGE,
    [128, 96, 0],
  ],
  [
    {
      type: 'curves',
      channels: [
        [
          { input: 0, output: 0 },
          { input: 100, output: 150 },
          { input: 255, output: 255 },
        ],
      ],
    },
    [0, 100, 255],
    [0, 150, 255],
  ],
  [{ type: 'exposure', exposure: -2.2, offset: 0, gamma: 1 }, ORANGE, [100, 50, 20]],
  [{ type: 'vibrance', vibrance: 100, saturation: 0 }, [90, 90, 90], [90, 90, 90]],
  [{ type: 'hue/saturation', master: { ...NO_RANGE, hue: 120 } }, ORANGE, [40, 200, 100]],
  [
    { type: 'hue/saturation', reds: { ...NO_RANGE, a: 315, b: 345, c: 30, d: 45, saturation: -100 } },
    ORANGE,
    [120, 120, 120],
  ],
  [
    { type: 'color balance', highlights: { cyanRed: 55, magentaGreen: 0, yellowBlue: 0 }, preserveLuminosity: true },
    ORANGE,
    [255, 100, 40],
  ],
  [
    { type: 'black & white', reds: 40, yellows: 60, greens: 40, cyans: 60, blues: 20, magentas: 80 },
    ORANGE,
    [116, 116, 116],
  ],
  [{ type: 'photo filter', color: { r: 0, g: 0, b: 0 }, density: 1, preserveLuminosity: false }, ORANGE, [0, 0, 0]],
  [
    { type: 'channel mixer', monochrome: true, gray: { red: 50, green: 0, blue: 50, constant: 20 } },
    ORANGE,
    [171, 171, 171],
  ],
  [
    { type: 'color lookup', lookupType: '3dlut', lutFormat: 'cube', lut3DFileData: Buffer.from(swapsRedAndBlue) },
    ORANGE,
    [40, 100, 200],
  ],
  [{ type: 'invert' }, ORANGE, [55, 155, 215]],
  [{ type: 'posterize', levels: 3 }, ORANGE, [255, 128, 0]],
  [{ type: 'threshold', level: 123 }, ORANGE, [255, 255, 255]],
  [{ type: 'threshold', level: 124 }, ORANGE, [0, 0, 0]],
  [{ type: 'gradient map', gradientType: 'solid', smoothness: 0, colorStops: stops }, ORANGE, [123, 123, 132]],
  [{ type: 'selective color', mode: 'absolute', reds: { c: 50, m: 0, y: 0, k: 0 } }, ORANGE, [150, 100, 40]],
];

test.each(CASES)('%o', async (adjustment, given, expected) => {
  expectNear(await colourOf(plain(given), { name: 'Adjustment', adjustment }), [...expected, 255]);
});

test('an adjustment takes its mask, opacity and mode, and leaves alpha', async () => {
  const mask = { defaultColor: 0, imageData: imageOf(4, 8, () => [255, 255, 255]) };
  const view = await viewOf(psdOf([plain([...ORANGE, 100]), invert({ mask })]));
  expect([pixelAt(view, 1, 1), pixelAt(view, 6, 1)]).toEqual([
    [55, 155, 215, 100],
    [...ORANGE, 100],
  ]);
  expectNear(await colourOf(plain(ORANGE), invert({ opacity: 0.2 })), [171, 111, 75, 255]);
  expectNear(await colourOf(plain(ORANGE), invert({ blendMode: 'darken' })), [55, 100, 40, 255]);
});

test('it reaches through a group that passes through, but not out of another, nor past its base', async () => {
  expect(await colourOf(plain(ORANGE), { blendMode: 'pass through', children: [invert()] })).toEqual([
    55, 155, 215, 255,
  ]);
  expect(await colourOf(plain(ORANGE), { blendMode: 'normal', children: [invert()] })).toEqual([...ORANGE, 255]);
  const view = await viewOf(psdOf([plain(ORANGE), plain([0, 0, 0], { left: 4 }), invert({ clipping: true })]));
  expect([pixelAt(view, 1, 1), pixelAt(view, 6, 1)]).toEqual([
    [...ORANGE, 255],
    [255, 255, 255, 255],
  ]);
});

test('inks are adjusted one by one, and what needs them all is named', async () => {
  const cmyk = (blocks: Record<string, Uint8Array>, inks = [1, 0.2, 0.4, 1]) =>
    rawPsd({
      mode: 'cmyk',
      merged: () => inks,
      layers: [{ paint: () => [...inks, 1] }, { paint: () => [1, 1, 1, 1, 0], blocks }],
    });
  expect(await viewOf(cmyk({ nvrt: Buffer.alloc(0) }))).toEqual(await viewOf(cmyk({}, [0, 0.8, 0.6, 0])));
  expect(unrenderedIn((await openLayers(cmyk({ thrs: be(2, 128, 0) }))).layers).join()).toMatch(
    /the adjustment "threshold" cannot/,
  );
});

test('damage is survived', () =>
  expectToSurviveDamage(psdOf([plain(ORANGE), ...CASES.map(([adjustment]) => ({ adjustment }))])));
