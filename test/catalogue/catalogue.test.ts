import fs from 'node:fs';
import path from 'node:path';
import { transform } from 'pixmill';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { jpeg, jpegsNamed, png, runIn } from '../support/batch.js';
import { folderWith } from '../support/files.js';
import { photo } from '../support/pictures.js';

describe('maxSize', () => {
  test.each(['jpg', 'webp'])('takes the best %s quality that fits', async (format) => {
    const input = await png(400, 300);
    const sizeAt = async (quality: number) => (await transform(input, { format, quality })).data.length;
    const limit = await sizeAt(60);
    const { data } = await transform(input, { format, maxSize: limit });
    expect(data.length).toBeLessThanOrEqual(limit);
    expect(data.length).toBeGreaterThan(await sizeAt(55));
    expect((await transform(input, { format, maxSize: '1MB' })).data.length).toBe(await sizeAt(80));
  });

  test('reduces a PNG to at most 255 colours, and says so', async () => {
    const input = await png(200, 150);
    const { data, warnings } = await transform(input, { maxSize: (await transform(input)).data.length - 1 });
    const pixels = await sharp(data).ensureAlpha().raw().toBuffer();
    expect(new Set(new Uint32Array(pixels.buffer, pixels.byteOffset, 200 * 150)).size).toBeLessThanOrEqual(255);
    expect(warnings).toEqual([expect.stringContaining('palette')]);
  });

  test('fails the item where nothing fits, counting kB as 1000 and KiB as 1024', async () => {
    const input = await jpeg(400, 300);
    await expect(transform(input, { maxSize: '0.1kB' })).rejects.toThrow('does not fit in 100 bytes');
    await expect(transform(input, { maxSize: '0.125KiB' })).rejects.toThrow('does not fit in 128 bytes');
  });
});

test('keepSmaller copies the input only where nothing was to change', async () => {
  const input = await photo(200, 150)
    .withExif({ IFD0: { Model: 'Box' } })
    .jpeg({ quality: 30 })
    .toBuffer();
  const isCopied = async (options: object) =>
    (await transform(input, { quality: 95, keepSmaller: true, ...options })).data.equals(input);
  expect(await isCopied({ procedures: [{ type: 'scale', width: 900, enlarge: false }] })).toBe(true);
  expect(await isCopied({ procedures: [{ type: 'scale', width: 199 }] })).toBe(false);
  expect(await isCopied({ metadata: 'none' })).toBe(false);
});

describe('recode-name', () => {
  const step = {
    type: 'recode-name',
    decode: '^(.+)-(?P<colour>\\d+)_\\w\\.jpg$',
    create: '{$1}_{$colour}_{$view}.jpg',
  };

  test('transcodes groups, counts views per product, and reports what does not match', async () => {
    const folder = folderWith(
      await jpegsNamed('in/bed[1]-7_a.jpg', 'in/bed[1]-8_b.jpg', 'in/notes.jpg', 'in/sofa-7_a.jpg'),
    );
    const transcode = [
      { group: 1, case: 'upper' },
      { group: 2, pad: 4 },
    ];
    const { outputs, results } = await runIn(folder, { procedures: [{ ...step, transcode, viewDigits: 2 }] });
    expect(outputs).toEqual(['BED[1]_0007_01.jpg', 'BED[1]_0008_02.jpg', 'SOFA_0007_01.jpg']);
    expect(results[2].error.message).toMatch(/notes\.jpg.*does not match/);
  });

  async function lookingUp(table: string | Uint8Array) {
    const folder = folderWith({ ...(await jpegsNamed('in/sofa-0010_a.jpg')), 't.csv': table });
    const transcode = [{ group: 'colour', table: path.join(folder, 't.csv'), from: 'Code', to: 'Colour name' }];
    return runIn(folder, { procedures: [{ ...step, transcode }] });
  }

  test.each([
    'Code,Colour name\n10,wrong\n0010,écru\n',
    'Colours, spring;\n\n COLOUR_NAME ;CODE\n;\n"écru";="0010"\r\n',
    'sep=|\nx|code|colour name\r|0010 | écru\r',
    Buffer.from('\ufeffCode\tColour name\r\n0010\técru', 'utf16le'),
    Buffer.from('Code;Colour name\n0010;\xe9cru', 'latin1'),
  ])('looks 0010 up in %j', async (table) => {
    expect((await lookingUp(table)).outputs).toEqual(['sofa_écru_1.jpg']);
  });

  test.each([
    ['Code,Color name\n', 'no column "Colour name"; did you mean "Color name"?'],
    [Buffer.from('Code,Colour name\n0010,\xc3\xa9cru\n0020,\xff', 'latin1'), 'partly UTF-8'],
    ['Code,Colour name\n0010,a\n0010,b', 'rows 2 and 3'],
    ['Code,Colour name\n0010,red, dark', 'row 2 has more cells'],
    ['Code,Colour name\n0010,"red\n11,b', 'quote that never closes'],
  ])('refuses the table %j', async (table, message) => {
    await expect(lookingUp(table)).rejects.toThrow(message);
  });
});

test('duplicate-names writes the same bytes for products that share a reference, and for looks', async () => {
  const folder = folderWith({
    ...(await jpegsNamed('in/M090_1.jpg', 'in/P1_1.jpg')),
    'products.csv': 'sku,ref\nM090,R1\nM140,R1\nM160,r1\nP1,R2',
    'looks.csv': 'picture,look\nP1_1,07\nP1_1,08',
  });
  const procedures = [
    { type: 'scale', width: 24 },
    {
      type: 'duplicate-names',
      table: path.join(folder, 'products.csv'),
      decode: '^([^_]+)_',
      column: 'sku',
      sharing: 'ref',
    },
    { type: 'duplicate-names', table: path.join(folder, 'looks.csv'), column: 'picture', create: 'look-{look}' },
  ];
  const { out, outputs } = await runIn(folder, { procedures });
  expect(outputs).toEqual(['M090_1.jpg', 'M140_1.jpg', 'M160_1.jpg', 'P1_1.jpg', 'look-07.jpg', 'look-08.jpg']);
  expect(fs.readFileSync(path.join(out, 'M160_1.jpg'))).toEqual(fs.readFileSync(path.join(out, 'M090_1.jpg')));
});
