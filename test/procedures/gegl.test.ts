import { execFile } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import { transform } from 'pixmill';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { pixmill } from '../support/cli.js';
import { folderWith } from '../support/files.js';
import { difference, pixelAt, rgbaOf } from '../support/pictures.js';
import { after, swatches } from './apply.js';

type Case = [name: string, options: Record<string, unknown>, tolerance?: number];

/** What the program makes of each case: one run, which stacks the results. */
async function byProgram(input: Uint8Array, cases: Case[]) {
  const folder = folderWith({ 'in.png': input });
  const chains = cases.flatMap(([name, options], index) => [
    ...['svg:src-over', 'aux=[', 'gegl:png-load', `path=${path.join(folder, 'in.png')}`, `gegl:${name}`],
    ...Object.entries(options).map(([key, value]) => `${key}=${value}`),
    ...['gegl:crop', 'width=96', 'height=64', 'gegl:translate', `y=${64 * index}`, 'sampler=nearest', ']'],
  ]);
  const canvas = ['gegl:color', 'value=transparent', 'gegl:crop', 'width=96', `height=${64 * cases.length}`];
  await promisify(execFile)(
    'gegl',
    ['-o', 'out.png', '--', ...canvas, ...chains, 'gegl:convert-format', "format=R'G'B'A float"],
    { cwd: folder },
  );
  const { data } = await rgbaOf(path.join(folder, 'out.png'));
  return cases.map((_, index) => ({
    width: 96,
    height: 64,
    channels: 4,
    data: data.subarray(index * 96 * 64 * 4, (index + 1) * 96 * 64 * 4),
  }));
}

const BUILT_IN: Case[] = [
  ['gaussian-blur', { 'std-dev-x': 2, 'std-dev-y': 0.8, filter: 'fir' }, 2],
  ['gaussian-blur', { 'std-dev-x': 13, 'std-dev-y': 9, filter: 'fir' }, 3],
  ['gaussian-blur', { 'abyss-policy': 'none', filter: 'fir' }, 2],
  ['gaussian-blur', { 'abyss-policy': 'white', filter: 'fir' }, 2],
  ['box-blur', { radius: 3 }, 2],
  ['unsharp-mask', { 'std-dev': 0.9, scale: 0.8 }, 3],
  ['dropshadow', { x: 5, y: 7, radius: 3, color: '#204080' }, 4],
  ['dropshadow', { x: -4, y: 0, radius: 0.9, 'grow-radius': 3, opacity: 1 }, 4],
  ['brightness-contrast', { brightness: 0.1, contrast: 1.3 }],
  ['exposure', { exposure: 0.7, 'black-level': 0.02 }],
  ['levels', { 'in-low': 0.05, 'in-high': 0.6, 'out-low': 0.1, 'out-high': 0.9 }],
  ['invert-gamma', {}],
  ['invert-linear', {}],
  ['value-invert', {}],
  ['gray', {}],
  ['saturation', { scale: 1.4 }],
  ['saturation', { scale: 0.4, colorspace: 'CIE-Lab' }],
  ['hue-chroma', { hue: 50, chroma: -5, lightness: 8 }],
  ['sepia', { scale: 0.7 }],
  ['sepia', { srgb: false }],
  ['mono-mixer', { red: 0.8, green: 0.5, blue: 0.1, 'preserve-luminosity': true }],
  ['channel-mixer', { 'rr-gain': 0.6, 'rg-gain': 0.5, 'bg-gain': 0.3 }],
  ['posterize', { levels: 5 }],
  ['opacity', { value: 0.6 }],
  ['color-overlay', { value: '#ff800060' }],
  ['color-to-alpha', { color: '#e0e0c0', 'transparency-threshold': 0.1, 'opacity-threshold': 0.7 }, 2],
  ['stretch-contrast', {}],
  ['stretch-contrast', { 'keep-colors': false, perceptual: true }],
  ['stretch-contrast-hsv', {}],
  ['color-enhance', {}],
  ['threshold', { value: 0.5 }],
];

test.each([false, true])('the built-in names give what the gegl program gives (alpha: %s)', async (alpha) => {
  // Without an alpha channel, GEGL takes a transparent abyss for a black one.
  const input = await sharp(await swatches({ alpha }))
    .ensureAlpha()
    .toBuffer();
  const expected = await byProgram(input, BUILT_IN);
  for (const [index, [name, options, tolerance = 1]] of BUILT_IN.entries()) {
    const { worst, mean } = difference(await after(input, { type: `gegl:${name}`, ...options }), expected[index]);
    expect.soft(worst, `${name} ${JSON.stringify(options)} mean ${mean}`).toBeLessThanOrEqual(tolerance + 0.5);
  }
});

describe('other names', () => {
  test('run in the program, with choices and colours', async () => {
    const input = await swatches();
    const options = { norm: 'round', 'size-x': 8, 'size-y': 8, 'ratio-x': 0.5, 'ratio-y': 0.5, background: '#ff0000' };
    const [expected] = await byProgram(input, [['pixelize', options]]);
    const result = await after(input, { type: 'gegl:pixelize', ...options });
    expect(difference(result, expected).worst).toBeLessThanOrEqual(1);
    expect(pixelAt(result, 0, 0)).toEqual([255, 0, 0, 255]);
  });

  test('keep their place when the result moves', async () => {
    const input = await swatches();
    const moved = await after(input, { type: 'gegl:translate', x: 10, y: 4 });
    expect(pixelAt(moved, 2, 2)[3]).toBe(0);
    expect(pixelAt(moved, 30, 24)).toEqual(pixelAt(await rgbaOf(input), 20, 20));
  });

  test.each([
    [{ type: 'gegl:png-save', path: 'x.png' }, /recipes may not use it/],
    [{ type: 'gegl:gegl', string: 'invert' }, /recipes may not use it/],
    [{ type: 'gegl:convert-space' }, /recipes may not use it/],
    [{ type: 'gegl:pixelise' }, /did you mean "gegl:pixelize"/],
    [{ type: 'gegl:pixelize', norm: 'round gegl:invert' }, /not a choice/],
    [{ type: 'gegl:pixelize', 'size-x': -4 }, /out of range/],
  ])('refuse %j before the batch starts', async (step, message) => {
    await expect(transform(await swatches(), { procedures: [step] })).rejects.toMatchObject({
      code: 'invalid-recipe',
      message: expect.stringMatching(message),
    });
  });

  test('say so where the program is missing, while built-in names still work', async () => {
    const folder = folderWith({ 'in.png': await swatches() });
    const convert = (step: string) =>
      pixmill(folder, ['convert', 'in.png', '-o', 'out', '-p', step], { env: { PATH: folder } });
    expect(await convert('gegl:oilify')).toMatchObject({ status: 2, stderr: expect.stringContaining('gegl program') });
    expect(fs.existsSync(path.join(folder, 'out'))).toBe(false);
    expect((await convert('gegl:gaussian-blur std-dev-x=2')).status).toBe(0);
  });
});
