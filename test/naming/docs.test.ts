import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';
import { describeFields } from '../../lib/naming/describe.js';
import { MODES } from '../../lib/options/mode.js';

const PAGE = fileURLToPath(new URL('../../docs/names.md', import.meta.url));

function row({ syntax, summary, modes, overlayOnly, arguments: args, examples }) {
  const where = overlayOnly ? 'patterns that choose an overlay' : modes.length < MODES.length && modes.join(' and ');
  const meaning = [
    where ? `${summary}. Only in ${where}` : summary,
    ...args.map((arg) => `*${arg.name}*: ${arg.summary}${arg.default ? ` (default \`${arg.default}\`)` : ''}`),
  ];
  const results = examples.map(({ pattern, result }) => `\`${pattern}\` → \`${result}\``);
  return `| \`${syntax}\` | ${meaning.join('<br>')} | ${results.join('<br>')} |`;
}

it('lists the fields as they are declared (vitest --update rewrites the table)', async () => {
  const table = ['| Field | Meaning | Examples |', '|---|---|---|', ...describeFields().map(row)].join('\n');
  const page = readFileSync(PAGE, 'utf8').replace(/(?<=<!-- fields -->).*(?=<!-- \/fields -->)/s, () => `\n${table}\n`);
  await expect(page).toMatchFileSnapshot(PAGE);
});
