import { execFileSync } from 'node:child_process';
import { type ProcedureStep, plan, transform } from 'pixmill';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { folderWith } from '../support/files.js';
import { difference, painted, photo, pixelAt, rgbaOf } from '../support/pictures.js';
import { seeded } from '../support/seeded.js';
import { after } from './apply.js';

const input = await photo(120, 80).png().toBuffer();
const bySharp = async (change: (image: sharp.Sharp) => sharp.Sharp) =>
  rgbaOf(await change(sharp(input)).png().toBuffer());
const sizeAfter = async (...steps: ProcedureStep[]) =>
  after(input, ...steps).then(({ width, height }) => [width, height]);
const WHITE = [255, 255, 255];

describe('crop', () => {
  test.each([
    [{ width: 40, height: 30 }, [40, 25, 40, 30]],
    [{ width: 40, height: 500, anchor: 'right' }, [80, 0, 40, 80]],
    [{ width: 500, height: 500 }, [0, 0, 120, 80]],
    [{ ratio: '1:1', anchor: 'left' }, [0, 0, 80, 80]],
    [{ ratio: 3 }, [0, 20, 120, 40]],
    [{ ratio: '1:2', offset: 1000 }, [80, 0, 40, 80]],
    [{ margin: '10%', left: 1 }, [1, 8, 107, 64]],
    [{ left: 500 }, [119, 0, 1, 80]],
    [{ x: 100, y: 5, width: 50, height: 20 }, [70, 5, 50, 20]],
    [{ x: 100 }, [100, 0, 20, 80]],
  ])('%j', async (options, [left, top, width, height]) => {
    const expected = await bySharp((image) => image.extract({ left, top, width, height }));
    expect(difference(await after(input, { type: 'crop', ...options }), expected).worst).toBe(0);
  });

  test.each([
    [{}, /no box/],
    [{ ratio: '1:1', width: 5 }, /width does not go with ratio/],
    [{ ratio: '1:0' }, /not a ratio/],
    [{ x: 1, anchor: 'top' }, /anchor does not go with x/],
  ])('refuses %j', (options, message) => expect(after(input, { type: 'crop', ...options })).rejects.toThrow(message));

  test.each(['white', 'transparent'])('trims a %s border, and only that', async (background) => {
    const trimmed = await after(
      input,
      { type: 'resize-canvas', margin: 7, left: 20, background },
      { type: 'crop', trim: true },
    );
    expect(difference(trimmed, await rgbaOf(input)).worst).toBe(0);
  });

  test('trims within a tolerance, and leaves a blank picture alone', async () => {
    const noisy = await painted(40, 40, (x, y) =>
      x > 9 && x < 20 && y > 4 && y < 30 ? [0, 0, 0] : [250 + ((x * y) % 4), 250, 250],
    )
      .png()
      .toBuffer();
    expect(await after(noisy, { type: 'crop', trim: true, tolerance: 4 })).toMatchObject({ width: 10, height: 25 });
    expect(
      await after(
        await painted(9, 7, () => WHITE)
          .png()
          .toBuffer(),
        { type: 'crop', trim: true },
      ),
    ).toMatchObject({ width: 9, height: 7 });
  });

  test('trims all frames of an animation to one box', async () => {
    const frames = ['2,3 5,6', '20,10 24,15'].flatMap((box) => [
      '(',
      '-size',
      '30x20',
      'xc:white',
      '-draw',
      `rectangle ${box}`,
      ')',
    ]);
    const { data } = await transform(execFileSync('convert', ['-delay', '5', ...frames, 'gif:-']), {
      procedures: [{ type: 'crop', trim: true }],
    });
    expect(await sharp(data).metadata()).toMatchObject({ width: 23, height: 13, pages: 2 });
  });

  test.each(['attention', 'entropy'])('finds the subject by %s', async (anchor) => {
    const random = seeded(1);
    const scene = painted(1200, 300, (x, y) =>
      Math.hypot(x - 1000, y - 150) < 90 ? [230, 60 + random.next() * 150, 40] : [90, 90, 90],
    );
    const kept = await after(await scene.png().toBuffer(), { type: 'crop', ratio: '1:1', anchor });
    expect([kept.width, pixelAt(kept, 150, 150)[0]]).toEqual([300, 230]);
  });

  test('a plan states the size unless pixels decide it', async () => {
    const folder = folderWith({ 'a.png': input });
    const planned = async (options: object) =>
      (await plan({ inputs: [folder], folder: `${folder}/out`, procedures: [{ type: 'crop', ...options }] }))[0];
    expect(await planned({ ratio: 1 })).toMatchObject({ width: 80 });
    expect(await planned({ trim: true })).not.toHaveProperty('width');
  });
});

describe('resize-canvas', () => {
  test.each([
    [
      { margin: 5, top: 0 },
      { left: 5, right: 5, bottom: 5 },
    ],
    [{ ratio: '1:1' }, { top: 20, bottom: 20 }],
    [
      { ratio: '2:1', offset: 10 },
      { left: 10, right: 30 },
    ],
    [
      { width: 130, height: 90, anchor: 'bottom-right' },
      { left: 10, top: 10 },
    ],
    [
      { width: 130, height: 90, x: 3, y: 4 },
      { left: 3, right: 7, top: 4, bottom: 6 },
    ],
  ])('%j', async (options, edges) => {
    const expected = await bySharp((image) => image.extend({ ...edges, background: 'teal' }));
    expect(
      difference(await after(input, { type: 'resize-canvas', background: 'teal', ...options }), expected).worst,
    ).toBe(0);
  });

  test('cuts one side while it fills another', async () => {
    const result = await after(input, { type: 'resize-canvas', left: -20, right: 10, background: 'red' });
    expect([result.width, pixelAt(result, 0, 0), pixelAt(result, 105, 0)]).toEqual([
      110,
      pixelAt(await rgbaOf(input), 20, 0),
      [255, 0, 0, 255],
    ]);
  });
});

describe('rotate and flip', () => {
  test.each([90, 180, 270, -90, 450])('%d degrees moves pixels exactly', async (angle) => {
    expect(
      difference(await after(input, { type: 'rotate', angle }), await bySharp((image) => image.rotate(angle))).worst,
    ).toBe(0);
  });

  test('overlays turn and mirror with an image of odd size', async () => {
    const folder = folderWith({ 'mark.png': await photo(9, 6, { seed: 3 }).png().toBuffer() });
    const steps = [
      { type: 'crop', width: 51, height: 40 },
      { type: 'insert-foreground', file: `${folder}/mark.png`, x: 7, y: 3 },
    ];
    const flat = (await transform(input, { procedures: steps })).data;
    for (const step of [{ type: 'rotate' }, { type: 'flip' }, { type: 'flip', direction: 'vertical' }])
      expect(difference(await after(input, ...steps, step), await after(flat, step)).worst).toBe(0);
    expect(difference(await after(input, { type: 'flip' }), await bySharp((image) => image.flop())).worst).toBe(0);
  });

  test.each(['nearest', 'linear', 'cubic', 'nohalo'])(
    'any angle agrees with ImageMagick (%s)',
    async (interpolation) => {
      const turned = execFileSync('convert', ['png:-', '-virtual-pixel', 'white', '-distort', 'SRT', '25', 'png24:-'], {
        input,
      });
      const result = await after(input, {
        type: 'rotate',
        angle: 25,
        bounds: 'keep',
        background: 'white',
        interpolation,
      });
      expect(difference(result, await rgbaOf(turned)).mean).toBeLessThan(interpolation === 'nearest' ? 2 : 1);
    },
  );

  test('grows to hold all, without dark fringes', async () => {
    const result = await after(
      await painted(40, 20, () => WHITE)
        .png()
        .toBuffer(),
      { type: 'rotate', angle: 30 },
    );
    const pixels = Array.from({ length: result.width * result.height }, (_, i) =>
      result.data.subarray(4 * i, 4 * i + 4),
    );
    expect([result.width, result.height]).toEqual([45, 38]);
    expect(pixels.reduce((sum, pixel) => sum + pixel[3] / 255, 0) / 800).toBeCloseTo(1, 1);
    expect(pixels.filter((pixel) => pixel[3] > 0 && pixel[0] < 254)).toEqual([]);
  });

  test('cuts to a box without empty corners, at any angle', async () => {
    const random = seeded(2);
    for (let round = 0; round < 20; round++) {
      const step = {
        type: 'rotate',
        angle: random.integer(-180, 180),
        bounds: random.pick(['inside', 'inside-same-ratio']),
      };
      const { data, width, height } = await after(input, step);
      expect(Math.min(...data.filter((_, i) => i % 4 === 3)), JSON.stringify(step)).toBeGreaterThan(253);
      expect(width * height).toBeGreaterThan(2400);
    }
  });
});

describe('scale', () => {
  test('obeys its condition', async () => {
    const scale = { type: 'scale', mode: 'stretch', width: 60, height: 100 };
    expect(await sizeAfter({ ...scale, when: 'larger' })).toEqual([120, 80]);
    expect(await sizeAfter({ ...scale, when: 'larger', whenHeight: 80 })).toEqual([60, 100]);
    expect(await sizeAfter({ ...scale, when: 'smaller', whenWidth: 120 })).toEqual([60, 100]);
  });

  test('sets the resolution before it measures', async () => {
    const { data } = await transform(input, { procedures: [{ type: 'scale', width: '0.5in', density: 300 }] });
    expect(await sharp(data).metadata()).toMatchObject({ width: 150, density: 300 });
  });

  test('pads at an offset', async () => {
    const padded = await after(input, { type: 'scale', mode: 'pad', width: 60, height: 60, offset: 5 });
    expect([4, 5, 44, 45].map((y) => pixelAt(padded, 30, y)[3])).toEqual([0, 255, 255, 0]);
  });
});
