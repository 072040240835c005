import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { runIn } from '../support/batch.js';
import { pixmill } from '../support/cli.js';
import { folderWith } from '../support/files.js';
import { difference, type Picture, painted, pixelAt, rgbaOf } from '../support/pictures.js';
import { after } from './apply.js';

const plain = (width: number, height: number, colour: number[]) =>
  painted(width, height, () => colour)
    .png()
    .toBuffer();
const page = await plain(300, 120, [255, 255, 255]);
const mark = await plain(10, 4, [255, 0, 0]);
const [RED, WHITE] = [
  [255, 0, 0, 255],
  [255, 255, 255, 255],
];
const fontFileOf = (font: string) => execFileSync('fc-match', ['-f', '%{file}', font], { encoding: 'utf8' });

/** Left, top, right and bottom of all that is not white. */
function inkOf(picture: Picture) {
  const inked = [...Array(picture.width * picture.height).keys()].filter((i) => picture.data[4 * i + 1] < 250);
  const [xs, ys] = [inked.map((i) => i % picture.width), inked.map((i) => Math.floor(i / picture.width))];
  return [Math.min(...xs), Math.min(...ys), Math.max(...xs) + 1, Math.max(...ys) + 1];
}

describe('insert-text', () => {
  const text = (options: object) =>
    after(page, { type: 'insert-text', text: 'Hello', size: 30, anchor: 'top-left', ...options });

  test('is as wide as ImageMagick draws it, markup and all', async () => {
    const words = '<b>a & b</b>';
    const fontFile = fontFileOf('DejaVu Sans');
    const width = execFileSync('convert', [
      '-font',
      fontFile,
      '-pointsize',
      '30',
      `label:${words}`,
      '-trim',
      '-format',
      '%w',
      'info:',
    ]);
    const [left, , right] = inkOf(await text({ text: words, font: 'DejaVu Sans' }));
    expect(Math.abs(right - left - Number(width))).toBeLessThan(8);
  });

  test('takes anchor, margin, colour, opacity and rotation', async () => {
    const bar = await text({ text: '█', color: 'red', opacity: 0.5, anchor: 'bottom-right', margin: 10 });
    const [, , right, bottom] = inkOf(bar);
    expect([290 - right, 110 - bottom].every((gap) => gap >= 0 && gap <= 2)).toBe(true);
    expect(pixelAt(bar, 280, 95)).toEqual([255, expect.closeTo(127.5, -0.1), expect.closeTo(127.5, -0.1), 255]);
    const [upright, turned] = [inkOf(await text({})), inkOf(await text({ rotation: 90 }))];
    expect(turned[3] - turned[1]).toBe(upright[2] - upright[0]);
  });

  test('draws a style by name and by file alike', async () => {
    const bold = await text({ font: 'DejaVu Serif Bold' });
    expect(difference(await text({ fontFile: fontFileOf('DejaVu Serif:bold') }), bold).worst).toBe(0);
    expect(difference(await text({ font: 'DejaVu Serif' }), bold).worst).toBe(255);
  });

  test('works from a file where no font is installed, and otherwise says what is missing', async () => {
    const folder = folderWith({
      'a.png': page,
      'fonts.conf': '<fontconfig/>',
      'own.ttf': fs.readFileSync(fontFileOf('DejaVu Serif')),
    });
    const env = { FONTCONFIG_FILE: path.join(folder, 'fonts.conf'), HOME: folder };
    const convert = (step: string) =>
      pixmill(
        folder,
        ['convert', 'a.png', '-o', 'out', '-p', `insert-text text=Hello size=30 anchor=top-left ${step}`],
        { env },
      );
    expect(await convert('')).toMatchObject({ status: 2, stderr: expect.stringContaining('no font is installed') });
    expect((await convert('fontFile=own.ttf')).status).toBe(0);
    const [drawn, expected] = [inkOf(await rgbaOf(`${folder}/out/a.png`)), inkOf(await text({ font: 'DejaVu Serif' }))];
    expect(drawn.every((edge, index) => Math.abs(edge - expected[index]) <= 3)).toBe(true);
  });

  test.each([
    [{ font: 'No Such Family Bold' }, /"No Such Family Bold" is not installed/],
    [{ fontFile: 'missing.ttf' }, /missing.ttf: there is no such file/],
    [{ fontFile: import.meta.filename }, /is not a font/],
  ])('refuses %j before the batch starts', async (options, message) => {
    const folder = folderWith({ 'in/a.png': page });
    await expect(runIn(folder, { procedures: [{ type: 'insert-text', text: 'x', ...options }] })).rejects.toThrow(
      message,
    );
    expect(fs.existsSync(`${folder}/out`)).toBe(false);
  });

  test('writes each name, and nothing for blank text', async () => {
    const folder = folderWith({ 'in/i.png': page, 'in/wide name.png': page });
    const { out } = await runIn(folder, {
      procedures: [{ type: 'insert-text', text: '[image name]', size: 30, anchor: 'top-left' }],
    });
    expect(difference(await rgbaOf(`${out}/wide name.png`), await text({ text: 'wide name' })).worst).toBe(0);
    expect(inkOf(await rgbaOf(`${out}/i.png`))[2]).toBeLessThan(12);
    expect(difference(await text({ text: ' \u200b' }), await rgbaOf(page)).worst).toBe(0);
  });
});

describe('pictures', () => {
  const marked = (options: object) =>
    after(page, { type: 'insert-foreground', file: `${folderWith({ 'm.png': mark })}/m.png`, ...options });

  test('are turned before they are placed', async () => {
    expect(inkOf(await marked({ rotation: 90, anchor: 'bottom-right' }))).toEqual([296, 110, 300, 120]);
  });

  test('are tiled in both directions from their place', async () => {
    const tiled = await marked({ tile: true, spacing: 6, x: 20, y: 13 });
    for (let x = 0; x < 300; x += 7)
      for (let y = 0; y < 120; y += 3)
        expect(pixelAt(tiled, x, y)).toEqual((x + 12) % 16 < 10 && (y + 7) % 10 < 4 ? RED : WHITE);
  });

  test('shrink into a grid', async () => {
    const grid = await marked({ size: 100, anchor: 'center', grid: 2 });
    expect(
      [
        [75, 30],
        [225, 90],
        [150, 60],
      ].map(([x, y]) => pixelAt(grid, x, y)),
    ).toEqual([RED, RED, WHITE]);
  });

  test("are chosen for each item, from the recipe's folder; a missing one is a warning", async () => {
    const recipe = {
      inputs: ['in'],
      folder: 'out',
      procedures: [{ type: 'insert-foreground', filePattern: 'marks/[image name].png' }],
    };
    const folder = folderWith({
      '[job]/in/a.png': page,
      '[job]/in/b.png': page,
      '[job]/marks/a.png': mark,
      '[job]/r.json': JSON.stringify(recipe),
    });
    const { status, lines } = await pixmill(folder, ['run', '[job]/r.json', '--json']);
    expect([status, lines[0].warnings, lines[1].warnings]).toEqual([
      0,
      [],
      [expect.stringMatching(/no overlay .*marks.b.png/)],
    ]);
    expect(inkOf(await rgbaOf(`${folder}/[job]/out/a.png`))).toEqual([0, 0, 10, 4]);
  });
});
