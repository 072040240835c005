import { foldCell } from '../text/table.js';
import { defineConstraint } from './constraint.js';

export const cell = defineConstraint({
  name: 'cell',
  summary: "Chooses by a cell of the item's row in the recipe's table",
  options: {
    column: { type: 'string', required: true, summary: "The column's heading" },
    is: { type: 'list', of: { type: 'string' }, summary: 'The values that pass, in any case; any but none if unset' },
  },
  prepare({ column, is }, { useColumn }) {
    useColumn(column);
    return { column, values: is && new Set(is.map(foldCell)) };
  },
  test({ kind, row }, { column, values }) {
    if (kind === 'folder' || !row) return true;
    const text = foldCell(row.cell(column));
    return values ? values.has(text) : text !== '';
  },
});
