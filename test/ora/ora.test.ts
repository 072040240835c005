import sharp from 'sharp';
import { expect, test } from 'vitest';
import { moveLayer } from '../../lib/document/document.js';
import { unrenderedIn } from '../../lib/document/unrendered.js';
import { imageOf, plain, psdOf } from '../psd/build-psd.js';
import { le, unzip, zipOf } from '../support/binary.js';
import {
  expectNear,
  expectToSurviveDamage,
  layersOf,
  openLayers,
  saveLayers,
  storedViewOf,
  viewOf,
} from '../support/documents.js';
import { difference, painted, pixelAt, rgbaOf } from '../support/pictures.js';

const pngOf = (colour: number[]) =>
  painted(8, 6, () => colour)
    .png()
    .toBuffer();
const files = { 'data/a.png': await pngOf([200, 100, 50]), '/data/b.png': await pngOf([128, 255, 0, 255]) };
const oraOf = (stack: string, members = {}) =>
  zipOf({
    mimetype: 'image/openraster',
    'stack.xml': `<?xml version="1.0"?><image w="8" h="6" xres="300" yres="300"><stack>${stack}</stack></image>`,
    ...files,
    ...members,
  });
const BACK = '<layer name="Back" src="data/a.png"/>';
const MULTIPLY =
  '<layer name="a &amp; &#x1F3A8;" src="data/b.png" x="2" y="-1" composite-op="svg:multiply" app:mood="calm"/>';

test('reads the tree', async () => {
  const bytes = oraOf(`<stack name="G" opacity="0.5" visibility="hidden">${MULTIPLY}</stack>${BACK}`);
  expect(await layersOf(bytes)).toMatchObject([
    { path: 'G', kind: 'group', opacity: 0.5, visible: false },
    { path: 'G/a & 🎨', x: 2, y: -1, width: 8, height: 6, blend: { mode: 'multiply' } },
    { path: 'Back' },
  ]);
});

test.each([
  [`<stack isolation="auto">${MULTIPLY}</stack>`, [100, 100, 0, 255]],
  [`<stack>${MULTIPLY}</stack>`, [128, 255, 0, 255]],
  ['<layer src="data/b.png" composite-op="krita:subtract"/>', [72, 0, 50, 255]],
  ['<layer src="data/b.png" composite-op="svg:dst-out" opacity="0.4"/>', [200, 100, 50, 153]],
])('renders %s', async (top, expected) => expectNear(pixelAt(await viewOf(oraOf(top + BACK)), 4, 2), expected));

test('uses a merged image only if it has the size of the canvas', async () => {
  const pixelWith = async (png: Buffer) => pixelAt(await storedViewOf(oraOf(BACK, { 'mergedimage.png': png })), 0, 0);
  expect(await pixelWith(await pngOf([1, 2, 3]))).toEqual([1, 2, 3, 255]);
  expect(await pixelWith(await sharp(files['/data/b.png']).resize(4).toBuffer())).toEqual([200, 100, 50, 255]);
});

test('names what it cannot render', async () => {
  const { layers } = await openLayers(
    oraOf('<layer name="L" src="data/a.png" composite-op="x:odd"/><filter name="F"/>'),
  );
  expect(unrenderedIn(layers)).toEqual([
    'layer "L": the blend mode x:odd cannot be rendered',
    'layer "F": a filter layer cannot be rendered',
  ]);
});

test('an edit keeps other members, attributes, elements and the bytes of unedited layers', async () => {
  const document = await openLayers(
    oraOf(`${MULTIPLY}<filter name="F" type="blur"/>${BACK}`, { 'notes.txt': 'hello' }),
  );
  moveLayer(document.layers[0], 1, 1);
  document.layers[2].name = '<"Back">\n';
  const { bytes } = await saveLayers(document, 'ora', { lossless: true });
  const members = unzip(bytes);
  expect(bytes.toString('latin1', 30, 54)).toBe('mimetypeimage/openraster');
  expect([members['data/b.png'], String(members['notes.txt'])]).toEqual([files['/data/b.png'], 'hello']);
  expect(String(members['stack.xml'])).toMatch(/app:mood="calm".*<filter name="F" type="blur"/s);
  expect(await layersOf(bytes)).toMatchObject([{ x: 3, y: 0 }, { name: 'F' }, { name: '<"Back">\n' }]);
  expect(difference(await rgbaOf(members['mergedimage.png']), await viewOf(document)).worst).toBe(0);
  expect((await sharp(members['Thumbnails/thumbnail.png']).metadata()).width).toBe(8);
});

test('the merged image is kept while the layers look the same', async () => {
  const merged = await pngOf([1, 2, 3]);
  const document = await openLayers(oraOf(BACK, { 'mergedimage.png': merged }));
  const savedPixel = async () => pixelAt(await storedViewOf((await saveLayers(document, 'ora')).bytes), 0, 0);
  document.layers[0].name = 'Renamed';
  expect(await savedPixel()).toEqual([1, 2, 3, 255]);
  document.layers[0].opacity = 0.4;
  expectNear(await savedPixel(), [200, 100, 50, 102]);
});

test('masks and clipping go into the pixels, with a warning', async () => {
  const mask = { imageData: imageOf(8, 8, (x) => [x * 30, 0, 0]) };
  const children = [
    plain([255, 0, 0], { name: 'Base', top: 3 }),
    plain([0, 0, 255], { name: 'Top', clipping: true, left: 4 }),
  ];
  const document = await openLayers(psdOf([...children, { name: 'G', mask, children: [plain([0, 255, 0])] }]));
  const { bytes, warnings } = await saveLayers(document, 'ora');
  expect(warnings).toEqual([
    'not kept: the mask of layer "G" (it is applied to the pixels)',
    'not kept: the clipping of layer "Top" (it is applied to the pixels)',
  ]);
  expect(difference(await viewOf(bytes), await viewOf(document)).worst).toBeLessThanOrEqual(1);
  await expect(saveLayers(document, 'ora', { lossless: true })).rejects.toThrow(/not kept: the mask/);
});

test('refuses bombs, deep nesting and missing members', async () => {
  const codeOf = (bytes: Buffer) => viewOf(bytes).catch((error) => error.code);
  expect(await codeOf(oraOf(' '.repeat(17 << 20)))).toBe('limit-exceeded');
  expect(
    await codeOf(oraOf(BACK, { 'data/a.png': Buffer.concat([files['data/a.png'], Buffer.alloc(17 << 20)]) })),
  ).toBe('limit-exceeded');
  expect(await codeOf(oraOf('<stack>'.repeat(50_000)))).toBe('limit-exceeded');
  expect(await codeOf(oraOf('<layer src="../../etc/passwd"/>'))).toBe('corrupt');
  const lying = oraOf(BACK);
  lying.set(le(4, 15 << 20), lying.lastIndexOf('stack.xml') - 22);
  expect(await codeOf(lying)).toBe('corrupt');
});

test('survives damage anywhere', () => expectToSurviveDamage(oraOf(MULTIPLY + BACK)));
