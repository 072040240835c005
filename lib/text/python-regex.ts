import { BoundedRegExp } from './regex/bounded.js';
import { Cursor } from './regex/cursor.js';
import { GROUP_NUMBER, OCTAL, readCodedCharacter, readPlainCharacter } from './regex/escapes.js';
import { HELPER_PREFIX, translateRegex } from './regex/translate.js';

const FLAG_NAMES = { ignorecase: 'i', multiline: 'm', dotall: 's', verbose: 'x', ascii: 'a', unicode: 'u' };

/** The letter for one of Python's flags, written long or short and in any case. */
export function regexFlag(name: string): string | undefined {
  return Object.entries(FLAG_NAMES).find((spellings) => spellings.includes(name.toLowerCase()))?.[1];
}

/**
 * Compiles a regular expression in Python's syntax; unknown flags are ignored. The result keeps no state, so `test` acts as
 * `re.search`. Read its groups by name (`$1`, `$2`... where Python has none), as the numbers may differ.
 */
export function compileRegex(source: string, flags: readonly string[] = []): RegExp {
  return new BoundedRegExp(translateRegex(source, new Set(flags.flatMap((name) => regexFlag(name) ?? []))));
}

type TemplatePart = string | ((match: RegExpExecArray) => string);

/** In Python's order, so that group n is at n - 1. */
export function groupNames(regex: RegExp): string[] {
  const { groups = {} } = new RegExp(`|${regex.source}`, regex.flags).exec('') ?? {};
  return Object.keys(groups).filter((name) => !name.startsWith(HELPER_PREFIX));
}

function readTemplatePart(cursor: Cursor, names: readonly string[]): TemplatePart {
  if (!cursor.skip('\\')) return cursor.take(/[^\\]+/y)?.[0] ?? '';
  if (cursor.skip('\\')) return '\\';
  const coded = readCodedCharacter(cursor, OCTAL);
  if (coded !== undefined) return coded;
  const reference = cursor.skip('g<') ? cursor.until('>', "a group's name") : cursor.take(GROUP_NUMBER)?.[0];
  if (reference === undefined) return `\\${readPlainCharacter(cursor)}`;
  if (/^0+$/.test(reference)) return (match) => match[0];
  const name = /^\d+$/.test(reference) ? names[Number(reference) - 1] : names.find((known) => known === reference);
  if (name === undefined || reference.startsWith('$')) cursor.fail(`the expression has no group ${reference}`);
  return (match) => match.groups?.[name] ?? '';
}

/**
 * After an empty match Python tries for a longer one at the same place, where JavaScript moves on.
 * This is the expression for that second try: what is left of the text must have changed.
 */
function mustAdvance({ source, flags }: RegExp): RegExp {
  const rest = `${HELPER_PREFIX}rest`;
  return new BoundedRegExp(`(?=(?<${rest}>[^]*))(?:${source})(?!\\k<${rest}>)`, `${flags}y`);
}

/** `substitute` for many texts: the replacement is checked and parsed once. */
export function compileSubstitution(regex: RegExp, replacement: string, count = 0): (text: string) => string {
  const cursor = new Cursor(replacement, 'replacement');
  const names = groupNames(regex);
  const template: TemplatePart[] = [];
  while (cursor.peek() !== '') template.push(readTemplatePart(cursor, names));
  const search = new BoundedRegExp(regex.source, `${regex.flags}g`);
  const retry = mustAdvance(regex);

  const find = (text: string, from: number, followsEmpty: boolean): RegExpExecArray | null => {
    retry.lastIndex = from;
    const longer = followsEmpty ? retry.exec(text) : null;
    const skipped = (text.codePointAt(from) ?? 0) > 0xffff ? 2 : 1;
    search.lastIndex = followsEmpty ? from + skipped : from;
    return longer ?? search.exec(text);
  };

  return (text) => {
    let [result, end, followsEmpty] = ['', 0, false];
    for (let left = count || Infinity; left > 0; left--) {
      const match = find(text, end, followsEmpty);
      if (!match) break;
      result += text.slice(end, match.index);
      for (const part of template) result += typeof part === 'string' ? part : part(match);
      end = match.index + match[0].length;
      followsEmpty = match[0] === '';
    }
    return result + text.slice(end);
  };
}

/** Python's `re.sub`, for a result of `compileRegex`. A `count` of 0 replaces every match, and a negative one none. */
export function substitute(regex: RegExp, replacement: string, text: string, count = 0): string {
  return compileSubstitution(regex, replacement, count)(text);
}
