import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { describeFormats } from '../../lib/recipe/catalogue.js';
import { root } from './tools.js';

const row = (cells: string[]) => `| ${cells.join(' | ')} |\n`;

function table() {
  const rows = describeFormats().map(({ name, extensions, can, holds: { depth, ...kinds }, needs }) => [
    `\`${name}\``,
    extensions.join(', '),
    can.incremental ? 'streams' : can.load ? 'yes' : 'no',
    can.save ? 'yes' : 'no',
    [...Object.keys(kinds).filter((kind) => kinds[kind]), `${depth} bits`].join(', '),
    needs ? `\`${needs.package}\`, for ${needs.purpose}` : '',
  ]);
  const titles = ['Format', 'Extensions', 'Read', 'Written', 'Holds', 'Optional package'];
  return `${row(titles)}|${'---|'.repeat(titles.length)}\n${rows.map(row).join('')}`;
}

test('the table of formats is what they declare; "vitest -u" rewrites it', async () => {
  const page = path.join(root, 'docs/formats.md');
  await expect(fs.readFileSync(page, 'utf8').replace(/(\|.*\n)+/, table())).toMatchFileSnapshot(page);
});
