import path from 'node:path';
import papa from 'papaparse';
import type { Recipe } from 'pixmill';
import { describe, expect, test } from 'vitest';
import { zipOf } from '../support/binary.js';
import { pixmill } from '../support/cli.js';
import { filesUnder, folderWith } from '../support/files.js';
import { box, runJob } from './support.js';

const table = { file: 't.csv', key: 'File' };

async function shoot(rows: string | Uint8Array, ...names: string[]) {
  const bytes = await box(8, 8);
  return folderWith({ 't.csv': rows, ...Object.fromEntries(names.map((name) => [`in/${name}`, bytes])) });
}

test('a row is found by name, stem or path, and its cells stay text on one line', async () => {
  const rows = '\ufeffDelivery\r\nfile;SKU\r\nA.PNG;007\r\nb;"two\r\nlines"\r\nx\\c.png;../[001]\r\ny/c;"t\tab"\r\n';
  const { files, warnings } = await runJob(await shoot(rows, 'a.png', 'b.png', 'x/c.png', 'y/c.png'), {
    table,
    name: '[cell, SKU]',
  });
  expect([files, warnings]).toEqual([['007.png', 'two lines.png', 'x/..[001].png', 'y/t ab.png'], []]);
});

test.each<[Recipe, string, RegExp]>([
  [{ table, name: '[cell, SKV]' }, 'File,SKU\na,1', /no column "SKV"; did you mean "SKU"/],
  [{ table, name: '[cell, SKU]' }, 'File,SKU\na,1\nA,2', /rows 2 and 3 are both for "A"/],
  [{ name: '[cell, SKU]' }, '', /no `table`/],
  [{ each: 'row' }, '', /no `table`/],
  [{ table: { file: 't.csv' }, name: '[cell, SKU]' }, 'SKU\n1', /`table.key`/],
  [{ table, report: 't.csv' }, 'File\na', /no earlier report/],
])('%j is refused before any work', async (keys, rows, message) => {
  const folder = await shoot(rows, 'a.png');
  await expect(runJob(folder, keys)).rejects.toThrow(message);
  expect(filesUnder(path.join(folder, 'out'))).toEqual([]);
});

test.each([
  ['fail', ['1.png'], 1],
  ['skip', ['1.png'], 0],
  ['keep', ['1.png', 'none.png'], 0],
] as const)('a picture without a row follows unmatched: %s', async (unmatched, expected, failed) => {
  const { files, summary } = await runJob(await shoot('File,SKU\na,1', 'a.png', 'b.png'), {
    table: { ...table, unmatched },
    name: '[cell, SKU, none]',
  });
  expect([files, summary.failed]).toEqual([expected, failed]);
});

test('an empty cell fails the item that it was to name', async () => {
  const { errors } = await runJob(await shoot('File,SKU\na,', 'a.png'), { table, name: '[cell, SKU]' });
  expect(errors).toEqual([expect.stringMatching(/row 2 has no SKU/)]);
});

test('a table of which no row matches is a warning', async () => {
  const folder = await shoot('File,SKU\nz,1', 'a.png');
  expect((await runJob(folder, { table })).warnings).toEqual([expect.stringMatching(/no row of .* matches/)]);
  const procedures = [{ type: 'duplicate-names', table: 't.csv', column: 'File', create: '{SKU}' }];
  expect((await runJob(folder, { procedures })).warnings).toEqual([expect.stringMatching(/no row of .* matches/)]);
  expect((await runJob(await shoot('File,SKU\na.png,"1\n2"', 'a.png'), { procedures })).files).toEqual([
    '1 2.png',
    'a.png',
  ]);
});

describe('each: row', () => {
  const rows = 'File,SKU,Wide\nin/a.png,1,\nin/b.png,2,\nin/a.png,3,Yes\n';
  const procedures = [{ type: 'scale', width: 16, constraints: [{ type: 'cell', column: 'Wide', is: 'yes' }] }];
  const keys: Recipe = { each: 'row', name: '[image name][cell, SKU]-[output size, %w]', procedures };

  test.each([['in'], undefined].map((inputs) => [inputs]))(
    'repeats a picture for its rows, with the inputs %j',
    async (inputs) => {
      expect((await runJob(await shoot(rows, 'a.png', 'b.png'), { ...keys, table, inputs })).files).toEqual([
        'a1-8.png',
        'a3-16.png',
        'b2-8.png',
      ]);
    },
  );

  test('fills a template from every row, and an update keeps them', async () => {
    const folder = await shoot(rows, 't.png');
    const job = () => runJob(folder, { ...keys, table: { file: 't.csv' }, overwrite: 'update' });
    expect((await job()).files).toEqual(['t1-8.png', 't2-8.png', 't3-16.png']);
    expect((await job()).results).toMatchObject([2, 3, 4].map((row) => ({ status: 'skipped', row })));
  });
});

test('a workbook is read from the sheet that has the headings', async () => {
  const main = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"';
  const relations = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
  const cell = (value: string | number, at: string) =>
    typeof value === 'number'
      ? `<c r="${at}"><v>${value.toPrecision(17)}</v></c>`
      : `<c r="${at}" t="inlineStr"><is><t>${value}</t></is></c>`;
  const sheet = (...rows: (string | number)[][]) =>
    `<worksheet ${main}><sheetData>${rows.map((row, y) => `<row r="${y + 1}">${row.map((value, x) => cell(value, `${'ABC'[x]}${y + 1}`)).join('')}</row>`).join('')}</sheetData></worksheet>`;
  const parts = {
    'xl/workbook.xml': `<workbook ${main} xmlns:r="${relations}"><sheets><sheet name="Notes" sheetId="1" r:id="r1"/><sheet name="Items" sheetId="2" r:id="r2"/></sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">${[1, 2].map((n) => `<Relationship Id="r${n}" Type="${relations}/worksheet" Target="worksheets/sheet${n}.xml"/>`).join('')}</Relationships>`,
    'xl/worksheets/sheet1.xml': sheet(['Read me']),
    'xl/worksheets/sheet2.xml': sheet(['File', 'SKU'], ['a', 19.9, 'a note'], ['b', '007'], ['c', 4006381333931]),
  };
  const workbook = zipOf(parts);
  const folder = await shoot(workbook, 'a.png', 'b.png', 'c.png');
  expect((await runJob(folder, { table, name: '[cell, SKU]' })).files).toEqual([
    '007.png',
    '19.9.png',
    '4006381333931.png',
  ]);
  await expect(runJob(folder, { table: { ...table, sheet: 'Itms' } })).rejects.toThrow(/did you mean "Items"/);
});

describe('a report', () => {
  const delivery = async () =>
    folderWith({
      't.csv': 'File\na\ntiny\nbroken\n"=1+1;@x"\n0042\n',
      'in/a.png': await box(40, 30),
      'in/broken.png': '',
      'in/notes.txt': 'no picture',
      'in/tiny.png': await box(4, 4),
    });
  const keys: Recipe = { table, constraints: [{ type: 'width', min: 10 }], exports: [{ format: 'jpg', quality: 70 }] };

  test('names every item and every row without one, as text', async () => {
    const { text } = await runJob(await delivery(), { ...keys, report: 'r.csv' });
    expect(papa.parse(text('r.csv'), { header: true, skipEmptyLines: true }).data).toMatchObject([
      { status: 'written', row: '2', width: '40', height: '30', quality: '70' },
      { status: 'failed', reason: expect.stringMatching(/empty/) },
      { status: 'unrecognized', input: expect.stringMatching(/notes\.txt$/) },
      { status: 'excluded', reason: expect.stringMatching(/width/) },
      { status: 'missing', row: '5', input: "'=1+1;'@x" },
      { status: 'missing', row: '6', input: "'0042" },
    ]);
  });

  test('is JSON by its name, replaces the last, and is not written by a dry run', async () => {
    const folder = await delivery();
    const job = (dryRun: boolean) => runJob(folder, { ...keys, report: 'out/r.json', overwrite: 'update' }, { dryRun });
    expect((await job(true)).files).toEqual([]);
    await job(false);
    const { items, summary } = (await job(false)).json('out/r.json');
    expect([items[0], items.at(-1), summary]).toMatchObject([
      { status: 'skipped', width: 40 },
      { input: '0042' },
      { failed: 1 },
    ]);
  });

  test('has its like on the command line', async () => {
    const line = 'convert in -o out --table-file t.csv --table-key File --json --list-excluded -c'.split(' ');
    const { lines } = await pixmill(await delivery(), [...line, 'width min=10']);
    expect(lines.map(({ status }) => status)).toEqual(['written', 'failed', 'unrecognized', 'excluded', undefined]);
  });
});
