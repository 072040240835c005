import { PixmillError } from '../../errors/pixmill-error.js';
import { parseInteger } from '../arguments.js';
import { defineField } from '../field.js';

const SHA256_DIGITS = 64;

const LENGTH = { name: 'length', summary: `Hexadecimal digits, 1 to ${SHA256_DIGITS}`, default: '8' };

function lengthFrom([text]: readonly string[]): number {
  const length = parseInteger(text) ?? 0;
  if (length >= 1 && length <= SHA256_DIGITS) return length;
  throw new PixmillError('invalid-argument', `its length must be a number from 1 to ${SHA256_DIGITS}`);
}

defineField({
  name: 'hash',
  summary: "The start of the input file's SHA-256",
  arguments: [LENGTH],
  examples: ['[hash]', '[hash, 12]'],
  needs: ['content-hash'],
  prepare: lengthFrom,
  render({ contentHash }, length) {
    if (contentHash === undefined) throw new PixmillError('invalid-argument', "the input's content is not known here");
    return contentHash.slice(0, length);
  },
});

defineField({
  name: 'output hash',
  summary: 'The start of the SHA-256 of the bytes that are written',
  arguments: [LENGTH],
  examples: ['[output hash]'],
  needs: ['output-hash'],
  prepare: lengthFrom,
  render({ outputHash }, length) {
    if (outputHash !== undefined) return outputHash.slice(0, length);
    throw new PixmillError('invalid-argument', "the output's bytes are known only to the name of a file of one item");
  },
});
