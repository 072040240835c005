import { execFileSync } from 'node:child_process';
import type { Layer } from 'ag-psd';
import { transform } from 'pixmill';
import { describe, expect, test } from 'vitest';
import { unrenderedIn } from '../../lib/document/unrendered.js';
import { be } from '../support/binary.js';
import { expectNear, expectToSurviveDamage, layersOf, openLayers, storedViewOf, viewOf } from '../support/documents.js';
import { difference, photo, pixelAt, rgbaOf } from '../support/pictures.js';
import { COMPRESSIONS, imageOf, plain, psdOf, rawPsd, rectanglePath } from './build-psd.js';

const RED = [255, 0, 0, 255];
const pattern = (x: number, y: number) => [(x * 23) % 256, x < 6 ? 90 : y * 50, 200];
const alphaAt = async (layer: Layer, ...xs: number[]) => {
  const view = await viewOf(psdOf([layer]));
  return xs.map((x) => pixelAt(view, x, 4)[3]);
};

test('reads the tree: names, groups, places, visibility, opacity and labels', async () => {
  const child = plain(RED, { name: 'Глаз 👁', left: -3, top: 2, opacity: 0.2, hidden: true, layerColor: 'violet' });
  const bytes = psdOf([plain(RED, { name: 'Back' }), { name: 'A', children: [{ name: 'B', children: [child] }] }]);
  expect(await layersOf(bytes)).toMatchObject([
    { path: 'A', kind: 'group', blend: { mode: 'pass-through' } },
    { path: 'A/B', kind: 'group' },
    { path: 'A/B/Глаз 👁', x: -3, y: 2, width: 8, height: 8, opacity: 0.2, visible: false, tag: 'violet' },
    { path: 'Back', visible: true },
  ]);
});

describe.each([8, 16, 32])('%i bits', (depth) => {
  const linear = (v: number) => (v <= 0.04045 ? v / 12.92 : ((v + 0.055) / 1.055) ** 2.4);
  const stored = (x: number, y: number) => pattern(x, y).map((v) => (depth === 32 ? linear(v / 255) : v / 255));
  test.each(COMPRESSIONS.flatMap((compression) => [false, true].map((large) => ({ compression, large }))))(
    '$compression, PSB $large',
    async (settings) => {
      const layers = [{ paint: (x: number, y: number) => [...stored(x, y), 1] }];
      const bytes = rawPsd({ mode: 'rgb', depth, ...settings, layers, merged: stored });
      const expected = { ...imageOf(9, 4, pattern), channels: 4 } as never;
      expect(difference(await viewOf(bytes), expected).worst).toBe(0);
      expect(difference(await storedViewOf(bytes), expected).worst).toBe(0);
    },
  );
});

test('a layer large enough to be decoded in bands is the same, whole or cropped', async () => {
  const imageData = imageOf(700, 520, (x, y) => [...pattern(x, y % 5), x ^ y]);
  const whole = await viewOf(psdOf([{ imageData }], { width: 700, height: 520 }));
  expect(Buffer.from(whole.data).equals(Buffer.from(imageData.data))).toBe(true);
  const part = await viewOf(psdOf([{ imageData, left: -333, top: -400 }]));
  expect(pixelAt(part, 2, 3)).toEqual(pixelAt(whole, 335, 403));
});

test.each([
  ['grey', [0.4], [102, 102, 102]],
  ['duotone', [0.4], [102, 102, 102]],
  ['lab', [0.5429, (80.8 + 128) / 255, (69.9 + 128) / 255], [255, 0, 0]],
  ['cmyk', [1, 1, 1, 1], [255, 255, 255]],
] as const)('reads %s', async (mode, samples, expected) => {
  const bytes = rawPsd({ mode, layers: [{ paint: () => [...samples, 1] }], merged: () => [...samples] });
  expectNear(pixelAt(await viewOf(bytes), 1, 1), [...expected, 255], 4);
});

test('reads bitmaps, and palettes with a transparent index', async () => {
  const bitmap = await viewOf(rawPsd({ mode: 'bitmap', depth: 1, merged: (x) => [x === 8 ? 1 : 0] }));
  expect([pixelAt(bitmap, 7, 0)[0], pixelAt(bitmap, 8, 0)[0]]).toEqual([255, 0]);
  const modeData = Uint8Array.from({ length: 768 }, (_, i) => (i % 256) + 10 * (i >> 8));
  const indexed = await viewOf(
    rawPsd({ mode: 'indexed', modeData, resources: { 1047: be(2, 2) }, merged: (x) => [x / 255] }),
  );
  expect([pixelAt(indexed, 5, 0), pixelAt(indexed, 2, 0)[3]]).toEqual([[5, 15, 25, 255], 0]);
});

test.each(['8', '16'])('reads what ImageMagick writes at %s bits', async (depth) => {
  const input = await photo(40, 30).png().toBuffer();
  const bytes = execFileSync('convert', ['png:-', '-depth', depth, 'psd:-'], { input });
  expect(difference(await viewOf(bytes), await rgbaOf(input)).worst).toBe(0);
});

describe('the stored flat picture', () => {
  const base = { mode: 'rgb', compression: 'raw', layers: [{ paint: () => [0, 0, 1, 1] }] } as const;
  const pixelOf = async (rest: object) =>
    pixelAt(
      await storedViewOf(rawPsd({ ...base, layers: [...base.layers], merged: () => [1, 0.6, 0.6, 0.4], ...rest })),
      0,
      0,
    );

  test('loses its white matte', async () =>
    expectNear(await pixelOf({ mergedHasAlpha: true, resources: { 1057: be(1, 0, 0, 0, 1, 1) } }), [255, 0, 0, 102]));
  test('is not cut by a saved selection', async () =>
    expect(await pixelOf({ resources: { 1053: be(4, 7) } })).toEqual([255, 153, 153, 255]));
  test('is ignored when the file calls it a placeholder', async () =>
    expect(await pixelOf({ resources: { 1057: be(1, 0, 0, 0, 1, 0) } })).toEqual([0, 0, 255, 255]));
  test('is ignored when a library left it blank', async () =>
    expect(pixelAt(await storedViewOf(psdOf([plain(RED)])), 0, 0)).toEqual(RED));
});

describe('masks', () => {
  const mask = { left: 2, top: 0, imageData: imageOf(2, 8, (x) => [x * 102, 0, 0]), defaultColor: 255 };
  const vectorMask = { paths: [rectanglePath(1.5, 0, 6, 8)] };
  test.each<[string, Layer, number[]]>([
    ['painted', { mask }, [255, 255, 0, 102, 255]],
    ['disabled', { mask: { ...mask, disabled: true } }, [255, 255, 255, 255, 255]],
    ['with a density', { mask: { ...mask, defaultColor: 0, userMaskDensity: 0.6 } }, [102, 102, 102, 163, 102]],
    ['vector', { vectorMask }, [0, 128, 255, 255, 0]],
    ['inverted vector', { vectorMask: { ...vectorMask, invert: true } }, [255, 128, 0, 0, 255]],
    ['painted and vector', { mask, vectorMask }, [0, 128, 0, 102, 0]],
    [
      'with a subtracted path',
      { vectorMask: { paths: [rectanglePath(0, 0, 8, 8), { ...rectanglePath(2, 0, 3, 8), operation: 'subtract' }] } },
      [255, 255, 0, 255, 255],
    ],
  ])('%s', async (_, settings, expected) => expectNear(await alphaAt(plain(RED, settings), 0, 1, 2, 3, 7), expected));

  test('a wide feather follows the same bell curve', async () => {
    const wide = { top: -300, imageData: imageOf(300, 600, () => RED), userMaskFeather: 20 };
    const alphas = await Promise.all(
      [-20, 0, 20].map((shift) => alphaAt(plain(RED, { mask: { ...wide, left: shift - 300 } }), 0)),
    );
    expectNear(alphas.flat(), [39, 125, 213], 4);
  });

  test('a feather softens the edge on both sides', async () => {
    const [outside, inside] = await alphaAt(
      plain(RED, { mask: { imageData: imageOf(4, 8, () => RED), userMaskFeather: 1 } }),
      4,
      3,
    );
    expectNear([outside, inside], [77, 178], 4);
  });
});

test('draws solid and gradient fills that have no pixels', async () => {
  const [black, white] = [0, 255].map((v) => ({ r: v, g: v, b: v }));
  const colorStops = [black, white].map((color, location) => ({ color, location, midpoint: 0.5 }));
  const gradient = { type: 'solid', name: '', style: 'linear', angle: 0, smoothness: 0, colorStops } as const;
  const view = await viewOf(
    psdOf([
      { vectorFill: { ...gradient, opacityStops: [] } },
      {
        vectorFill: { type: 'color', color: { r: 255, g: 0, b: 0 } },
        vectorMask: { paths: [rectanglePath(0, 4, 8, 8)] },
      },
    ]),
  );
  expectNear(
    [0, 2, 4, 6].map((x) => pixelAt(view, x, 0)[1]),
    [0, 64, 128, 191],
  );
  expect(pixelAt(view, 3, 5)).toEqual(RED);
});

test('an artboard has its background, and cuts off its layers', async () => {
  const artboard = { rect: { left: 0, top: 0, right: 4, bottom: 8 }, backgroundType: 4, color: { r: 0, g: 0, b: 255 } };
  const view = await viewOf(psdOf([{ artboard, children: [plain(RED, { left: 2 })] }]));
  expect([pixelAt(view, 1, 1), pixelAt(view, 3, 1), pixelAt(view, 5, 1)[3]]).toEqual([[0, 0, 255, 255], RED, 0]);
});

test('names what it cannot render', async () => {
  const gradient = { type: 'noise', name: 'Noise', min: [0, 0, 0, 0], max: [1, 1, 1, 1] };
  const effects = { gradientOverlay: [{ enabled: true, gradient }] } as Layer['effects'];
  const { layers } = await openLayers(
    psdOf([plain(RED, { name: 'Hidden', hidden: true, effects }), plain(RED, { name: 'Noisy', effects })]),
  );
  expect(unrenderedIn(layers)).toEqual([
    'layer "Noisy": the noise gradient or missing pattern of its gradient-overlay cannot be rendered',
  ]);
});

describe('bad input', () => {
  test('absurd sizes and nesting are refused', async () => {
    const huge = psdOf([plain(RED)]);
    huge.set(be(4, 200_000, 200_000), 14);
    await expect(openLayers(huge)).rejects.toMatchObject({ code: 'limit-exceeded' });
    const nested = (depth: number): Layer => (depth === 0 ? plain(RED) : { children: [nested(depth - 1)] });
    await expect(openLayers(psdOf([nested(201)]))).rejects.toMatchObject({ code: 'limit-exceeded' });
  });

  test('a cut file is called truncated', async () => {
    const bytes = psdOf([plain(RED)]);
    await expect(openLayers(bytes.subarray(0, bytes.length / 2))).rejects.toMatchObject({ code: 'truncated' });
  });

  test('damage anywhere is survived', async () => {
    const vectorMask = { paths: [rectanglePath(1, 1, 6, 6)] };
    const masked = plain(RED, { vectorMask, mask: { imageData: imageOf(3, 3, pattern), userMaskFeather: 1 } });
    await expectToSurviveDamage(psdOf([{ children: [masked, { vectorFill: { type: 'color', color: { k: 9 } } }] }]));
    const paint = () => [0.2, 0.5];
    await expectToSurviveDamage(
      rawPsd({ mode: 'grey', depth: 16, compression: 'predicted', layers: [{ paint }], merged: paint }),
    );
  });
});

test('a translucent picture that ImageMagick saved keeps its colours, though its flat one is not laid on white', async () => {
  const original = await photo(40, 30).ensureAlpha(0.4).png().toBuffer();
  const { data } = await transform(execFileSync('convert', ['png:-', 'psd:-'], { input: original }), { format: 'png' });
  expect(difference(await rgbaOf(data), await rgbaOf(original)).worst).toBeLessThanOrEqual(1);
});
