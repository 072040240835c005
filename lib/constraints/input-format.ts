import { PixmillError } from '../errors/pixmill-error.js';
import { formatOfExtension, formats } from '../formats/format.js';
import { defineConstraint } from './constraint.js';

export const inputFormat = defineConstraint({
  name: 'input-format',
  summary: 'Chooses by what a file holds, whatever its extension',
  options: {
    is: { type: 'list', of: { type: 'string' }, required: true, summary: 'The formats that pass, such as png,gif' },
  },
  needsHeader: true,
  prepare: ({ is }) =>
    is.map((written) => {
      const format = formatOfExtension(written) ?? formats().find(written.toLowerCase());
      if (!format) throw new PixmillError('invalid-recipe', formats().describeUnknown(written));
      return format.name;
    }),
  test: ({ header }, names) => !header || names.includes(header.format),
});
