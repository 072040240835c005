import { describe, expect, it } from 'vitest';
import { compileRegex, substitute } from '../../lib/text/python-regex.js';
import { seeded } from '../support/seeded.js';
import { randomText } from './random-text.js';

// The last column is what re.sub gives in Python 3.11.
const SUBSTITUTIONS = [
  ['\\w+', '', '<\\g<0>>', 'Černá ٣_x 日本', '<Černá> <٣_x> <日本>'],
  ['\\w+', 'a', '<\\g<0>>', 'Černá', 'Č<ern>á'],
  ['\\d', '', '<\\g<0>>', '1٣²', '<1><٣>²'],
  ['\\s', '', '<\\g<0>>', 'a\xa0b\u001cc\x85d', 'a<\xa0>b<\u001c>c<\x85>d'],
  ['\\b', '', '<\\g<0>>', 'žába je', '<>žába<> <>je<>'],
  ['\\B', '', '<\\g<0>>', 'až 😀', 'a<>ž <>😀<>'],
  ['[^\\W\\d]+', '', '<\\g<0>>', 'é1b_', '<é>1<b_>'],
  ['[\\W_]+', '', '<\\g<0>>', 'a_-é', 'a<_->é'],
  ['[\\S\\D]', '', '<\\g<0>>', '1 ', '<1>< >'],
  ['.', '', '<\\g<0>>', 'a\r\n😀', '<a><\r>\n<😀>'],
  ['.', 's', '<\\g<0>>', 'a\n', '<a><\n>'],
  ['$', '', '<\\g<0>>', 'a\nb\n', 'a\nb<>\n<>'],
  ['\\Z', '', '<\\g<0>>', 'a\n', 'a\n<>'],
  ['^|$', 'm', '<\\g<0>>', 'a\rb\nc', '<>a\rb<>\n<>c<>'],
  ['\\Aa', 'm', '<\\g<0>>', 'a\na', '<a>\na'],
  ['x*', '', '-', 'axb', '-a--b-'],
  ['x*?', '', '-', 'axb', '-a---b-'],
  ['|a', '', '<\\g<0>>', 'a😀', '<><a><>😀<>'],
  ['(?!\\w)(?!\\W)', '', '<\\g<0>>', '😀😀', '😀😀<>'],
  ['[]a-]', '', '<\\g<0>>', ']-ab', '<]><-><a>b'],
  ['a{,2}', '', '<\\g<0>>', 'aaa', '<aa><a><>'],
  ['a{x}{', '', '<\\g<0>>', 'a{x}{', '<a{x}{>'],
  ['\\-\\_\\ \\é', '', '<\\g<0>>', '-_ é', '<-_ é>'],
  ['\\141\\x62\\u0063\\U0001F600', '', '<\\g<0>>', 'abc😀', '<abc😀>'],
  ['(?i)é', '', '<\\g<0>>', 'éÉ', '<é><É>'],
  ['i', 'i', '<\\g<0>>', 'iIİı', '<i><I><İ><ı>'],
  ['[ké]', 'ia', '<\\g<0>>', 'KÉ\u212a', '<K>É\u212a'],
  ['a(?i:b)c', '', '<\\g<0>>', 'aBc ABc', '<aBc> ABc'],
  ['a(?-i:b)[c-é]', 'i', '<\\g<0>>', 'AbÉ ABc', '<AbÉ> ABc'],
  ['(?a:\\w)\\w', '', '<\\g<0>>', 'éa aé', 'éa <aé>'],
  ['a b # note\n [ #]', 'x', '<\\g<0>>', 'ab ab#', '<ab ><ab#>'],
  ['a(?#note)+', '', '<\\g<0>>', 'aa', '<aa>'],
  ['a++a', '', '<\\g<0>>', 'aaa', 'aaa'],
  ['(?>a+)(b)', '', '\\1', 'aab', 'b'],
  ['(?P<n>\\w)(?P=n)', '', '\\g<n>\\1', 'book', 'book'],
  ['(a)\\1', 'i', '<\\g<0>>', 'aA', '<aA>'],
  ['(?:(a)|b)\\1', '', '<\\g<0>>', 'aa b', '<aa> b'],
  ['(<)?\\w(?(1)>|!)', '', '<\\g<0>>', '<a> b! c', '<<a>> <b!> c'],
  ['(?<=_)0+', '', '', 'a_007', 'a_7'],
  ['(a)|(b)', '', '[\\1\\2]', 'ab', '[a][b]'],
  ['(a)', '', '\\g<1>0', 'a', 'a0'],
  ['a', '', '$1$&\\\\\\-\\n\\101', 'a', '$1$&\\\\-\nA'],
];

// Python refuses each of these too.
const MISTAKES = [
  ['(a', 'never closed'],
  ['a)', 'closes nothing'],
  ['[a', 'never closed'],
  ['*.png', 'nothing to repeat'],
  ['a**', 'nothing to repeat'],
  ['^*', 'nothing to repeat'],
  ['a{3,1}', 'least count'],
  ['[z-a]', 'range'],
  ['[\\w-a]', 'range'],
  ['(?<n>a)', '(?P<name>...)'],
  ['\\p{L}', 'no escape'],
  ['a\\', 'ends with a backslash'],
  ['\\x4', 'hexadecimal'],
  ['(a)\\2', 'group 2'],
  ['(a\\1)', 'group 1'],
  ['(?P<a>.)(?P<a>.)', 'two groups'],
  ['(?P<1>a)', 'cannot name'],
  ['(?<=a+)b', 'fixed number'],
  ['a(?i)', 'must come first'],
  ['(?au)a', 'exclude each other'],
  ['\\400', 'octal'],
];

const refusal = (cause) =>
  expect.objectContaining({ code: 'invalid-argument', message: expect.stringContaining(cause) });

describe('compileRegex', () => {
  it.each(MISTAKES)('refuses %j', (source, cause) => {
    expect(() => compileRegex(source)).toThrow(refusal(cause));
  });

  it.each([
    ['\\N{DASH}', 'not supported'],
    ['(a*)(?(1)b)', 'not supported'],
    ['(a)(?i:\\1)', 'whole expression'],
    ['('.repeat(5000), 'nests'],
  ])('refuses what it cannot translate (%#)', (source, cause) => {
    expect(() => compileRegex(source)).toThrow(refusal(cause));
  });

  it('keeps no state between tests, and takes long flags in any case', () => {
    const regex = compileRegex('^img', ['IgnoreCase', 'shiny']);
    expect(['IMG_1', 'IMG_2', 'x'].map((text) => regex.test(text))).toEqual([true, true, false]);
  });

  it('either refuses random text or leaves a text whole when each match replaces itself', () => {
    const random = seeded(1);
    let compiled = 0;
    for (let round = 0; round < 3000; round++) {
      let regex: RegExp;
      try {
        regex = compileRegex(randomText(random, [...'()[]{}?*+|\\^$-,.ab1😀', '(?!', '(?<=', '\\W'], 7));
      } catch (error) {
        expect(error).toEqual(refusal('bad regular expression'));
        continue;
      }
      compiled++;
      expect(substitute(regex, '\\g<0>', 'a😀b 1')).toBe('a😀b 1');
    }
    expect(compiled).toBeGreaterThan(500);
  });
});

describe('substitute', () => {
  it.each(SUBSTITUTIONS)('replaces %j (flags %j) by %j in %j', (source, flags, replacement, text, expected) => {
    expect(substitute(compileRegex(source, [...flags]), replacement, text)).toBe(expected);
  });

  it('replaces all matches for a count of 0 and none for a negative one', () => {
    expect([0, 2, -1].map((count) => substitute(compileRegex('a'), 'b', 'aaa', count))).toEqual(['bbb', 'bba', 'aaa']);
  });

  it.each([
    ['\\2', 'no group 2'],
    ['\\g<x>', 'no group x'],
    ['\\q', 'no escape'],
    ['\\g<1', 'lacks its ">"'],
  ])('refuses %j even when nothing matches', (replacement, cause) => {
    expect(() => substitute(compileRegex('(a)'), replacement, '')).toThrow(refusal(cause));
  });
});
