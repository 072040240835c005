import { parseInteger } from '../arguments.js';
import { defineField } from '../field.js';

defineField({
  name: 'page',
  summary: 'The number of the page or frame, when an export splits them',
  arguments: [{ name: 'width', summary: 'Pads the number with zeros to this many digits', default: '1' }],
  examples: ['[page]', '[page, 3]'],
  needs: ['page'],
  prepare: ([width = '']) => Math.min(parseInteger(width) ?? 1, 20),
  render: ({ page = 1 }, width) => String(page).padStart(width, '0'),
});
