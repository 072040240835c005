import { compileRegex } from '../text/python-regex.js';
import { defineConstraint } from './constraint.js';

const PLAIN_TESTS = {
  contains: (subject: string, text: string) => subject.includes(text),
  'starts-with': (subject: string, text: string) => subject.startsWith(text),
  'ends-with': (subject: string, text: string) => subject.endsWith(text),
  equals: (subject: string, text: string) => subject === text,
};
const OPPOSITES = {
  'does-not-contain': 'contains',
  'does-not-start-with': 'starts-with',
  'does-not-end-with': 'ends-with',
} as const;

function matcherFor(
  mode: keyof typeof PLAIN_TESTS | 'regex',
  text: string,
  ignoreCase: boolean,
): (subject: string) => boolean {
  // macOS stores "é" as two characters, and keyboards type it as one.
  if (mode === 'regex') {
    const regex = compileRegex(text.normalize(), ignoreCase ? ['i'] : []);
    return (subject) => regex.test(subject.normalize());
  }
  const folded = (value: string): string => (ignoreCase ? value.normalize().toLowerCase() : value.normalize());
  const wanted = folded(text);
  return (subject) => PLAIN_TESTS[mode](folded(subject), wanted);
}

export const TEXT_MODES = [
  'contains',
  'starts-with',
  'ends-with',
  'equals',
  'regex',
  'does-not-contain',
  'does-not-start-with',
  'does-not-end-with',
] as const;

/** For a mode that denies, `matches` tests for what it denies. */
export function textMatcher(
  mode: (typeof TEXT_MODES)[number],
  text: string,
  ignoreCase: boolean,
): { matches: (subject: string) => boolean; isNegated: boolean } {
  const opposite = OPPOSITES[mode as keyof typeof OPPOSITES] as keyof typeof PLAIN_TESTS | undefined;
  return {
    matches: matcherFor(opposite ?? (mode as keyof typeof PLAIN_TESTS), text, ignoreCase),
    isNegated: opposite !== undefined,
  };
}

export const matchingText = defineConstraint({
  name: 'matching-text',
  summary: 'Chooses by name or path',
  options: {
    text: { type: 'string', required: true, summary: "The text, or a regular expression in Python's syntax" },
    mode: {
      type: 'choice',
      values: TEXT_MODES,
      default: 'contains',
      summary: 'How the text is compared',
    },
    in: {
      type: 'choice',
      values: ['name', 'path', 'folder'],
      default: 'name',
      summary: 'The name with its extension, the path from the input folder on (with /), or that path without the name',
    },
    ignoreCase: { type: 'boolean', default: false, summary: 'Takes upper and lower case as equal' },
  },
  prepare({ text, mode, in: part, ignoreCase }) {
    const { matches, isNegated } = textMatcher(mode, text, ignoreCase);
    return { part, passes: (subject: string) => text === '' || matches(subject) !== isNegated };
  },
  test({ name, parents }, { part, passes }) {
    if (part === 'name') return passes(name);
    return passes([...parents.map((parent) => parent.name), ...(part === 'path' ? [name] : [])].join('/'));
  },
});
