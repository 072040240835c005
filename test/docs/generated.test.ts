import Ajv from 'ajv';
import { expect, test } from 'vitest';
import { referencePage } from '../../scripts/generate/reference.js';
import { recipeSchema } from '../../scripts/generate/schema.js';

// "npm run generate" rewrites the files when a declaration has changed.

test('the reference page follows the declarations', async () => {
  await expect(referencePage()).toMatchFileSnapshot('../../docs/reference.md');
});

test('the JSON Schema follows the declarations', async () => {
  await expect(recipeSchema()).toMatchFileSnapshot('../../recipe.schema.json');
});

test.each([
  [
    {
      version: 1,
      inputs: ['a'],
      procedures: [
        { type: 'scale', width: '50%' },
        { type: 'mine', x: 1 },
      ],
      exports: [{ quality: 80 }],
    },
    true,
  ],
  [{ procedures: [{ type: 'scale', widht: 5 }] }, false],
  [{ constraints: [{ type: 'matching-text' }] }, false],
  [{ exports: [{ metadata: 'some' }] }, false],
])('the JSON Schema judges %j as %s', (recipe, isValid) => {
  expect(new Ajv({ strict: false }).validate(JSON.parse(recipeSchema()), recipe)).toBe(isValid);
});
