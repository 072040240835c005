import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { type Layer, newLayer } from '../../lib/document/document.js';
import { raw, solid } from '../../lib/document/graph.js';
import { renderLayers } from '../../lib/document/render.js';
import { runInEngine } from '../support/engine.js';
import { difference, photo, pixelAt, rgbaOf } from '../support/pictures.js';
import { seeded } from '../support/seeded.js';

const CANVAS = { x: 0, y: 0, width: 40, height: 36 };
const [RED, BLUE, GREY] = [
  [255, 0, 0, 255],
  [0, 0, 255, 255],
  [100, 100, 100, 255],
] as const;

function patch(color: readonly number[], settings: Partial<Layer> = {}, size = CANVAS): Layer {
  return { ...newLayer('patch', solid(size, color as never)), ...settings };
}

function group(children: Layer[], settings: Partial<Layer> = {}): Layer {
  return { ...patch(RED), pixels: undefined, children, ...settings };
}

async function photoLayer(width: number, height: number, seed: number, alpha: boolean) {
  const data = await photo(width, height, { seed, alpha }).raw().toBuffer();
  const shape = { width, height, channels: alpha ? (4 as const) : (3 as const) };
  return { layer: newLayer('photo', raw({ ...shape, data })), input: data, raw: shape };
}

async function rendered(layers: Layer[]) {
  const [result] = await runInEngine([{ format: 'png', pages: [renderLayers(layers, CANVAS)] }], { rewrite: false });
  return { ...(await rgbaOf(result.data as Buffer)), stored: result.channels };
}

describe('the W3C modes', () => {
  const modes = ['multiply', 'screen', 'overlay', 'darken', 'lighten', 'hard-light', 'difference', 'exclusion'];
  test.each([...modes, 'normal'])('%s equals libvips', async (mode) => {
    const [below, above] = await Promise.all([photoLayer(40, 36, 1, false), photoLayer(30, 20, 2, mode === 'normal')]);
    const blend = (mode === 'normal' ? 'over' : mode) as sharp.Blend;
    const expected = sharp(below.input, { raw: below.raw }).composite([{ ...above, blend, left: 7, top: 9 }]);
    const got = await rendered([{ ...above.layer, x: 7, y: 9, blend: { mode } }, below.layer]);
    expect(difference(got, await rgbaOf(await expected.png().toBuffer())).worst).toBeLessThanOrEqual(1);
    expect(got.stored).toBe(3);
  });

  test('an unknown mode is refused by name', async () => {
    await expect(rendered([patch(RED, { blend: { mode: 'glow' } }), patch(BLUE)])).rejects.toThrow(/"glow"/);
  });

  test('dst-in clears the backdrop beyond the layer too', async () => {
    const got = await rendered([patch(RED, { blend: { mode: 'dst-in' } }, { ...CANVAS, width: 5 }), patch(BLUE)]);
    expect([pixelAt(got, 4, 0), pixelAt(got, 5, 0)[3]]).toEqual([BLUE, 0]);
  });
});

test('painting in bytes agrees with painting in floats, wherever the layers lie', async () => {
  const random = seeded(4);
  for (let round = 0; round < 25; round++) {
    const layers: Layer[] = [];
    for (let i = 0; i < 3; i++) {
      const { layer } = await photoLayer(random.integer(1, 60), random.integer(1, 60), round + i, random.next() < 0.7);
      const opacity = random.pick([1, random.next()]);
      layers.push({ ...layer, x: random.integer(-30, 30), y: random.integer(-30, 30), opacity });
    }
    expect(difference(await rendered(layers), await rendered([group(layers)])).worst).toBeLessThan(2.5);
  }
});

test('a group isolates its layers unless it passes through', async () => {
  const multiply = [patch(RED, { blend: { mode: 'multiply' } })];
  const over = async (settings: Partial<Layer>) =>
    pixelAt(await rendered([group(multiply, settings), patch(GREY)]), 0, 0);
  expect(await over({})).toEqual(RED);
  expect(await over({ blend: { mode: 'pass-through' } })).toEqual([100, 0, 0, 255]);
  expect(await over({ blend: { mode: 'pass-through' }, opacity: 0.5 })).toEqual([100, 50, 50, 255]);
});

test('a mask has its own place, and a value beyond it', async () => {
  const mask = {
    pixels: raw({ width: 2, height: 1, channels: 1, data: Uint8Array.of(0, 51) }),
    x: 3,
    y: 20,
    outside: 1,
  };
  const got = await rendered([patch(RED, { mask }), patch(BLUE)]);
  expect([2, 3, 4, 5].map((x) => pixelAt(got, x, 20))).toEqual([RED, BLUE, [51, 0, 204, 255], RED]);
});

test('clipped layers show only on their base, and hide with it', async () => {
  const clipped = patch(RED, { blend: { mode: 'normal', clipped: true } });
  const base = patch(BLUE, { opacity: 0.2 }, { ...CANVAS, width: 5 });
  const got = await rendered([clipped, base]);
  expect([pixelAt(got, 4, 0), pixelAt(got, 5, 0)[3]]).toEqual([[255, 0, 0, 51], 0]);
  expect(pixelAt(await rendered([clipped, { ...base, visible: false }, patch(GREY)]), 0, 0)).toEqual(GREY);
});

test('grey, 16-bit and colour layers mix', async () => {
  const data = new Uint8Array(Uint16Array.of(100 * 257, 32768).buffer);
  const deep = newLayer('deep', raw({ width: 1, height: 1, channels: 2, depth: 16, data }));
  expect(pixelAt(await rendered([deep, patch([200, 0, 100, 255])]), 0, 0)).toEqual([150, 50, 100, 255]);
});
