import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import type { ProcedureStep } from 'pixmill';
import sharp from 'sharp';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { difference, rgbaOf } from '../support/pictures.js';
import { after, swatches } from './apply.js';

const points = (...values: number[]) => `${values.length} #(${values.map((value) => value / 255).join(' ')})`;
const gimp = (name: string, options = {}) => ({ type: `gimp-drawable-${name}`, ...options });

/** GIMP's procedure without its prefix and drawable, then each step of ours that must give the same. */
const CASES: [string, ...ProcedureStep[]][] = [
  [
    'brightness-contrast 0.4 0.25',
    { type: 'brightness-contrast', brightness: 0.4, contrast: 0.25 },
    gimp('brightness-contrast', { brightness: 0.4, contrast: 0.25 }),
  ],
  ['brightness-contrast -0.3 -0.5', { type: 'brightness-contrast', brightness: -0.3, contrast: -0.5 }],
  [
    'levels 0 0.2 0.8 TRUE 1.6 0 0.8 TRUE',
    { type: 'levels', inputLow: 51, inputHigh: 204, gamma: 1.6, outputHigh: 204 },
    gimp('levels', { 'low-input': 0.2, 'high-input': 0.8, 'clamp-input': true, gamma: 1.6, 'high-output': 0.8 }),
  ],
  [
    'levels 2 0.3 0.7 FALSE 0.7 0.2 0.9 FALSE',
    gimp('levels', {
      channel: 'green',
      'low-input': 0.3,
      'high-input': 0.7,
      gamma: 0.7,
      'low-output': 0.2,
      'high-output': 0.9,
    }),
  ],
  [
    `curves-spline 0 ${points(0, 10, 70, 40, 150, 200, 255, 240)}`,
    { type: 'curves', points: [0, 10, 70, 40, 150, 200, 255, 240] },
  ],
  [
    `curves-spline 1 ${points(51, 0, 102, 153, 204, 255)}`,
    gimp('curves-spline', { channel: 'red', points: [0.2, 0, 0.4, 0.6, 0.8, 1] }),
  ],
  ['color-balance 1 TRUE 40 -20 10', { type: 'color-balance', cyanRed: 0.4, magentaGreen: -0.2, yellowBlue: 0.1 }],
  ['color-balance 0 FALSE -30 0 50', gimp('color-balance', { 'cyan-red': -30, 'yellow-blue': 50 })],
  ['color-balance 2 TRUE 0 35 0', { type: 'color-balance', range: 'highlights', magentaGreen: 0.35 }],
  ['hue-saturation 0 70 20 -30 0', { type: 'hue-saturation', hue: 70, lightness: 0.2, saturation: -0.3 }],
  [
    'hue-saturation 1 -40 0 50 60',
    gimp('hue-saturation', { 'hue-range': 'red', 'hue-offset': -40, saturation: 50, overlap: 60 }),
  ],
  ['hue-saturation 5 30 10 0 40', { type: 'hue-saturation', range: 'blue', hue: 30, lightness: 0.1, overlap: 0.4 }],
  ['levels-stretch', { type: 'white-balance' }, gimp('levels-stretch')],
  ['equalize FALSE', { type: 'equalize' }, gimp('equalize')],
  ['desaturate 0', gimp('desaturate')],
  ['desaturate 1', { type: 'grayscale', method: 'luma' }],
  ['desaturate 2', { type: 'grayscale', method: 'average' }],
  ['desaturate 3', { type: 'grayscale' }],
  ['desaturate 4', { type: 'grayscale', method: 'value' }],
  ['invert FALSE', { type: 'invert' }],
  ['invert TRUE', gimp('invert', { linear: true })],
  ['posterize 4', gimp('posterize', { levels: 4 })],
  ['threshold 0 0.45 0.75', gimp('threshold', { 'low-threshold': 0.45, 'high-threshold': 0.75 })],
  ['threshold 3 0.35 1', gimp('threshold', { channel: 'blue', 'low-threshold': 0.35 })],
  ['colorize-hsl 200 60 20', gimp('colorize-hsl', { hue: 200, saturation: 60, lightness: 20 })],
];
const INPUTS = ['opaque', 'alpha'];

const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'pixmill-test-'));
const file = (name: string) => path.join(folder, `${name}.png`);
afterAll(() => fs.rmSync(folder, { recursive: true }));

beforeAll(async () => {
  for (const input of INPUTS) fs.writeFileSync(file(input), await swatches({ alpha: input === 'alpha' }));
  // Each load and save starts a program, so all results go into one sheet.
  const tiles = INPUTS.flatMap((input, column) =>
    CASES.map(([call], row) => {
      const [name, ...args] = call.split(' ');
      return `(let ((layer (car (gimp-layer-copy ${input} FALSE))))
        (gimp-image-insert-layer sheet layer 0 0)
        (gimp-drawable-${name} layer ${args.join(' ')})
        (gimp-layer-set-offsets layer ${96 * column} ${64 * row}))`;
    }),
  );
  const script = `(let* ((sheet (car (gimp-image-new ${96 * INPUTS.length} ${64 * CASES.length} RGB)))
      ${INPUTS.map((input) => `(${input} (car (gimp-file-load-layer 1 sheet "${input}.png")))`).join(' ')})
    ${tiles.join(' ')}
    (file-png-save 1 sheet (car (gimp-image-merge-visible-layers sheet CLIP-TO-IMAGE)) "sheet.png" "" 0 1 0 0 0 0 0))`;
  execFileSync('gimp-console', ['-idf', '-b', script, '-b', '(gimp-quit 0)'], { cwd: folder, stdio: 'pipe' });
}, 600_000);

test.each(CASES.map((each, index) => [each[0], index] as const))(
  'is within one level of GIMP: %s',
  async (_, index) => {
    const [, ...steps] = CASES[index];
    for (const [column, input] of INPUTS.entries()) {
      const tile = sharp(file('sheet'), { ignoreIcc: true }).extract({
        left: 96 * column,
        top: 64 * index,
        width: 96,
        height: 64,
      });
      const expected = await rgbaOf(await tile.png().toBuffer());
      for (const step of steps) {
        const { worst } = difference(await after(file(input), step), expected);
        expect.soft(worst, `${step.type} on ${input}`).toBeLessThanOrEqual(1);
      }
    }
  },
);
