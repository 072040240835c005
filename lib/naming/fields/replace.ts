import { compileRegex, compileSubstitution, regexFlag } from '../../text/python-regex.js';
import { parseInteger } from '../arguments.js';
import { defineField, isNumberName } from '../field.js';
import { splitField } from '../grammar.js';

defineField({
  name: 'replace',
  summary: "Another field, with the matches of a regular expression in Python's syntax replaced",
  arguments: [
    { name: 'field', summary: 'Any field but a number', required: true },
    { name: 'regex', summary: 'What to find. Double its square brackets', required: true },
    { name: 'replacement', summary: '`\\1` and `\\g<name>` insert groups; `[]` deletes the match', required: true },
    { name: 'count', summary: 'The most matches to replace; 0 for all', default: '0' },
    { name: 'flag', summary: '`ignorecase`, `multiline`, `dotall`, `verbose`, `ascii` or `unicode`', repeats: true },
  ],
  examples: ['[replace, [image name], [[[aeiou]]], [] ]', '[replace, [image name], [^(.)], [\\1-], 0, ignorecase]'],
  prepare([field = '', regex = '', replacement = '', count = '', ...flags], setup) {
    if (isNumberName(splitField(field).name)) {
      setup.warn('a number cannot be replaced in, so this gives nothing');
      return undefined;
    }
    if (regexFlag(count)) setup.warn(`"${count}" is ignored where the count belongs; write "0, ${count}"`);
    for (const flag of flags) if (!regexFlag(flag)) setup.warn(`"${flag}" is no flag, and is ignored`);
    const replace = compileSubstitution(compileRegex(regex, flags), replacement, parseInteger(count));
    return { render: setup.field(field), replace };
  },
  render: (subject, prepared, context) => prepared?.replace(prepared.render(subject, context)) ?? '',
});
