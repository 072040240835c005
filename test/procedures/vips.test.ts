import fs from 'node:fs';
import { transform } from 'pixmill';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { interfaceOf } from '../../lib/pdb/declarations.js';
import { FILTER_OPTIONS } from '../../lib/procedures/filters/filter.js';
import { describeFoundProcedures } from '../../lib/recipe/catalogue.js';
import { pixmill } from '../support/cli.js';
import { folderWith, scratchFolder } from '../support/files.js';
import { difference, painted, pixelAt, rgbaOf } from '../support/pictures.js';
import { after, swatches } from './apply.js';

const input = await swatches();
const OPERATIONS = describeFoundProcedures().filter(({ name }) => name.startsWith('vips:'));
const plain = (...colour: number[]) =>
  painted(8, 6, () => colour)
    .png()
    .toBuffer();

test.each([
  [{ type: 'vips:gaussblur', sigma: 2 }, (image: sharp.Sharp) => image.blur(2)],
  [{ type: 'vips:rot', angle: 'd90' }, (image: sharp.Sharp) => image.rotate(90)],
  [
    { type: 'vips:extract_area', left: 3, top: 4, width: 20, height: 9 },
    (image: sharp.Sharp) => image.extract({ left: 3, top: 4, width: 20, height: 9 }),
  ],
  [{ type: 'vips:linear', a: '1.5,1,0.5', b: 10 }, (image: sharp.Sharp) => image.linear([1.5, 1, 0.5], [10, 10, 10])],
  [{ type: 'vips:rank', width: 3, height: 3, index: 4 }, (image: sharp.Sharp) => image.median(3)],
  [
    { type: 'vips:conv', mask: '1 2 1; 0 0 0; 3 0 1', maskScale: 8 },
    (image: sharp.Sharp) => image.convolve({ width: 3, height: 3, kernel: [1, 2, 1, 0, 0, 0, 3, 0, 1] }),
  ],
  [{ type: 'vips:colourspace', space: 'b-w' }, (image: sharp.Sharp) => image.toColourspace('b-w')],
  [{ type: 'vips:colourspace', space: 'lab' }, (image: sharp.Sharp) => image],
])('%j agrees with sharp', async (step, change) => {
  expect(
    difference(await after(input, step), await rgbaOf(await change(sharp(input)).png().toBuffer())).worst,
  ).toBeLessThanOrEqual(1);
});

test('arithmetic leaves alpha alone, and results are clipped', async () => {
  const picture = await plain(10, 20, 200, 77);
  const right = `${folderWith({ 'r.png': await plain(100, 100, 100) })}/r.png`;
  expect(pixelAt(await after(picture, { type: 'vips:invert' }), 0, 0)).toEqual([245, 235, 55, 77]);
  expect(pixelAt(await after(picture, { type: 'vips:add', right }), 0, 0)).toEqual([110, 120, 255, 77]);
});

test('further pictures come from files or layers, and the canvas takes the new size', async () => {
  const file = `${folderWith({ 'r.png': await plain(1, 2, 3) })}/r.png`;
  const picture = await plain(50, 50, 50);
  expect(await after(picture, { type: 'vips:arrayjoin', in: [file, file] })).toMatchObject({ width: 24, height: 6 });
  const steps = [
    { type: 'insert-background', file },
    { type: 'vips:subtract', rightLayer: 'background', target: 'current' },
  ];
  expect(pixelAt(await after(picture, ...steps), 0, 0)).toEqual([49, 48, 47, 255]);
  await expect(after(picture, { type: 'vips:add' })).rejects.toThrow(/"right" is missing/);
});

test('pictures of unlike channels can be put together', async () => {
  const sub = `${folderWith({ 's.png': await plain(1, 2, 3, 200) })}/s.png`;
  const joined = await after(await plain(50), { type: 'vips:insert', sub, x: 4, y: 0 });
  expect([pixelAt(joined, 3, 0), pixelAt(joined, 4, 0)]).toEqual([
    [50, 50, 50, 255],
    [1, 2, 3, 200],
  ]);
});

test('drawing changes a copy', async () => {
  const drawn = await after(input, {
    type: 'vips:draw_rect',
    ink: [1, 2, 3],
    left: 0,
    top: 0,
    width: 5,
    height: 5,
    fill: true,
  });
  expect([pixelAt(drawn, 4, 4), pixelAt(drawn, 5, 5)]).toEqual([[1, 2, 3, 255], pixelAt(await rgbaOf(input), 5, 5)]);
});

test('no operation takes free text, which could name a file', async () => {
  expect(OPERATIONS.length).toBeGreaterThan(150);
  for (const { name, options } of OPERATIONS) {
    expect(name).not.toMatch(/load|save|system|globalbalance/);
    expect(
      Object.keys(options).filter((key) => options[key].type === 'string'),
      name,
    ).toEqual(['name']);
  }
  await expect(after(input, { type: 'vips:pngsave', filename: 'x.png' })).rejects.toThrow(/touch no file/);
  await expect(after(input, { type: 'vips:icc_transform', output_profile: 'x.icc' })).rejects.toThrow(/not a choice/);
  await expect(after(input, { type: 'vips:gausblur' })).rejects.toThrow(/did you mean "vips:gaussblur"/);
  await expect(after(input, { type: 'vips:gaussblur', sigma: -1 })).rejects.toThrow(/from 0 to 1000/);
});

test('each that needs no arguments gives a picture, or fails with its name', async () => {
  const translucent = await swatches({ alpha: true });
  let worked = 0;
  for (const { name, options } of OPERATIONS) {
    if (Object.values(options).some((spec) => spec.required)) continue;
    const outcome = await transform(translucent, { procedures: [{ type: name }] }).catch((error) => error);
    if (outcome instanceof Error) expect.soft(outcome.message, name).toContain(name);
    else worked++;
  }
  expect(worked).toBeGreaterThan(60);
});

test('the listing stays short, and a search finds every kind', async () => {
  const listing = async (...words: string[]) => (await pixmill(scratchFolder(), ['procedures', ...words])).stdout;
  expect(await listing()).not.toMatch(/^\s*(vips:|gegl:|gimp-)/m);
  const found = (await listing('blur')).split(/[\s,]+|: /);
  expect(found).toEqual(expect.arrayContaining(['blur', 'vips:gaussblur', 'gegl:gaussian-blur', 'gegl:median-blur']));
  expect(await listing('vips:gaussblur')).toMatch(/min_ampl[\s\S]*default 0.2/);
});

test('the declarations are those of this libvips (after an upgrade, run vitest with --update)', async () => {
  const own = OPERATIONS.map((each) => ({
    ...each,
    options: Object.fromEntries(Object.entries(each.options).filter(([key]) => !(key in FILTER_OPTIONS))),
  }));
  const text = `// Generated from libvips by test/procedures/vips.test.ts. Do not edit.\n${interfaceOf('VipsProcedures', own)}`;
  const file = new URL('../../lib/pdb/vips-procedures.generated.ts', import.meta.url);
  await expect(text).toMatchFileSnapshot(fs.realpathSync(file));
});
