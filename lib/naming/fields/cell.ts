import { PixmillError } from '../../errors/pixmill-error.js';
import { defineField, ItemError } from '../field.js';
import { cellInName } from '../subject.js';

defineField({
  name: 'cell',
  summary: "A cell of the item's row in the recipe's table",
  arguments: [
    { name: 'column', summary: "The column's heading", required: true },
    { name: 'fallback', summary: 'Stands for an empty cell, which otherwise fails an item that it is to name' },
  ],
  examples: ['[cell, SKU]', '[cell, Colour, plain]'],
  prepare([column = '', fallback], { useColumn, isName }) {
    useColumn(column);
    return { column, fallback, isName };
  },
  render({ row }, { column, fallback, isName }) {
    if (!row) throw new PixmillError('invalid-argument', 'no table is known here');
    const text = row.cell(column) || fallback;
    if (!isName) return text ?? '';
    if (text !== undefined) return cellInName(text);
    const lack = row.number === undefined ? `it has no row, and so no ${column}` : `row ${row.number} has no ${column}`;
    throw new ItemError('operation-failed', `${lack}; fill that in, or write [cell, ${column}, FALLBACK]`);
  },
});
