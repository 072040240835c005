import fs from 'node:fs';
import path from 'node:path';
import { plan, type Recipe, transform } from 'pixmill';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { png } from '../support/batch.js';
import { folderWith, scratchFolder } from '../support/files.js';
import { buildXcf } from '../xcf/build-xcf.js';
import { BLUE, GREEN, pathsOf, RED, runOn, sceneFile, WHITE } from './scene.js';

const exported = (recipe: Recipe = {}, files?: Record<string, Uint8Array>) =>
  runOn({ mode: 'export-layers', ...recipe }, files);
const HEAD = { type: 'matching-text', text: 'Head' };
const FADED_RED = [255, 0, 0, 153];
const RED_ON_BLUE = [153, 0, 102, 255];
/** Runs procedures on the one layer, which is 10 by 6 at 10, 10. */
const head = (procedures: Recipe['procedures'], recipe: Recipe = {}) =>
  exported({ constraints: [HEAD], procedures, name: 'a', ...recipe });

test('each layer is written at its own size, hidden or not, with the look that its groups give it', async () => {
  const { results, outputs, look } = await exported();
  expect(results.map(({ layer }) => layer)).toEqual(['Stamp', 'Body/Head.jpg', 'Body/Arm', 'Spare/Hat', 'Sky']);
  expect(outputs).toEqual(['Body/Arm.png', 'Body/Head.png', 'Sky.png', 'Spare/Hat.png', 'Stamp.png']);
  expect(await look('Body/Head.png', [0, 0])).toEqual(['10x6', FADED_RED]);
  expect(await look('Body/Arm.png', [3, 7])).toEqual(['4x8', [0, 255, 0, 153]]);
  expect(await look('Spare/Hat.png', [0, 0])).toEqual(['4x4', [0, 255, 0, 51]]);
});

test('group appearance can be turned off, in whole or in part', async () => {
  const off = await exported({ procedures: [{ type: 'apply-group-appearance', enabled: false }] });
  const masksOnly = await exported({ procedures: [{ type: 'apply-group-appearance', opacity: false }] });
  expect([await off.look('Spare/Hat.png', [0, 0]), await masksOnly.look('Body/Head.png', [0, 0])]).toEqual([
    ['4x4', GREEN],
    ['10x6', RED],
  ]);
});

test('exports may differ in canvas', async () => {
  const { look } = await head([], { exports: [{ name: 'own' }, { name: 'whole', canvas: 'image' }] });
  expect(await look('Body/own.png')).toEqual(['10x6']);
  expect(await look('Body/whole.png', [10, 10], [9, 10])).toEqual(['40x30', FADED_RED, [0, 0, 0, 0]]);
});

test.each([
  [[{ type: 'visible' }], 'Stamp Head.jpg Hat Sky'],
  [[{ type: 'visible', parents: true }], 'Stamp Head.jpg Sky'],
  [[{ type: 'selected' }], 'Head.jpg'],
  [[{ type: 'top-level' }], 'Stamp Sky'],
  [[{ type: 'group-layers' }], 'Body Spare'],
  [[{ type: 'layers', enabled: false }], 'Stamp Head.jpg Arm Body Hat Spare Sky'],
  [[{ type: 'with-color-tags' }], 'Stamp Sky'],
  [[{ type: 'with-color-tags', tags: ['green', 'red'] }], 'Stamp'],
  [[{ type: 'without-color-tags', tags: ['blue'] }], 'Stamp Head.jpg Arm Hat'],
  [[{ type: 'matching-text', in: 'path', mode: 'starts-with', text: 'Body/' }], 'Head.jpg Arm'],
])('%j chooses %s', async (constraints, expected) => {
  const folder = folderWith({ 'art/scene.xcf': sceneFile() });
  const planned = await plan({ mode: 'export-layers', inputs: [folder], folder: scratchFolder(), constraints });
  expect(planned.map(({ layer = '' }) => path.posix.basename(layer)).join(' ')).toBe(expected);
});

test('a group is its visible layers, over all that its layers cover', async () => {
  const { look } = await exported({ constraints: [{ type: 'group-layers' }] });
  expect(await look('Body.png', [0, 0], [31, 17])).toEqual(['32x18', FADED_RED, [0, 0, 0, 0]]);
});

describe('names', () => {
  test('fields see the groups, the tag and the place in the document', async () => {
    const name = '[image name] [layer path] [tags] [attributes, %lx %iw] [1]';
    const { outputs } = await exported({
      name,
      constraints: [{ type: 'visible', parents: true }],
      procedures: [{ type: 'remove-folder-structure' }],
    });
    expect(outputs).toEqual([
      'scene Body-Head  10 40 1.png',
      'scene Sky blue 0 40 2.png',
      'scene Stamp green 11 40 1.png',
    ]);
  });

  test("the format can come from the layer's name", async () => {
    const { outputs, info } = await exported({ originalExtension: true });
    expect(outputs.slice(0, 2)).toEqual(['Body/Arm.png', 'Body/Head.jpg']);
    expect((await info('Body/Head.jpg')).format).toBe('jpeg');
  });

  test('any name stays inside the folder', async () => {
    const layers = ['../../x.a', 'CON', '', '/', 'a', 'A'].map((name) => ({ name, color: RED }));
    const { outputs } = await exported({}, { 'scene.xcf': sceneFile(layers) });
    expect(outputs).toEqual(['....x.png', 'A (1).png', 'CON (1).png', 'Untitled (1).png', 'Untitled.png', 'a.png']);
  });

  test('each of several documents has a folder and its own numbers; a broken one fails alone', async () => {
    const one = sceneFile([{ name: 'a', color: RED }]);
    const files = {
      'in/a.xcf': one,
      'in/b.xcf': one.subarray(0, 60),
      'in/c/d.xcf': one,
      'in/preview.png': await png(),
    };
    const { outputs, summary } = await exported({ inputs: ['in'], name: '[01]' }, files);
    expect(outputs).toEqual(['a/01.png', 'c/d/01.png']);
    expect(summary).toMatchObject({ failed: 1, unrecognized: 1 });
  });
});

test('frames are layers', async () => {
  const frames = [RED, BLUE].map(([r, g, b]) =>
    sharp({ create: { width: 5, height: 4, channels: 3, background: { r, g, b } } })
      .png()
      .toBuffer(),
  );
  const gif = await sharp(await Promise.all(frames), { join: { animated: true } })
    .gif({ delay: [50, 70] })
    .toBuffer();
  const { outputs, look } = await exported({}, { 'a.gif': gif });
  expect([outputs, await look('Frame 2.png', [0, 0])]).toEqual([
    ['Frame 1.png', 'Frame 2.png'],
    ['5x4', BLUE],
  ]);

  const edited = await runOn(
    { mode: 'edit-layers', procedures: [{ type: 'scale', target: 'image', width: 10 }] },
    { 'a.gif': gif },
  );
  expect(await edited.info('a.gif')).toMatchObject({ width: 10, frames: 2, delays: [50, 70] });
  const converted = await runOn({ format: 'xcf' }, { 'a.gif': gif });
  expect(pathsOf((await converted.info('a.xcf')).layers)).toEqual(['Frame 1', 'Frame 2']);
});

describe('procedures', () => {
  const [BACKGROUND, FOREGROUND] = [{ type: 'insert-background' }, { type: 'insert-foreground' }];

  test('tagged layers keep their offsets, and are not items unless asked', async () => {
    const { outputs, look } = await exported({ procedures: [BACKGROUND, { ...FOREGROUND, exportTagged: true }] });
    expect(outputs).toEqual(['Body/Arm.png', 'Body/Head.png', 'Spare/Hat.png', 'Stamp.png']);
    expect(await look('Body/Head.png', [0, 0], [1, 1])).toEqual(['10x6', RED_ON_BLUE, WHITE]);
  });

  test('tagged layers follow an earlier scale of the image', async () => {
    const { look } = await head([{ type: 'scale', width: '200%' }, FOREGROUND]);
    expect(await look('Body/a.png', [1, 1], [2, 2], [5, 5], [6, 6])).toEqual([
      '20x12',
      FADED_RED,
      WHITE,
      WHITE,
      FADED_RED,
    ]);
  });

  test("a file lies at the document's corner, or at an anchor of the output", async () => {
    const file = path.join(scratchFolder(), 'white.png');
    await sharp({ create: { width: 11, height: 11, channels: 3, background: 'white' } }).toFile(file);
    const plain = await head([{ ...FOREGROUND, file }]);
    expect(await plain.look('Body/a.png', [0, 0], [1, 1])).toEqual(['10x6', WHITE, FADED_RED]);
    const anchored = await head([{ ...FOREGROUND, file, anchor: 'bottom-right', size: 2 }]);
    expect(await anchored.look('Body/a.png', [7, 3], [8, 4])).toEqual(['10x6', FADED_RED, WHITE]);
  });

  test('the canvas follows a layer that is scaled or moved', async () => {
    const scaled = await head([FOREGROUND, { type: 'scale', target: 'current', width: '200%', localOrigin: true }]);
    expect(await scaled.look('Body/a.png', [6, 4])).toEqual(['20x12', WHITE]);
    const moved = await head([
      FOREGROUND,
      { type: 'align-and-offset', horizontal: 'left', vertical: 'center', x: 3, y: -1 },
    ]);
    expect(await moved.look('Body/a.png', [8, 0], [7, 0])).toEqual(['10x6', WHITE, FADED_RED]);
  });

  test.each([
    ['merge-background', 'expand', '42x30'],
    ['merge-background', 'clip-to-bottom-layer', '40x30'],
    ['merge-foreground', 'clip-to-bottom-layer', '4x8'],
    ['merge-foreground', 'clip-to-image', '29x17'],
    ['merge-visible-layers', 'clip-to-image', '40x30'],
  ])('%s with %s covers %s', async (type, mergeType, size) => {
    const procedures = [BACKGROUND, FOREGROUND, { type, mergeType }, { type: 'resize-to-layer-size' }];
    expect(await (await exported({ canvas: 'image', procedures })).look('Body/Arm.png')).toEqual([size]);
  });

  test('an export in mid-list writes the item as it is there', async () => {
    const { look, outputs } = await head([
      { type: 'export', name: 'bare', format: 'webp', lossless: true },
      BACKGROUND,
    ]);
    expect(outputs).toEqual(['Body/a.png', 'Body/bare.webp']);
    expect([await look('Body/bare.webp', [0, 0]), await look('Body/a.png', [0, 0])]).toEqual([
      ['10x6', FADED_RED],
      ['10x6', RED_ON_BLUE],
    ]);
    await expect(transform(await png(), { procedures: [{ type: 'export' }] })).rejects.toThrow(/only a batch/);
  });
});

test('the manifest tells where each file belongs, and replaces only a manifest', async () => {
  const folder = scratchFolder();
  const manifest = path.join(folder, 'layers.json');
  await exported({
    folder: path.join(folder, 'half'),
    manifest,
    procedures: [{ type: 'scale', width: '50%' }],
    constraints: [{ type: 'matching-text', text: 'Arm' }],
  });
  const arm = {
    name: 'Arm',
    path: 'Body/Arm',
    file: 'half/Body/Arm.png',
    x: 19,
    y: 10,
    width: 2,
    height: 4,
    visible: false,
    mode: 'normal',
  };
  expect(JSON.parse(fs.readFileSync(manifest, 'utf8'))).toEqual({
    version: 1,
    documents: [{ input: expect.stringMatching(/scene\.xcf$/), width: 20, height: 15, layers: [arm] }],
  });
  await expect(exported({ manifest: path.join(folder, arm.file) })).rejects.toThrow(/no earlier manifest/);
});

test('what cannot be rendered is named, even after a merge', async () => {
  const effects = [{ operation: 'gegl:no-such-filter', properties: [] }];
  const files = { 'a.xcf': buildXcf([{ name: 'Glow', color: RED, effects }], { version: 22 }) };
  for (const procedures of [[], [{ type: 'merge-visible-layers' }], [{ type: 'flatten' }]]) {
    expect((await exported({ procedures }, files)).results).toMatchObject([
      { warnings: [expect.stringMatching(/"Glow".*no-such-filter/)] },
    ]);
  }
});
