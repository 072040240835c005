import { PixmillError } from '../../errors/pixmill-error.js';
import { parseInteger } from '../arguments.js';
import { defineField } from '../field.js';

const SHA256_DIGITS = 64;

defineField({
  name: 'hash',
  summary: "The start of the input file's SHA-256",
  arguments: [{ name: 'length', summary: `Hexadecimal digits, 1 to ${SHA256_DIGITS}`, default: '8' }],
  examples: ['[hash]', '[hash, 12]'],
  needs: ['content-hash'],
  prepare([text]) {
    const length = parseInteger(text) ?? 0;
    if (length >= 1 && length <= SHA256_DIGITS) return length;
    throw new PixmillError('invalid-argument', `its length must be a number from 1 to ${SHA256_DIGITS}`);
  },
  render({ contentHash }, length) {
    if (contentHash === undefined) throw new PixmillError('invalid-argument', "the input's content is not known here");
    return contentHash.slice(0, length);
  },
});
