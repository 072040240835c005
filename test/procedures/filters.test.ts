import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { inspect, type ProcedureStep, transform } from 'pixmill';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { describeProcedures } from '../../lib/recipe/catalogue.js';
import { folderWith } from '../support/files.js';
import { difference, painted, pixelAt, rgbaOf } from '../support/pictures.js';
import { seeded } from '../support/seeded.js';
import { after, swatches } from './apply.js';

const input = await swatches();
const plain = (...colour: number[]) =>
  painted(8, 8, () => colour)
    .png()
    .toBuffer();
const gapBetween = async (one: ProcedureStep[], other: ProcedureStep[]) =>
  difference(await after(input, ...one), await after(input, ...other)).worst;

const NEEDED: Record<string, object> = {
  curves: { points: [0, 20, 255, 200] },
  'gimp-drawable-curves-spline': { points: [0, 0.1, 1, 0.8] },
};
const FILTERS = describeProcedures()
  .filter(({ options }) => 'blendMode' in options)
  .map(({ name }) => ({ type: name, ...NEEDED[name] }));

describe('every built-in filter', () => {
  const convert = (source: Uint8Array, ...args: string[]) =>
    execFileSync('convert', ['png:-', ...args], { input: source });

  test('gives grey what it gives the same picture in RGB', async () => {
    const grey = convert(
      await swatches({ alpha: true }),
      '-colorspace',
      'Gray',
      '-define',
      'png:color-type=4',
      'png:-',
    );
    const rgb = convert(grey, 'png32:-');
    expect(FILTERS.length).toBeGreaterThan(45);
    for (const step of FILTERS)
      expect.soft(difference(await after(grey, step), await after(rgb, step)).worst, step.type).toBeLessThanOrEqual(2);
  });

  test('keeps 16 bits, and gives them what it gives 8', async () => {
    const deep = convert(input, 'png48:-');
    for (const step of FILTERS) {
      const { data } = await transform(deep, { procedures: [step] });
      expect.soft((await sharp(data).metadata()).depth, step.type).toBe('ushort');
      expect.soft(difference(await rgbaOf(data), await after(input, step)).mean, step.type).toBeLessThan(1.5);
    }
  });

  test('takes a single pixel', async () => {
    const dot = await painted(1, 1, () => [9, 99, 199, 0])
      .png()
      .toBuffer();
    for (const step of FILTERS) expect(await after(dot, step), step.type).toMatchObject({ width: 1, height: 1 });
  });
});

test.each([
  { type: 'blur', sigma: 3 },
  { type: 'blur', sigma: 20 },
  { type: 'sharpen', amount: 2 },
  { type: 'vips:gaussblur', sigma: 3 },
  { type: 'vips:resize', scale: 0.37 },
])('leaves white on transparent black white: %j', async (step) => {
  const { data } = await after(
    await painted(60, 40, (x) => (x < 30 ? [255, 255, 255, 255] : [0, 0, 0, 0]))
      .png()
      .toBuffer(),
    step,
  );
  expect(data.filter((value, i) => i % 4 < 3 && data[i | 3] > 0 && value < 254)).toHaveLength(0);
});

test.each([1.5, 20])('blurs as ImageMagick does, at sigma %d', async (sigma) => {
  const expected = execFileSync('convert', ['png:-', '-blur', `0x${sigma}`, 'png24:-'], { input });
  expect(difference(await after(input, { type: 'blur', sigma }), await rgbaOf(expected)).worst).toBeLessThanOrEqual(2);
});

describe('the options of all filters', () => {
  test('opacity and blend mode mix with the original, in linear light as in GIMP', async () => {
    expect(pixelAt(await after(await plain(0, 0, 0), { type: 'invert', opacity: 0.5 }), 0, 0)).toEqual([
      188, 188, 188, 255,
    ]);
    expect(pixelAt(await after(await plain(200, 50, 0), { type: 'invert', blendMode: 'darken' }), 0, 0)).toEqual([
      55, 50, 0, 255,
    ]);
  });

  test('a pending filter runs after later steps, unless it is merged first', async () => {
    const [blur, scale] = [
      { type: 'blur', sigma: 3 },
      { type: 'scale', width: '25%' },
    ];
    const pending = { ...blur, merge: false, name: 'soft' };
    expect(await gapBetween([blur, scale], [scale, blur])).toBeGreaterThan(10);
    expect(await gapBetween([pending, scale], [scale, blur])).toBe(0);
    expect(await gapBetween([pending, { type: 'merge-filters' }, scale], [blur, scale])).toBe(0);
    expect(
      await gapBetween(
        [pending, { type: 'invert', linear: true, merge: false }, { type: 'merge-filters', name: 'soft' }, scale],
        [blur, scale, { type: 'invert', linear: true }],
      ),
    ).toBe(0);
    expect(
      await gapBetween(
        [
          { ...pending, visible: false },
          { ...blur, visible: false },
        ],
        [],
      ),
    ).toBe(0);
  });

  test('the image includes overlays, and a layer does not', async () => {
    const mark = { type: 'insert-foreground', file: `${folderWith({ 'm.png': await plain(255, 0, 0) })}/m.png` };
    const corner = async (target: object) =>
      pixelAt(await after(input, mark, { type: 'invert', ...target }), 0, 0).slice(0, 3);
    expect(await corner({})).toEqual([0, 255, 255]);
    expect(await corner({ target: 'current' })).toEqual([255, 0, 0]);
    expect(await corner({ target: 'at-position', layerPosition: 1 })).toEqual([0, 255, 255]);
  });

  test('a copy of a layer is saved with its pending filter in its pixels', async () => {
    const procedures = [{ type: 'duplicate-layer' }, { type: 'invert', target: 'foreground', merge: false }];
    const { data } = await transform(input, { procedures, format: 'xcf' });
    expect((await inspect(data)).layers).toHaveLength(2);
    expect(difference(await after(data), await after(input, { type: 'invert' })).worst).toBe(0);
  });
});

describe('presets', () => {
  const shorts = (...values: number[]) => Buffer.from(Uint16Array.from(values).buffer).swap16();
  const preset = (type: string, contents: string | Uint8Array) => [
    { type, preset: `${folderWith({ p: contents })}/p` },
  ];
  const levels = { type: 'levels', inputLow: 51, inputHigh: 204, gamma: 1.5 };
  const curve = { type: 'curves', channel: 'green', points: [0, 0, 102, 153, 255, 255] };
  const gimpLevels = (light: string) =>
    `# GIMP levels tool settings\n(time 0)\n${light}\n(channel value)\n(low-input 0.2)\n(high-input 0.8)\n(gamma 1.5)\n(channel red)\n(gamma 1)\n# end (`;
  const unused = '-1 -1 '.repeat(14);
  const PRESETS: [string, string | Uint8Array, ProcedureStep][] = [
    ['GIMP 2.10', gimpLevels('(linear no)'), levels],
    ['GIMP 3', gimpLevels('(trc linear)').replaceAll('\n', '\r\n'), { ...levels, linear: true }],
    ['GIMP 2.4', `# GIMP Levels File\n51 204 0 255 1.5\n${'0 255 0 255 1.0\n'.repeat(4)}`, levels],
    ['Photoshop', shorts(2, 51, 204, 0, 255, 150, ...Array(28).fill([0, 255, 0, 255, 100]).flat()), levels],
    ['GIMP samples', '(linear no)(channel value)(curve (n-samples 3) (samples 3 1 0.5 0))', { type: 'invert' }],
    ['GIMP points', '(trc non-linear)(channel green)(curve (points 8 0 0 -1 -1 0.4 0.6 1 1))', curve],
    [
      'GIMP 2.4',
      `# GIMP Curves File\n${[0, 0, 1, 0, 0].map((own) => `0 0 ${own ? '102 153' : '-1 -1'} ${unused}255 255`).join('\n')}`,
      curve,
    ],
    ['Photoshop 4', shorts(4, 3, 2, 0, 0, 255, 255, 2, 0, 0, 255, 255, 3, 0, 0, 153, 102, 255, 255), curve],
    ['Photoshop 1', shorts(1, 0b100, 3, 0, 0, 153, 102, 255, 255), curve],
  ];
  const kindOf = (step: ProcedureStep) => (step.type === 'levels' ? 'levels' : 'curves');

  test.each(PRESETS)('%s', async (_, contents, step) => {
    expect(await gapBetween(preset(kindOf(step), contents), [step])).toBe(0);
    await expect(after(input, ...preset(kindOf(step) === 'levels' ? 'curves' : 'levels', contents))).rejects.toThrow(
      /is not a \w+ preset/,
    );
  });

  test('a damaged one is used or refused by name, and nothing else', async () => {
    const random = seeded(3);
    for (let round = 0; round < 40; round++) {
      const [, contents, step] = random.pick(PRESETS);
      const bytes = Buffer.from(contents).subarray(0, random.integer(1, contents.length));
      bytes[random.integer(0, bytes.length - 1)] = random.integer(0, 255);
      const outcome = await after(input, ...preset(kindOf(step), bytes)).then(
        () => 'used',
        (error) => error.message,
      );
      expect(outcome).toMatch(/^used$|\/p is not a \w+ preset: /);
    }
  });
});

describe('convert-profile', () => {
  test('converts pixels and profile together, as sharp does', async () => {
    const expected = await sharp(input).withIccProfile('p3').png().toBuffer();
    const { icc } = await sharp(expected).metadata();
    const file = `${folderWith({ 'p3.icc': icc as Buffer })}/p3.icc`;
    for (const options of [{ file }, { profile: 'p3' }]) {
      const { data } = await transform(input, { procedures: [{ type: 'convert-profile', ...options }] });
      expect((await sharp(data).metadata()).icc).toEqual(icc);
      expect(difference(await rgbaOf(data), await rgbaOf(expected)).worst).toBeLessThanOrEqual(1);
    }
    fs.writeFileSync(file, 'text');
    await expect(after(input, { type: 'convert-profile', file })).rejects.toThrow(/not an ICC profile/);
  });

  test('makes a CMYK TIFF', async () => {
    const { data } = await transform(input, {
      procedures: [{ type: 'convert-profile', profile: 'cmyk', intent: 'relative' }],
      format: 'tiff',
    });
    expect(await sharp(data).metadata()).toMatchObject({ space: 'cmyk', hasProfile: true });
  });
});
