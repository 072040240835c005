import path from 'node:path';
import { loadRecipe, run } from 'pixmill';
import { expect, test } from 'vitest';
import { jpeg } from '../support/batch.js';
import { filesUnder, folderWith } from '../support/files.js';

test.each([
  [{ export: [] }, 'unknown key "export"; did you mean "exports"?'],
  [{ exports: [{ format: 'jpg', qualty: 80 }] }, 'exports[0]: unknown key "qualty"; did you mean "quality"?'],
  [
    { exports: [{ format: 'jpg', quality: 800 }] },
    'exports[0].quality: expected a whole number from 1 to 100, got 800',
  ],
  [{ exports: [{ format: 'jpg', lossless: true }] }, 'jpg has no option "lossless"'],
  [{ format: 'wepb' }, 'unknown format "wepb"; did you mean "webp"?'],
  [{ format: 'svg' }, 'SVG can be read but not written'],
  [{ metadata: 'no_location' }, 'did you mean "no-location"?'],
  [{ procedures: [{ type: 'scael' }] }, 'procedures[0]: unknown procedure "scael"; did you mean "scale"?'],
  [{ procedures: [{ type: 'scale', widht: 5 }] }, 'procedures[0] (scale): unknown key "widht"; did you mean "width"?'],
  [{ procedures: [{ type: 'scale', width: '5 furlongs' }] }, 'expected a length'],
  [{ procedures: [{ type: 'scale', width: 0 }] }, 'width must be more than 0'],
  [{ procedures: [{ type: 'scale' }] }, 'give width, height or both'],
  [{ procedures: { type: 'scale' } }, 'procedures: expected a list'],
  [{ procedures: [{ type: 'insert-foreground', file: 'gone.png' }] }, 'gone.png: there is no such file'],
  [{ constraints: [{ type: 'matching-text', mode: 'regex', text: '(' }] }, 'matching-text'],
  [{ name: ['image name'] }, 'put the pattern in quotes'],
  [{ background: null }, 'quoted if it starts with #'],
  [{ version: 2 }, 'update pixmill'],
  [{ folder: undefined }, 'there is no output folder'],
])('%j is refused before anything is written', async (fault, message) => {
  const folder = folderWith({ 'a.jpg': await jpeg() });
  const recipe = { inputs: [folder], folder: path.join(folder, 'out'), ...fault };
  await expect(run(recipe)).rejects.toMatchObject({
    code: 'invalid-recipe',
    message: expect.stringContaining(message),
  });
  expect(filesUnder(folder)).toEqual(['a.jpg']);
});

const JSON_RECIPE = '{"inputs": ["fotos é"], "exports": [{"folder": "out", "format": "webp", "quality": 70}]}';
const YAML_RECIPE = 'inputs: [fotos é]\nexports:\n  - { folder: out, format: webp, quality: 70 }\n';

test.each([
  ['r.json', JSON_RECIPE],
  ['r.json', `\ufeff${JSON_RECIPE.replace('70', '70,')}`],
  ['r.yaml', YAML_RECIPE],
  ['r.yml', Buffer.from(`\ufeff${YAML_RECIPE.replaceAll('\n', '\r\n')}`, 'utf16le')],
  ['r.mjs', `export default ${JSON_RECIPE}`],
])('%s loads, with paths that start at its folder', async (name, contents) => {
  const folder = folderWith({ [name]: contents });
  expect(await loadRecipe(path.join(folder, name))).toEqual({
    version: 1,
    inputs: [path.join(folder, 'fotos é')],
    exports: [{ folder: path.join(folder, 'out'), format: 'webp', quality: 70 }],
  });
});

test.each([
  ['inputs: [a\nexports: 1', /r\.yaml: .*line 2/s],
  ['inputs: [a]\ninputs: [b]', /unique/],
  ['', /expected keys and values/],
  [Buffer.from('inputs: [caf\xe9]', 'latin1'), /save it as UTF-8/],
])('the recipe %j is refused with its cause', async (contents, message) => {
  await expect(loadRecipe(path.join(folderWith({ 'r.yaml': contents }), 'r.yaml'))).rejects.toThrow(message);
});
