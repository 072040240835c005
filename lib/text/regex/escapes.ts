import type { Cursor } from './cursor.js';

const CONTROLS: Readonly<Record<string, string>> = { a: '\x07', b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' };
const HEX_DIGITS: Readonly<Record<string, RegExp>> = { x: /[\da-f]{2}/iy, u: /[\da-f]{4}/iy, U: /[\da-f]{8}/iy };

/** Outside a class, digits are octal only if they start with 0 or there are three. Otherwise they number a group. */
export const OCTAL = /0[0-7]{0,2}|[0-7]{3}/y;
export const OCTAL_IN_CLASS = /[0-7]{1,3}/y;
export const GROUP_NUMBER = /[1-9]\d?/y;

/** After a backslash: the character that an octal or a control escape stands for, if one is there. */
export function readCodedCharacter(cursor: Cursor, octal: RegExp): string | undefined {
  const digits = cursor.take(octal)?.[0];
  if (digits === undefined) return CONTROLS[cursor.take(/[abfnrtv]/y)?.[0] ?? ''];
  const code = Number.parseInt(digits, 8);
  return code > 0xff ? cursor.fail(`\\${digits} is past the last octal escape, \\377`) : String.fromCharCode(code);
}

/** After a backslash: a character that is no letter or digit, and so has no meaning as an escape. */
export function readPlainCharacter(cursor: Cursor): string {
  const character = cursor.next();
  if (character === '') cursor.fail('it ends with a backslash; write \\\\ for one');
  if (/[a-z\d]/i.test(character))
    cursor.fail(`\\${character} is no escape in Python's syntax; write \\\\ for a backslash`);
  return character;
}

/** After a backslash in a regular expression: the one character that the escape stands for. */
export function readEscapedCharacter(cursor: Cursor, octal: RegExp): string {
  if (cursor.skip('N{')) cursor.fail('\\N{...} is not supported; write the character itself, or \\u and its code');
  const letter = cursor.take(/[xuU]/y)?.[0] ?? '';
  const hexDigits = HEX_DIGITS[letter];
  if (!hexDigits) return readCodedCharacter(cursor, octal) ?? readPlainCharacter(cursor);
  const code = Number.parseInt(cursor.take(hexDigits)?.[0] ?? '', 16);
  return code <= 0x10ffff ? String.fromCodePoint(code) : cursor.fail(`\\${letter} lacks a valid hexadecimal code`);
}
