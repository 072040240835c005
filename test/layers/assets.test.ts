import type { Layer } from 'ag-psd';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { assetsIn, defaultsIn } from '../../lib/items/asset-names.js';
import { imageOf, psdOf, rectanglePath } from '../psd/build-psd.js';
import { seeded } from '../support/seeded.js';
import { BLUE, GREEN, RED, runOn, sceneFile, WHITE } from './scene.js';

const CLEAR = [0, 0, 0, 0];
const box = (name: string, left: number, top: number, side: number, colour: number[], more: Layer = {}): Layer => ({
  name,
  left,
  top,
  imageData: imageOf(side, side, () => colour),
  ...more,
});
const documentOf = (layers: Layer[], more = {}) => ({ 'a.psd': psdOf(layers, { width: 40, height: 40, ...more }) });
const assetsOf = (...layers: Layer[]) => runOn({ mode: 'export-layers', assets: true }, documentOf(layers));
const outline = (size: number) =>
  ({
    stroke: [
      {
        enabled: true,
        size: { units: 'Pixels', value: size },
        position: 'outside',
        fillType: 'color',
        color: { r: 0, g: 0, b: 255 },
        opacity: 1,
      },
    ],
  }) as Layer['effects'];

describe('names', () => {
  test.each([
    ['a.png', { stem: 'a', extension: 'png', size: undefined, folders: [] }],
    ['200% a@2x.png', { stem: 'a@2x', size: { factor: 2 } }],
    ['12.5%my icon.PNG8', { stem: 'my icon', size: { factor: 0.125 }, options: { palette: true } }],
    [
      '48x? icons/a.jpg8',
      { folders: ['icons'], size: { width: { value: 48, unit: 'px' }, height: undefined }, options: { quality: 80 } },
    ],
    [
      '2in x 5 cm a.b.jpg-55%',
      { stem: 'a.b', size: { width: { unit: 'in' }, height: { value: 5, unit: 'cm' } }, options: { quality: 55 } },
    ],
    ['100x100.png24', { stem: '100x100', size: undefined, isOpaque: true }],
    ['[32x24+1-2] ../../a.gif', { folders: [], canvas: { width: 32, height: 24, x: 1, y: -2 } }],
    ['a.jpg11', { problem: expect.stringMatching(/from 1 to 10/) }],
    ['0% a.png', { problem: expect.stringMatching(/size/) }],
  ])('%s', (name, expected) => expect(assetsIn(name)).toMatchObject([expected]));

  test('ordinary names ask for nothing', () => {
    for (const name of ['Layer 1', 'a.png copy', 'default state', '.png', '50%'])
      expect([assetsIn(name), defaultsIn(name)]).toEqual([[], []]);
  });

  test('no name leads out of its folder, or gives a size that is no number', () => {
    const random = seeded(17);
    const parts = ['.', '..', '/', ',', '+', '%', 'x', '?', ' ', '9', '[', ']', 'a', '.png', '.jpg', 'in', 'default '];
    const nameOf = () => Array.from({ length: random.integer(1, 14) }, () => random.pick(parts)).join('');
    const assets = Array.from({ length: 5000 }, () => assetsIn(nameOf(), defaultsIn(`default ${nameOf()}`))).flat();
    expect(assets.length).toBeGreaterThan(200);
    expect(
      assets.filter(
        (asset) => asset.folders.some((name) => /^\.*$/.test(name)) || JSON.stringify(asset).includes('null'),
      ),
    ).toEqual([]);
  });
});

test('each name is a file of its own format and size, trimmed, and cut to the canvas', async () => {
  const padded = {
    name: 'a.png, 200% big/a@2x.png + 4x? a.jpg9',
    imageData: imageOf(20, 20, (x, y) => (x >= 4 && x < 12 && y < 4 ? RED : CLEAR)),
  };
  const result = await assetsOf(
    box('Paper', 0, 0, 40, WHITE),
    { name: 'Group', children: [padded] },
    box('edge.png', 35, 0, 10, BLUE, { hidden: true }),
  );
  expect(result.outputs).toEqual(['a.jpg', 'a.png', 'big/a@2x.png', 'edge.png']);
  const sizes = await Promise.all(result.outputs.map(async (name) => (await result.look(name))[0]));
  expect(sizes).toEqual(['4x2', '8x4', '16x8', '5x10']);
  expect((await sharp(result.fileOf('a.jpg')).metadata()).format).toBe('jpeg');
});

test('a default line makes copies, in XCF too, and a bad name fails alone', async () => {
  const file = sceneFile([
    { name: 'default 100% low/ + 200% high/@2x', size: [1, 1] },
    { name: 'a.png, b.svg', size: [4, 6], color: RED },
  ]);
  const result = await runOn({ mode: 'export-layers', assets: true }, { 'a.xcf': file });
  expect([result.outputs, await result.look('high/a@2x.png', [3, 3])]).toEqual([
    ['high/a@2x.png', 'low/a.png'],
    ['8x12', RED],
  ]);
  expect(result.results.filter(({ status }) => status === 'failed')).toMatchObject(
    Array(2).fill({ error: { message: expect.stringMatching(/SVG/) } }),
  );
});

test('an enlarged shape or smart object is drawn from its source, and effects grow with it', async () => {
  const shape = box('400% shape.png', 10, 10, 5, RED, {
    vectorFill: { type: 'color', color: { r: 255, g: 0, b: 0 } },
    vectorMask: { paths: [rectanglePath(10, 10, 14.5, 15)] },
  });
  const id = '20953ddb-9391-11ec-b4f1-c15674f50bc4';
  const stripes = imageOf(16, 16, (x) => (x % 2 ? RED : BLUE));
  const data = await sharp(stripes.data, { raw: { width: 16, height: 16, channels: 4 } })
    .png()
    .toBuffer();
  const placed = box('400% placed.png', 0, 0, 4, GREEN, {
    placedLayer: { id, type: 'raster', transform: [0, 0, 4, 0, 4, 4, 0, 4], width: 16, height: 16 },
  });
  const layers = [shape, placed, box('300% styled.png', 10, 10, 4, RED, { effects: outline(2) })];
  const { look } = await runOn(
    { mode: 'export-layers', assets: true },
    documentOf(layers, { linkedFiles: [{ id, name: 'a.png', data }] }),
  );
  expect(await look('shape.png', [17, 8], [18, 8])).toEqual(['20x20', RED, CLEAR]);
  expect(await look('placed.png', [6, 6], [7, 6])).toEqual(['16x16', BLUE, RED]);
  expect(await look('styled.png', [0, 12], [5, 12], [6, 12])).toEqual(['24x24', BLUE, BLUE, RED]);
});

test('an exported layer grows by its effects, and takes the adjustments that are clipped to it', async () => {
  const layers = [
    box('Icon', 10, 10, 4, RED, { effects: outline(3) }),
    { name: 'Negative', clipping: true, adjustment: { type: 'invert' } } as Layer,
  ];
  const { look } = await runOn(
    { mode: 'export-layers', constraints: [{ type: 'layer-kind', is: ['pixels'] }] },
    documentOf(layers),
  );
  expect(await look('Icon.png', [0, 5], [5, 5])).toEqual(['10x10', BLUE, [0, 255, 255, 255]]);
});

test('artboards are exported at their own size, on their background', async () => {
  const artboard = { rect: { left: 10, top: 10, right: 30, bottom: 24 }, backgroundType: 1 };
  const layers = [
    { name: 'Phone', artboard, children: [box('Dot', 5, 5, 10, RED)] },
    { name: 'Group', children: [box('Other', 0, 0, 4, RED)] },
  ];
  const { outputs, look } = await runOn(
    { mode: 'export-layers', constraints: [{ type: 'artboards' }] },
    documentOf(layers),
  );
  expect([outputs, await look('Phone.png', [4, 4], [5, 5])]).toEqual([['Phone.png'], ['20x14', RED, WHITE]]);
});

test('each layer comp is the whole document in its state', async () => {
  const settings = [
    { enabled: true, offset: { x: 0, y: 0 }, compList: [1] },
    { offset: { x: 10, y: 0 }, compList: [2] },
    { enabled: false, compList: [3] },
  ];
  const list = ['Left', 'Right', 'Gone'].map((name, at) => ({ id: at + 1, name, capturedInfo: 3 }));
  const files = documentOf([box('Paper', 0, 0, 40, WHITE), box('Dot', 0, 0, 5, RED, { id: 7, comps: { settings } })], {
    imageResources: { layerComps: { list } },
  });
  const { outputs, look } = await runOn({ mode: 'export-layers', constraints: [{ type: 'layer-comps' }] }, files);
  expect(outputs).toEqual(['Gone.png', 'Left.png', 'Right.png']);
  expect(await Promise.all(outputs.map((name) => look(name, [1, 1], [11, 1])))).toEqual([
    ['40x40', WHITE, WHITE],
    ['40x40', RED, WHITE],
    ['40x40', WHITE, RED],
  ]);
});

test('an animation starts with the lowest layer, and takes delays from the names', async () => {
  const file = sceneFile([
    { name: 'b (250ms)', color: RED },
    { name: 'a (40ms) (replace)', color: BLUE },
  ]);
  const { look, info } = await runOn(
    { mode: 'export-layers', format: 'gif', exportMode: 'single-image' },
    { 'a.xcf': file },
  );
  expect([await look('a.gif', [1, 1]), (await info('a.gif')).delays]).toEqual([
    ['40x30', BLUE],
    [40, 250],
  ]);
});

test('a name that is cut at a dot, and a tag that no layer has, are warned of', async () => {
  const { results } = await runOn(
    { mode: 'export-layers', procedures: [{ type: 'insert-background' }] },
    documentOf([box('Ms. Pac', 0, 0, 4, RED)]),
  );
  expect(results).toMatchObject([
    { warnings: [expect.stringMatching(/no layer has the tag blue/), expect.stringMatching(/\[full layer name\]/)] },
  ]);
});
