import { writePsdBuffer } from 'ag-psd';
import { transform } from 'pixmill';
import { describe, expect, test } from 'vitest';
import { runIn } from '../support/batch.js';
import { folderWith } from '../support/files.js';
import { painted, pixelAt } from '../support/pictures.js';
import { seeded } from '../support/seeded.js';
import { after } from './apply.js';

const [WHITE, BLACK, RED] = [
  [255, 255, 255, 255],
  [0, 0, 0, 255],
  [200, 30, 30, 255],
];
const drawn = (width: number, height: number, paint: (x: number, y: number) => number[]) =>
  painted(width, height, paint).png().toBuffer();
const within = (x: number, y: number, left: number, top: number, right: number, bottom: number) =>
  x >= left && x < right && y >= top && y < bottom;

describe('a trim', () => {
  test('ignores dust and a frame, and keeps a strap that is thinner than the dust', async () => {
    const picture = await drawn(100, 80, (x, y) => {
      const isStrap = y >= 10 && y < 30 && x === 70 - y;
      const isDirt = !within(x, y, 2, 2, 98, 78) || within(x, y, 8, 60, 11, 63) || within(x, y, 90, 5, 91, 6);
      return within(x, y, 30, 30, 50, 60) || isStrap ? RED : isDirt ? BLACK : WHITE;
    });
    expect(await after(picture, { type: 'crop', trim: true, frame: 3, dust: 3 })).toMatchObject({
      width: 31,
      height: 50,
    });
    expect(await after(picture, { type: 'crop', trim: true, frame: 3, dust: 2 })).toMatchObject({
      width: 53,
      height: 53,
    });
  });

  test('finds what a flood fill finds, in random specks', async () => {
    for (let seed = 1; seed <= 20; seed++) {
      const random = seeded(seed);
      const ink = Array.from(
        { length: 24 * 24 },
        (_, at) => within(at % 24, Math.floor(at / 24), 1, 1, 23, 23) && random.next() < 0.25,
      );
      const picture = await drawn(24, 24, (x, y) => (ink[y * 24 + x] ? BLACK : WHITE));
      const take = (at: number): number[] => {
        if (!ink[at]) return [];
        ink[at] = false;
        return [at, ...[-25, -24, -23, -1, 1, 23, 24, 25].flatMap((step) => take(at + step))];
      };
      const sizeOf = (part: number[]) =>
        [part.map((at) => at % 24), part.map((at) => Math.floor(at / 24))].map(
          (list) => Math.max(...list) - Math.min(...list) + 1,
        );
      const content = ink
        .map((_, at) => take(at))
        .filter((part) => Math.max(...sizeOf(part)) > 5)
        .flat();
      const { width, height } = await after(picture, { type: 'crop', trim: true, dust: 5 });
      expect([width, height]).toEqual(content.length > 0 ? sizeOf(content) : [24, 24]);
    }
  });

  test('that finds nothing can reject the picture', async () => {
    await expect(after(await drawn(9, 9, () => WHITE), { type: 'crop', trim: true, ifEmpty: 'fail' })).rejects.toThrow(
      /finds nothing/,
    );
  });

  test('takes only transparency from a layer that lies on it, and colour from one that fills the canvas', async () => {
    const framed = async (side: number) => ({
      width: side,
      height: side,
      data: new Uint8ClampedArray(
        await painted(side, side, (x, y) => (within(x, y, 1, 1, side - 1, side - 1) ? RED : BLACK))
          .raw()
          .toBuffer(),
      ),
    });
    const children = [
      { name: 'Back', imageData: await framed(40) },
      { name: 'Button', left: 10, top: 10, imageData: await framed(12) },
    ];
    const folder = folderWith({ 'ui.psd': writePsdBuffer({ width: 40, height: 40, children }) });
    const { results } = await runIn(folder, {
      inputs: ['ui.psd'],
      mode: 'export-layers',
      procedures: [{ type: 'crop', trim: true }],
    });
    expect(results).toMatchObject([
      { layer: 'Button', width: 12 },
      { layer: 'Back', width: 38 },
    ]);
  });
});

describe('whiten-background', () => {
  const backdrop = (x: number, y: number) => [0, 3, 10].map((tint) => 245 - y * 0.5 - ((x - 60) / 60) ** 2 * 15 - tint);
  const shot = (x: number, y: number) =>
    within(x, y, 55, 45, 65, 55) || !within(x, y, 40, 30, 80, 100) ? backdrop(x, y) : RED.slice(0, 3);

  test('fills a graded backdrop, but neither a product at the edge nor the same colour inside it', async () => {
    const picture = await after(await drawn(120, 100, shot), { type: 'whiten-background' });
    const expected = (x: number, y: number) =>
      within(x, y, 40, 30, 80, 100) ? [...Uint8ClampedArray.from(shot(x, y)), 255] : WHITE;
    expect(picture.data).toEqual(await painted(120, 100, expected).raw().toBuffer());
  });

  test('fills what is enclosed, and fades a shadow, when asked', async () => {
    const shade = (x: number, y: number) => 1 - Math.max(0, 1 - Math.hypot(x - 60, y - 30) / 28) * 0.3;
    const shaded = await drawn(120, 100, (x, y) =>
      y < 30 ? shot(x, y).map((level) => level * shade(x, y)) : shot(x, y),
    );
    const picture = await after(shaded, { type: 'whiten-background', shadows: true, enclosed: true });
    const column = Array.from({ length: 28 }, (_, y) => pixelAt(picture, 60, y)[1]);
    expect([pixelAt(picture, 60, 50), pixelAt(picture, 45, 70), column[0]]).toEqual([WHITE, RED, 255]);
    expect(column[27]).toBeLessThan(210);
    expect(Math.max(...column.slice(1).map((level, y) => column[y] - level))).toBeLessThanOrEqual(4);
  });

  test('leaves a dark backdrop, and says so', async () => {
    const { data, warnings } = await transform(await drawn(20, 20, () => [20, 20, 20]), {
      procedures: [{ type: 'whiten-background' }],
    });
    expect([pixelAt(await after(data), 0, 0), warnings]).toEqual([
      [20, 20, 20, 255],
      [expect.stringMatching(/no even, light backdrop/)],
    ]);
  });
});

test('maxEnlarge rejects only what would grow by more', async () => {
  const small = await drawn(10, 8, () => RED);
  expect(await after(small, { type: 'scale', width: 15, maxEnlarge: 1.5 })).toMatchObject({ width: 15 });
  await expect(after(small, { type: 'scale', width: 16, maxEnlarge: 1.5 })).rejects.toThrow(
    /10x8 would have to grow to 16x13/,
  );
});

test('a text has its box, outline and shadow, from the outside in', async () => {
  const style = {
    color: 'white',
    outline: 'red',
    outlineWidth: 4,
    shadow: 'lime',
    shadowOffset: 4,
    shadowBlur: 0,
    box: 'blue',
    padding: 10,
  };
  const picture = await after(await drawn(120, 120, () => BLACK), {
    type: 'insert-text',
    text: 'I',
    size: 80,
    anchor: 'center',
    ...style,
  });
  const row = Array.from({ length: 120 }, (_, x) => pixelAt(picture, x, 60).slice(0, 3))
    .filter((pixel) => pixel.every((level) => level % 255 === 0))
    .map(String);
  const bands = row.filter((colour, x) => colour !== row[x - 1]);
  expect(bands).toEqual(['0,0,0', '0,0,255', '255,0,0', '255,255,255', '255,0,0', '0,255,0', '0,0,255', '0,0,0']);
});
