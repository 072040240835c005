import { expect, test } from 'vitest';
import { le } from '../support/binary.js';
import { expectNear, expectToSurviveDamage, layersOf, storedViewOf, viewOf } from '../support/documents.js';
import { openInEngine } from '../support/engine.js';
import { pixelAt } from '../support/pictures.js';
import { seeded } from '../support/seeded.js';
import { BLUE, cel, celStart, chunk, layer, pixels, RED, spriteOf, TILED } from './build-aseprite.js';

const firstPixel = async (chunks: Buffer[], settings = {}) =>
  pixelAt(await storedViewOf(spriteOf([chunks], settings)), 0, 0);

test('the layers are the cels of the first frame', async () => {
  const chunks = [
    layer('Back', { flags: 0 }),
    layer('G', { type: 1 }),
    layer('In', { level: 1, opacity: 102 }),
    cel(2, RED, { x: 3 }),
  ];
  expect(await layersOf(spriteOf([chunks]))).toMatchObject([
    { path: 'G', kind: 'group', opacity: 1 },
    { path: 'G/In', x: 3, width: 1, height: 1, opacity: 0.4 },
    { path: 'Back', visible: false, width: 0 },
  ]);
});

test('the frames are an animation, with linked cels', async () => {
  const bytes = spriteOf([[layer('L'), cel(0, RED)], [cel(0, BLUE)], [chunk(0x2005, celStart(0, 1), le(2, 0))]]);
  const frames = await Promise.all([0, 1, 2].map((page) => openInEngine(bytes, { page })));
  expect(frames[0].header).toMatchObject({ frames: 3, delays: [100, 101, 102] });
  expect((await Promise.all(frames.map(viewOf))).map((view) => pixelAt(view, 0, 0))).toEqual([RED, BLUE, RED]);
});

test('reads grey, and palettes whose transparent index is a colour on the background', async () => {
  expect(await firstPixel([layer('L'), cel(0, [70, 90])], { depth: 16 })).toEqual([70, 70, 70, 90]);
  const palette = chunk(0x2019, le(4, 1, 0, 0, 0, 0), le(2, 0), le(1, ...BLUE));
  expect((await firstPixel([palette, layer('L'), cel(0, [0])], { depth: 8 }))[3]).toBe(0);
  expect(await firstPixel([palette, layer('L', { flags: 9 }), cel(0, [0])], { depth: 8 })).toEqual(BLUE);
});

test('draws tilemaps, with flipped tiles', async () => {
  const view = await viewOf(spriteOf([TILED]));
  expect([0, 1, 2, 3].map((x) => pixelAt(view, x, 0))).toEqual([RED, BLUE, BLUE, RED]);
});

test('follows z-indices, and the opacity of groups where the file says so', async () => {
  expect(await firstPixel([layer('A'), layer('B'), cel(0, RED, { z: 1 }), cel(1, BLUE)])).toEqual(RED);
  const grouped = [layer('G', { type: 1, opacity: 51 }), layer('In', { level: 1 }), cel(1, RED)];
  expect([(await firstPixel(grouped))[3], (await firstPixel(grouped, { flags: 3 }))[3]]).toEqual([255, 51]);
});

test.each([
  [1, [41, 20, 122]],
  [6, [255, 128, 255]],
  [15, [61, 112, 214]],
  [17, [0, 51, 51]],
])('blends with mode %i', async (mode, expected) => {
  const chunks = [layer('A'), layer('B', { mode }), cel(0, [51, 102, 204, 255]), cel(1, [204, 51, 153, 255])];
  expectNear(await firstPixel(chunks), [...expected, 255]);
});

test('in every mode, the layers give the very pixels of the frame', async () => {
  const random = seeded(4);
  const noise = () => Array.from({ length: 256 }, () => random.integer(1, 255));
  for (let mode = 0; mode <= 18; mode++) {
    const cels = [cel(0, noise(), { width: 64 }), cel(1, noise(), { width: 64, opacity: 200 })];
    const bytes = spriteOf([[layer('A'), layer('B', { mode, opacity: 180 }), ...cels]], { width: 64 });
    expect(await viewOf(bytes)).toEqual(await storedViewOf(bytes));
  }
});

test('refuses a cel that states more than it holds, and survives damage anywhere', async () => {
  const lying = chunk(0x2005, celStart(0, 2), le(2, 16_000, 16_000), pixels(0));
  await expect(firstPixel([layer('L'), lying])).rejects.toMatchObject({ code: 'corrupt' });
  await expectToSurviveDamage(spriteOf([[...TILED, layer('L'), cel(1, RED)]]));
});
