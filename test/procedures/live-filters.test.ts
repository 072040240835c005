import '../../lib/procedures/builtin.js';
import { expect, test } from 'vitest';
import { scaleDocument } from '../../lib/document/canvas.js';
import type { Document } from '../../lib/document/document.js';
import type { LayerFilter } from '../../lib/document/filters.js';
import { raw } from '../../lib/document/graph.js';
import { render } from '../../lib/document/render.js';
import { unrenderedOf } from '../../lib/document/unrendered.js';
import type { StoredLayer } from '../../lib/engine/layer.js';
import { openInEngine, runInEngine } from '../support/engine.js';
import { difference, pixelAt, rgbaOf } from '../support/pictures.js';
import { after, swatches } from './apply.js';

// Filters as the XCF reader describes them: enumerations are numbers, colours are lists, and settings may be text.

const input = await swatches({ alpha: true });
const stored = (operation: string, args = {}, rest = {}) => ({
  operation,
  args,
  name: '',
  mode: 'replace',
  opacity: 1,
  visible: true,
  ...rest,
});

async function rendered(filters: LayerFilter[], change?: (document: Document) => void) {
  const document = await openInEngine(input);
  document.current.filters = filters;
  change?.(document);
  const [{ data }] = await runInEngine([{ pages: [render(document)], format: 'png' }]);
  return rgbaOf(data as Buffer);
}

test.each([
  [
    stored('gegl:gaussian-blur', { 'std-dev-x': 3, 'abyss-policy': 3, newer: 1 }),
    { type: 'gegl:gaussian-blur', 'std-dev-x': 3, 'abyss-policy': 'white' },
  ],
  [
    stored('gegl:dropshadow', { color: [255.00002, 0, 0, 255], radius: 2, 'grow-shape': 1 }),
    { type: 'gegl:dropshadow', color: 'red', radius: 2 },
  ],
  [
    stored('gegl:invert-gamma', {}, { mode: 'multiply', opacity: 0.5 }),
    { type: 'invert', blendMode: 'multiply', opacity: 0.5 },
  ],
  [
    stored('gimp:brightness-contrast', { config: '(time 0) (brightness 0.3) (contrast -0.2)' }),
    { type: 'brightness-contrast', brightness: 0.3, contrast: -0.2 },
  ],
  [
    stored('gimp:hue-saturation', { config: '(range all) (hue 0) (range red) (hue 0.5) (overlap 0.2)' }),
    { type: 'hue-saturation', range: 'red', hue: 90, overlap: 0.2 },
  ],
  [stored('gimp:desaturate', { mode: 4 }), { type: 'grayscale', method: 'value' }],
])('%j renders as its procedure', async (filter, step) => {
  expect(difference(await rendered([filter]), await after(input, step)).worst).toBe(0);
});

test('a selection limits a filter, unless it is empty', async () => {
  const within = (value: number) => {
    const pixels = raw({ width: 10, height: 10, channels: 1, data: new Uint8Array(100).fill(value) });
    return rendered([stored('gegl:invert-gamma', {}, { selection: { pixels, x: 40, y: 30 } })]);
  };
  const [plain, inverted, partly] = [await rgbaOf(input), await after(input, { type: 'invert' }), await within(255)];
  expect([pixelAt(partly, 39, 30), pixelAt(partly, 40, 30)]).toEqual([
    pixelAt(plain, 39, 30),
    pixelAt(inverted, 40, 30),
  ]);
  expect(difference(await within(0), inverted).worst).toBe(0);
});

test('a filter is part of the picture that is scaled', async () => {
  const small = await rendered([stored('gegl:gaussian-blur')], (document) =>
    scaleDocument(document, { width: 24, height: 16 }, 'lanczos3'),
  );
  expect(
    difference(small, await after(input, { type: 'gegl:gaussian-blur' }, { type: 'scale', width: 24 })).worst,
  ).toBe(0);
});

test('only what cannot be rendered is reported, and it is left out', async () => {
  const lacking = [
    stored('gimp:cage-transform'),
    stored('vips:invert'),
    stored('gegl:load', { path: 'a.png' }),
    stored('gimp:levels', { config: '(' }),
  ];
  const filters = [stored('gegl:sepia'), ...lacking];
  const unrendered = lacking.map(({ operation }) => ({ code: 'filter', detail: operation }));
  expect(unrenderedOf({ filters, unrendered: [] } as unknown as StoredLayer)).toEqual(unrendered);
  expect(difference(await rendered(lacking), await rgbaOf(input)).worst).toBe(0);
});
