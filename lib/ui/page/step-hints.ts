import type { OptionSpecs } from '../../options/spec.js';
import type { Step } from '../protocol.js';

// What a newcomer needs to be told of the commonest steps, beyond their declarations.

interface Hints {
  /** What people look for it under. */
  readonly words?: string;
  /** The options that show at once. */
  readonly main?: readonly string[];
  /** Options that take any value, but are best typed as several texts; with the help for that. */
  readonly texts?: Readonly<Record<string, string>>;
  /** How a new one starts, where that is not the recipe's default. */
  readonly start?: Omit<Step, 'type'>;
}

export const HINTS: Readonly<Record<string, Hints>> = {
  scale: {
    words: 'resize shrink thumbnail smaller larger reduce enlarge downscale upscale resample size fit',
    main: ['width', 'height', 'mode', 'enlarge'],
    start: { enlarge: false },
  },
  'insert-foreground': {
    words: 'logo watermark overlay stamp',
    main: ['file', 'anchor', 'size', 'margin', 'opacity'],
  },
  'insert-background': { words: 'backdrop underlay', main: ['file', 'anchor', 'size'] },
  'insert-text': {
    words: 'watermark caption label copyright title',
    main: ['text', 'size', 'color', 'anchor', 'opacity'],
  },
  'set-metadata': {
    words: 'exif xmp iptc tags author copyright keywords strip gps location',
    main: ['title', 'creator', 'copyright', 'keywords', 'set', 'remove'],
    texts: { set: 'Other tags, one in each field, such as LensModel=Helios 44 or iptc:City=Oslo' },
  },
  'resize-canvas': { words: 'pad extend border margin' },
  crop: { words: 'cut trim' },
  rotate: { words: 'turn' },
};

export function specsFor(step: Step, declared: OptionSpecs): OptionSpecs {
  const specs = { ...declared };
  for (const [name, summary] of Object.entries(HINTS[step.type]?.texts ?? {})) {
    const areTexts = [step[name] ?? []].flat().every((value) => typeof value === 'string');
    if (areTexts) specs[name] = { type: 'list', of: { type: 'pattern' }, summary };
  }
  return specs;
}

/** How well a step answers a search, from 0 for the best. Nothing if it does not. */
export function rankOf(
  { name, summary }: { name: string; summary: string },
  words: readonly string[],
): number | undefined {
  const known = HINTS[name]?.words?.split(' ') ?? [];
  const isKnownAs = (word: string): boolean => known.some((each) => each.startsWith(word));
  const text = `${name} ${summary}`.toLowerCase();
  if (!words.every((word) => text.includes(word) || isKnownAs(word))) return undefined;
  const ranks = [
    name === words.join('-'),
    words.every((word) => known.includes(word)),
    name.startsWith(words.join('-')),
    words.every((word) => name.includes(word) || isKnownAs(word)),
    true,
  ];
  // Our own come before those of other programs.
  return ranks.indexOf(true) + (/:|^gimp-|^plug-in-/.test(name) ? ranks.length : 0);
}
