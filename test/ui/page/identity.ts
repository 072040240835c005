import { writePsdBuffer } from 'ag-psd';
import { inspect } from 'pixmill';
import { expect, test } from 'vitest';
import { jpegsNamed } from '../../support/batch.js';
import {
  BLUE,
  colourOf,
  dialog,
  field,
  GREEN,
  layer,
  line,
  listedNames,
  pageOn,
  pictureIn,
  press,
  psd,
  RED,
  read,
  runToEnd,
  select,
  shows,
  tick,
  written,
} from './browser.js';

test('layers of one name are items of their own, and so are documents', async () => {
  const { page, folder } = await pageOn(
    {
      'a/art.psd': psd(layer('copy', RED), layer('copy', GREEN), layer('Hue/Saturation 1', BLUE)),
      'b/art.psd': psd({ name: 'Hue', children: [layer('Saturation 1', RED)] }),
    },
    { mode: 'export-layers', inputs: ['a/art.psd', 'b/art.psd'], folder: 'out' },
  );
  await shows(page, '4 of 4 items');
  const tree = await page
    .getByRole('treeitem')
    .evaluateAll((all) => all.map((each) => `${each.ariaLevel} ${each.querySelector('.name').textContent}`));
  expect(tree).toEqual([
    '1 a/art.psd',
    '2 copy',
    '2 copy',
    '2 Hue/Saturation 1',
    '1 b/art.psd',
    '2 Hue',
    '3 Saturation 1',
  ]);

  await select(line(page, 'copy (1).png'));
  expect(await colourOf(await pictureIn(page, 'Before'))).toEqual(GREEN);
  expect(await colourOf(await pictureIn(page, 'After'))).toEqual(GREEN);
  await tick(page, 'copy').first().uncheck();
  await shows(page, '3 of 4 items');
  expect(await tick(page, 'copy').last().isChecked()).toBe(true);
  const names = await listedNames(page);
  await runToEnd(page);
  expect(written(folder)).toEqual(names);
  expect(await colourOf(read(folder, 'out/art/copy.png'))).toEqual(GREEN);
});

test('edit layers in place leaves alone what is unticked, and asks first', async () => {
  const bytes = psd(layer('Sky', BLUE), layer('Grass', GREEN));
  const { page, folder } = await pageOn(
    { 'in/a.psd': bytes, 'in/b.psd': bytes, 'in/c.psd': psd(layer('Only', RED)) },
    {
      mode: 'edit-layers',
      inputs: ['in'],
      inPlace: true,
      force: true,
      procedures: [{ type: 'rename', pattern: 'x-[layer name]' }],
    },
  );
  const original = read(folder, 'in/c.psd');
  await tick(page, 'a.psd').uncheck();
  await tick(page, 'Only').uncheck();
  await press(page, 'Run');
  await shows(dialog(page), 'b.psd');
  await press(page, 'Cancel');
  expect(read(folder, 'in/b.psd')).toEqual(bytes);

  await press(page, 'Run');
  await press(page, 'Replace 1 original');
  expect(await runToEnd(page)).toContain('1 file written');
  expect([read(folder, 'in/a.psd'), read(folder, 'in/c.psd')]).toEqual([bytes, original]);
  expect((await inspect(read(folder, 'in/b.psd'))).layers.map(({ name }) => name)).toEqual(['x-Sky', 'x-Grass']);
});

test('ticks agree with the run: with Except off, with two of them, and in another mode', async () => {
  const except = (file: string, rest = {}) => ({ type: 'except', items: [{ file }], ...rest });
  const { page, folder } = await pageOn(
    { ...(await jpegsNamed('a.jpg', 'b.jpg', 'c.jpg')), 'd.psd': psd(layer('Sky', BLUE), layer('Grass', GREEN)) },
    {
      inputs: ['a.jpg', 'b.jpg', 'c.jpg', 'd.psd'],
      constraints: [except('a.jpg', { enabled: false }), except('d.psd'), except('b.jpg'), except('./c.jpg')],
      ...{ folder: 'out', format: 'png' },
    },
  );
  const ticked = (...names: string[]) => Promise.all(names.map((name) => tick(page, name).last().isChecked()));
  expect(await ticked('a.jpg', 'b.jpg', 'c.jpg', 'd.psd')).toEqual([true, false, false, false]);
  await tick(page, 'c.jpg').check();
  await tick(page, 'a.jpg').uncheck();
  await runToEnd(page);
  expect(written(folder)).toEqual(['c.png']);

  await press(page, 'Export layers');
  expect(await ticked('Sky', 'Grass', 'a.jpg', 'c.jpg')).toEqual([false, false, false, true]);
  await tick(page, 'Sky').check();
  await runToEnd(page);
  expect(written(folder)).toEqual(['c.png', 'c/c.png', 'd/Sky.png']);
});

test('layer comps and assets have lines of their own', async () => {
  const comps = (...enabled: boolean[]) => ({
    settings: enabled.map((each, i) => ({ enabled: each, compList: [i + 1] })),
  });
  const children = [
    layer('Sky', BLUE, 24, { comps: comps(true, true) }),
    layer('a.png, 50% b.png', RED, 24, { comps: comps(true, false) }),
  ];
  const list = ['Day', 'Night'].map((name, i) => ({ id: i + 1, name, capturedInfo: 1 }));
  const document = writePsdBuffer({ width: 24, height: 24, children, imageResources: { layerComps: { list } } });
  const { page, folder } = await pageOn(
    { 'a.psd': document },
    { mode: 'export-layers', inputs: ['a.psd'], folder: 'out', constraints: ['layer-comps'] },
  );
  await select(line(page, 'Night.png'));
  expect(await colourOf(await pictureIn(page, 'Before'))).toEqual(BLUE);
  expect(await colourOf(await pictureIn(page, 'After'))).toEqual(BLUE);
  await tick(page, 'Day').uncheck();
  await runToEnd(page);
  expect(written(folder)).toEqual(['Night.png']);

  await press(page, 'Remove Layer comps');
  await field(page, 'Assets').check();
  expect(await listedNames(page)).toEqual(['a.png', 'b.png']);
});
