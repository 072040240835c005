// Sets of characters, as the source of a JavaScript expression that has the `u` flag.

import type { Cursor } from './cursor.js';
import { OCTAL_IN_CLASS, readEscapedCharacter } from './escapes.js';

export interface CharacterClass {
  /** What stands between the brackets. */
  readonly members: string;
  /** Classes such as `\W`, which JavaScript cannot put between brackets. Each is given by the members that it lacks. */
  readonly complements: readonly string[];
  /** Members such as `\w`, which ignoring case does not change. */
  readonly categories: string;
  readonly negated: boolean;
}

const UNICODE_CATEGORIES: Readonly<Record<string, string>> = {
  d: '\\p{Nd}',
  s: '\\p{White_Space}\\x1c-\\x1f',
  w: '\\p{L}\\p{N}_',
};
const ASCII_CATEGORIES: Readonly<Record<string, string>> = { d: '0-9', s: '\\t-\\r ', w: 'a-zA-Z0-9_' };

/** Python takes these four for one letter when it ignores case, and Unicode's simple folding does not. */
const LETTER_I = ['i', 'I', 'İ', 'ı'];
const LAST_CASED_CODE = 0x1e943;
let casedCharacters: string[] | undefined;

export function escapeCharacter(character: string): string {
  return /^\w$/.test(character) ? character : `\\u{${character.codePointAt(0)?.toString(16)}}`;
}

/** The members of `\d`, `\s` or `\w`. */
export function categoryMembers(letter: string, ascii: boolean): string {
  return (ascii ? ASCII_CATEGORIES : UNICODE_CATEGORIES)[letter.toLowerCase()] ?? '';
}

function allCasedCharacters(): string[] {
  if (casedCharacters) return casedCharacters;
  casedCharacters = [];
  for (let code = 0; code <= LAST_CASED_CODE; code++) {
    const character = String.fromCodePoint(code);
    if (/\p{Cased}/u.test(character)) casedCharacters.push(character);
  }
  return casedCharacters;
}

/** How a class comes to ignore case: not at all, through JavaScript's `i` flag, or by listing the other cases. */
export type CaseRule = 'exact' | 'flag' | 'unicode' | 'ascii';

function otherCases(members: string, rule: CaseRule): string {
  if (rule === 'exact') return '';
  const exact = new RegExp(`[${members}]`, 'u');
  if (rule === 'ascii') {
    const letters = [...'abcdefghijklmnopqrstuvwxyz'].map((letter) => letter + letter.toUpperCase());
    return letters.filter((both) => exact.test(both)).join('');
  }
  const turkish = LETTER_I.some((letter) => exact.test(letter)) ? LETTER_I.join('') : '';
  if (rule === 'flag') return turkish;
  const loose = new RegExp(`[${members}]`, 'iu');
  const others = allCasedCharacters().filter((character) => loose.test(character) && !exact.test(character));
  return turkish + others.join('');
}

export function characterSource(character: string, rule: CaseRule): string {
  const escaped = escapeCharacter(character);
  const others = otherCases(escaped, rule);
  return others === '' ? escaped : `[${escaped}${others}]`;
}

export function classSource({ members, complements, categories, negated }: CharacterClass, rule: CaseRule): string {
  const listed = members + otherCases(members, rule) + categories;
  if (complements.length === 0) return `[${negated ? '^' : ''}${listed}]`;
  // A lookahead and not an alternation, which would backtrack through each way of matching one character.
  const outside = `${complements.map((lacking) => `(?=[${lacking}])`).join('')}[^${listed}]`;
  return negated ? `(?:${outside})` : `(?:(?!${outside})[^])`;
}

/** A character, or the letter of a category such as `\w`. */
function readMember(cursor: Cursor): { readonly text: string; readonly isCategory: boolean } {
  const category = cursor.take(/\\([dswDSW])/y)?.[1];
  if (category !== undefined) return { text: category, isCategory: true };
  const text = cursor.skip('\\') ? readEscapedCharacter(cursor, OCTAL_IN_CLASS) : cursor.next();
  return text === '' ? cursor.fail('a "[" is never closed; write \\[ for a bracket') : { text, isCategory: false };
}

/** Reads from after the opening bracket. */
export function readClass(cursor: Cursor, ascii: boolean): CharacterClass {
  const negated = cursor.skip('^');
  const complements: string[] = [];
  let [members, categories] = ['', ''];
  do {
    const first = readMember(cursor);
    if (cursor.take(/-(?!\])/y)) {
      const last = readMember(cursor);
      if (first.isCategory || last.isCategory || (last.text.codePointAt(0) ?? 0) < (first.text.codePointAt(0) ?? 0)) {
        cursor.fail('a range must run from one character up to another; write \\- for a hyphen');
      }
      members += `${escapeCharacter(first.text)}-${escapeCharacter(last.text)}`;
    } else if (!first.isCategory) members += escapeCharacter(first.text);
    else if (first.text === first.text.toLowerCase()) categories += categoryMembers(first.text, ascii);
    else complements.push(categoryMembers(first.text, ascii));
  } while (!cursor.skip(']'));
  return { members, complements, categories, negated };
}
