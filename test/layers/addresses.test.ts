import fs from 'node:fs';
import path from 'node:path';
import { type Layer, writePsdBuffer } from 'ag-psd';
import { inspect, type Recipe } from 'pixmill';
import { expect, test } from 'vitest';
import { runIn } from '../support/batch.js';
import { folderWith } from '../support/files.js';

const layer = (name: string, side: number): Layer => ({
  name,
  imageData: { width: side, height: side, data: new Uint8ClampedArray(side * side * 4).fill(255) },
});

/** From the top, the layers with the path `a/b` are 1, 2 and 3 pixels wide. */
const DOCUMENT = writePsdBuffer({
  ...{ width: 4, height: 4 },
  children: [layer('c', 4), { name: 'a', children: [layer('b', 3), layer('b', 2)] }, layer('a/b', 1)],
});

async function runWith(recipeFor: (file: string) => Recipe) {
  const folder = folderWith({ 'in/d.psd': DOCUMENT, 'in/broken.psd': DOCUMENT.subarray(0, 20) });
  const broken = { type: 'except', items: [{ file: path.join(folder, 'in/broken.psd') }] };
  const recipe = recipeFor(path.join(folder, 'in/d.psd'));
  const report = await runIn(folder, { ...recipe, constraints: [broken, ...(recipe.constraints ?? [])] });
  expect(report.summary.failed).toBe(0);
  return report;
}

test.each([
  [undefined, [4]],
  [1, [2, 3, 4]],
  [3, [1, 2, 4]],
])('except with nth %s leaves the layers of widths %j', async (nth, widths) => {
  const { results } = await runWith((file) => ({
    mode: 'export-layers',
    constraints: [{ type: 'except', items: [{ file, layer: 'a/b', nth }] }],
  }));
  expect(results.map((result) => 'width' in result && result.width)).toEqual(widths);
});

test('edit-layers copies a document of which no layer is chosen, unless that is by except or in place', async () => {
  const none = { type: 'matching-text', text: 'nothing' };
  const counts = async (recipeFor: (file: string) => Recipe) =>
    (await runWith((file) => ({ mode: 'edit-layers', ...recipeFor(file) }))).summary.written;
  expect(await counts(() => ({ constraints: [none] }))).toBe(1);
  expect(await counts((file) => ({ constraints: [none, { type: 'except', items: [{ file }] }] }))).toBe(0);
  expect(await counts(() => ({ constraints: [none], inPlace: true, besideInput: true }))).toBe(0);
});

test('edit-layers lays one copy of a named layer under each of the others', async () => {
  const { out } = await runWith((file) => ({
    mode: 'edit-layers',
    procedures: [{ type: 'insert-background', layers: [{ file, layer: 'a/b', nth: 3 }] }],
  }));
  const { layers } = await inspect(fs.readFileSync(path.join(out, 'd.psd')));
  const widths = layers.map(({ width, children }) =>
    children.length > 0 ? children.map((each) => each.width) : width,
  );
  expect(widths).toEqual([1, 3, [2, 3, 3], 4, 3]);
});
