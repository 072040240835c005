import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { writePsdBuffer } from 'ag-psd';
import type { Recipe } from 'pixmill';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { jpeg } from '../support/batch.js';
import { folderWith } from '../support/files.js';
import { difference, painted, pixelAt, rgbaOf } from '../support/pictures.js';
import { seeded } from '../support/seeded.js';
import { box, runJob } from './support.js';

const sheetOf = (sheet: Recipe['sheet'], format = 'png'): Recipe => ({
  format,
  exportMode: 'sheet',
  singleImageName: 's',
  sheet,
});

test.each([1, 2, 3])('atlases give back every sprite, apart and within their bounds (seed %i)', async (seed) => {
  const random = seeded(seed);
  const upTo = (most: number) => Math.floor(random.next() * (most + 1));
  const sprites: Record<string, Buffer> = {};
  for (let index = 0; index < 40; index++) {
    const [left, top] = [upTo(4), upTo(4)];
    const paint = (x: number, y: number) =>
      x < left || y < top ? [0, 0, 0, 0] : [index * 6, x * 5, y * 5, x % 2 ? 255 : 90];
    sprites[`in/${index % 2 ? 'odd/' : ''}${index}.png`] = await painted(6 + upTo(30), 6 + upTo(30), paint)
      .png()
      .toBuffer();
  }
  const [gap, extrude, margin] = [seed - 1, seed % 3, seed];
  const keys = sheetOf({ layout: 'pack', trim: true, gap, extrude, margin, maxSide: 128, powerOfTwo: seed === 2 });
  const { files, at, json } = await runJob(folderWith(sprites), keys);
  const atlases = files.filter((file) => file.endsWith('.json')).map((file) => json(`out/${file}`));
  expect(atlases.length).toBeGreaterThan(1);
  expect(atlases.flatMap(({ frames }) => Object.keys(frames).map((name) => `in/${name}`)).sort()).toEqual(
    Object.keys(sprites).sort(),
  );

  for (const { frames, meta } of atlases) {
    const atlas = await rgbaOf(at(`out/${meta.image}`));
    expect([atlas.width, atlas.height, Math.max(atlas.width, atlas.height) <= 128]).toEqual([
      meta.size.w,
      meta.size.h,
      true,
    ]);
    const taken = new Set<number>();
    let area = 0;
    for (const [name, { frame, spriteSourceSize: kept, sourceSize }] of Object.entries<
      Record<string, Record<string, number>>
    >(frames)) {
      const restored = painted(sourceSize.w, sourceSize.h, (x, y) =>
        x < kept.x || y < kept.y ? [0, 0, 0, 0] : pixelAt(atlas, frame.x + x - kept.x, frame.y + y - kept.y),
      );
      expect(difference(await rgbaOf(await restored.png().toBuffer()), await rgbaOf(sprites[`in/${name}`])).worst).toBe(
        0,
      );
      expect(pixelAt(atlas, frame.x - extrude, frame.y - extrude)).toEqual(pixelAt(atlas, frame.x, frame.y));
      expect(
        Math.min(frame.x, frame.y, atlas.width - frame.x - frame.w, atlas.height - frame.y - frame.h),
      ).toBeGreaterThanOrEqual(margin + extrude);
      for (let y = -extrude; y < frame.h + extrude + gap; y++)
        for (let x = -extrude; x < frame.w + extrude + gap; x++, area++) taken.add((frame.y + y) * 1000 + frame.x + x);
    }
    expect(taken.size).toBe(area);
  }
});

test('a broken or oversized sprite fails alone, and an update leaves a whole atlas be', async () => {
  const folder = folderWith({
    'in/a.png': await box(9, 9),
    'in/big.png': await box(300, 9),
    'in/cut.jpg': (await jpeg(200, 200)).subarray(0, 900),
  });
  const keys: Recipe = { ...sheetOf({ layout: 'pack', maxSide: 256 }), overwrite: 'update' };
  const { errors, json, at } = await runJob(folder, keys);
  expect([errors, Object.keys(json('out/s.json').frames)]).toEqual([
    [expect.stringMatching(/big.*does not fit/), expect.stringMatching(/cut\.jpg/)],
    ['a.png'],
  ]);
  for (const name of ['big.png', 'cut.jpg']) fs.rmSync(at(`in/${name}`));
  expect((await runJob(folder, keys)).summary.written).toBe(2);
  expect((await runJob(folder, keys)).summary).toMatchObject({ written: 0, skipped: 2 });
});

test('a contact sheet fits each picture into its cell, above its caption, and has no metadata of theirs', async () => {
  const withExif = await sharp(await box(40, 80, 'blue'))
    .withExif({ IFD0: { Artist: 'Example' } })
    .png()
    .toBuffer();
  const folder = folderWith({ 'in/a.png': withExif, 'in/b.png': await box(300, 100), 'in/c.png': await box(9, 9) });
  const { files, at } = await runJob(
    folder,
    sheetOf({ page: '230x160', columns: 2, rows: 1, margin: 10, gap: 10, caption: '[image name]', captionSize: 12 }),
  );
  expect(files).toEqual(['s-1.png', 's-2.png']);
  const page = await rgbaOf(at('out/s-1.png'));
  const [white, red, blue] = [
    [255, 255, 255, 255],
    [255, 0, 0, 255],
    [0, 0, 255, 255],
  ];
  expect(
    [
      [60, 10],
      [30, 60],
      [119, 100],
      [120, 100],
      [219, 100],
      [170, 60],
    ].map(([x, y]) => pixelAt(page, x, y)),
  ).toEqual([blue, white, white, red, red, white]);
  const caption = await sharp(
    await sharp(at('out/s-1.png')).extract({ left: 50, top: 115, width: 20, height: 30 }).toBuffer(),
  ).stats();
  expect([caption.channels[2].min < 150, (await sharp(at('out/s-1.png')).metadata()).exif]).toEqual([true, undefined]);
});

test('a PDF has its sheets as pages of the paper asked for', async () => {
  const bytes = await box(30, 20);
  const folder = folderWith(Object.fromEntries([1, 2, 3].map((name) => [`in/${name}.png`, bytes])));
  const { at, results } = await runJob(folder, {
    ...sheetOf({ page: 'letter', landscape: true, columns: 2, rows: 1 }, 'pdf'),
    density: 50,
  });
  expect(String(execFileSync('pdfinfo', [at('out/s.pdf')]))).toMatch(/Pages: +2\n[\s\S]*792 x 612/);
  expect(results).toMatchObject([{ status: 'written', items: 3 }]);
});

test('each top-level layer or group keeps the extension in its name', async () => {
  const imageData = { width: 8, height: 8, data: new Uint8ClampedArray(256).fill(255) };
  const children = [
    { name: 'still.jpg', imageData },
    {
      name: 'walk.gif',
      children: [
        { name: 'one', imageData },
        { name: 'two', imageData },
      ],
    },
  ];
  const folder = folderWith({ 'a.psd': writePsdBuffer({ width: 8, height: 8, children }) });
  const keys: Recipe = {
    mode: 'export-layers',
    inputs: ['a.psd'],
    exportMode: 'each-top-level',
    originalExtension: true,
    format: 'webp',
  };
  expect((await runJob(folder, keys)).files).toEqual(['still.jpg', 'walk.gif']);
});
