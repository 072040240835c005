import { writePsdBuffer } from 'ag-psd';
import { type Recipe, transform } from 'pixmill';
import { expect, test } from 'vitest';
import { difference, pixelAt, rgbaOf } from '../support/pictures.js';
import { pathsOf, runOn, sceneFile } from './scene.js';

async function edited(recipe: Recipe) {
  const report = await runOn({ mode: 'edit-layers', ...recipe });
  const { layers, width } = await report.info('scene.xcf');
  return { ...report, layers, width, paths: pathsOf(layers).join(' ') };
}

const flat = async (input: string | Uint8Array) => rgbaOf((await transform(input, { format: 'png' })).data);

test('rename changes the chosen layers, and with folders their groups', async () => {
  const procedures = [{ type: 'rename', pattern: '[layer name]-[1]', folders: true }];
  const { paths, results } = await edited({ procedures, constraints: [{ type: 'visible', parents: true }] });
  expect(paths).toBe('Stamp-1 Body-2 Body-2/Head-1 Body-2/Arm Spare Spare/Hat Empty Sky-3');
  expect(results).toMatchObject([{ status: 'written', warnings: [] }]);
});

test('a procedure means each chosen layer, and runs once when it is aimed at the image', async () => {
  const each = await edited({ procedures: [{ type: 'scale', width: '50%' }], constraints: [{ type: 'top-level' }] });
  expect([each.width, each.layers[0].width, each.layers[1].children[0].width, each.layers[4].width]).toEqual([
    40, 1, 10, 20,
  ]);
  const once = await edited({ procedures: [{ type: 'scale', width: '50%', target: 'image' }] });
  expect([once.width, once.layers[1].children[0].width]).toEqual([20, 5]);
});

test('layers leave their groups in order, and emptied groups go', async () => {
  const procedures = [{ type: 'apply-group-appearance' }, { type: 'remove-folder-structure' }];
  const { paths, layers } = await edited({ procedures });
  expect(paths).toBe('Stamp Head.jpg Arm Hat Empty Sky');
  expect(layers[1].opacity).toBeCloseTo(0.6);
});

test('merging the visible layers leaves the picture as it was', async () => {
  for (const [keepHidden, expected] of [
    [false, 'Sky'],
    [true, 'Spare Spare/Hat Sky'],
  ] as const) {
    const { paths, fileOf } = await edited({ procedures: [{ type: 'merge-visible-layers', keepHidden }] });
    expect(paths).toBe(expected);
    expect(difference(await flat(fileOf('scene.xcf')), await flat(sceneFile())).worst).toBe(0);
  }
});

test('a background goes beneath each chosen layer, and can be merged into it', async () => {
  const constraints = [{ type: 'matching-text', text: 'H' }];
  const inserted = await edited({ constraints, procedures: [{ type: 'insert-background' }] });
  expect(inserted.paths).toBe('Stamp Body Body/Head.jpg Body/Sky Body/Arm Spare Spare/Hat Spare/Sky Empty Sky');
  const merged = await edited({
    constraints,
    procedures: [{ type: 'insert-background' }, { type: 'merge-background' }],
  });
  expect(merged.layers[1].children).toMatchObject([{ name: 'Head.jpg', width: 40 }, { name: 'Arm' }]);
});

test('each export edits its own copy, and an export step writes single layers', async () => {
  const exports = [
    {},
    { name: 'other', constraints: [{ type: 'selected' }], procedures: [{ type: 'rename', pattern: 'Chosen' }] },
  ];
  const { paths, info, outputs, look } = await edited({ exports, procedures: [{ type: 'export' }] });
  expect(paths).toContain('Body/Head.jpg Body/Arm');
  expect(pathsOf((await info('other.xcf')).layers).join(' ')).toContain('Body/Chosen Body/Arm');
  expect(outputs).toHaveLength(7);
  expect(await look('Body/Head.png')).toEqual(['10x6']);
});

test('convert keeps the layers where the format holds them', async () => {
  const { info } = await runOn({
    exports: [{ format: 'xcf.gz' }, { format: 'png' }],
    procedures: [{ type: 'scale', width: 80 }],
  });
  expect((await info('scene.xcf.gz')).layers[0]).toMatchObject({ name: 'Stamp', x: 22, width: 4, tag: 'green' });
  expect(await info('scene.png')).toMatchObject({ width: 80, layers: [] });
});

test('a Photoshop document with clipping looks the same as XCF, and the loss is named', async () => {
  const layer = (name: string, color: number[], left: number, width: number) => {
    const data = new Uint8ClampedArray(Buffer.alloc(width * 4 * 4, Buffer.from(color)));
    return { name, left, top: 0, imageData: { width, height: 4, data } };
  };
  const children = [
    layer('Base', [0, 0, 255, 255], 2, 4),
    { ...layer('Tint', [255, 0, 0, 128], 4, 6), clipping: true },
  ];
  const psd = writePsdBuffer({ width: 10, height: 4, children });
  const { look, results } = await runOn(
    { composite: 'layers', exports: [{ format: 'xcf' }, { format: 'png' }] },
    { 'a.psd': psd },
  );
  expect(results[0]).toMatchObject({ warnings: [expect.stringMatching(/^not kept: the clipping of layer "Tint"/)] });
  const asXcf = await flat(results[0].output as string);
  expect(['10x4', pixelAt(asXcf, 5, 0), pixelAt(asXcf, 6, 0)[3]]).toEqual([...(await look('a.png', [5, 0])), 0]);
});
