import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { exampleProject, examplesIn, runExample } from '../support/docs.js';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const PAGES = [
  'README.md',
  ...fs
    .readdirSync(path.join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const textOf = (page: string) => fs.readFileSync(path.join(ROOT, page), 'utf8');

// The cookbook has a test of its own, which also checks each result.
const RUNNABLE = PAGES.filter((page) => page !== 'docs/cookbook.md' && examplesIn(textOf(page)).length > 0);

test.each(RUNNABLE)('the examples of %s run, in order', async (page) => {
  const folder = exampleProject();
  for (const example of examplesIn(textOf(page))) {
    await expect(runExample(example, folder), example.code).resolves.toBeDefined();
  }
});

const anchorsOf = (page: string) =>
  [...textOf(page).matchAll(/^#+ (.+)$/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replaceAll(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

test.each(PAGES)('the links of %s lead somewhere', (page) => {
  const prose = textOf(page).replaceAll(/```[\s\S]*?```|`[^`\n]*`/g, '');
  const broken = [...prose.matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)].filter(([, file, anchor]) => {
    const target = file ? path.join(path.dirname(page), file) : page;
    return !fs.existsSync(path.join(ROOT, target)) || (anchor && !anchorsOf(target).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});
