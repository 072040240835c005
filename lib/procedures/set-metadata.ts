import type { MetadataEdit } from '../engine/metadata.js';
import { METADATA_FIELDS, metadataNameOf, parseTime } from '../naming/metadata.js';
import type { Pattern } from '../naming/pattern.js';
import { defineProcedure } from './procedure.js';

interface Change {
  readonly name: string;
  readonly patterns: readonly Pattern[];
  readonly adds: boolean;
}

const ISO_DATE = /^\d{4}[-:]\d\d[-:]\d\d(?:[T ]\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:\d\d)?)?$/;

/** What a field's values must be like, and the form in which they are stored. */
const FORMS: Readonly<Record<string, (value: string) => string>> = {
  rating(value) {
    if (/^(-1|[0-5])$/.test(value)) return value;
    throw new Error(`the rating "${value}" is not a whole number from -1 to 5`);
  },
  date(value) {
    if (ISO_DATE.test(value) && parseTime(value)) return value.replace(/^(.{4}).(..)./, '$1-$2-').replace(' ', 'T');
    throw new Error(`"${value}" is not a date such as 2024-07-14 or 2024-07-14T09:05:30+02:00`);
  },
};

/** One text may list several, as on the command line. A comma inside a field's brackets parts nothing. */
function listed(patterns: readonly string[]): string[] {
  if (patterns.length !== 1) return [...patterns];
  const parts = [''];
  let depth = 0;
  for (const letter of patterns[0] as string) {
    depth = Math.max(0, depth + Number(letter === '[') - Number(letter === ']'));
    if (letter === ',' && depth === 0) parts.push('');
    else parts[parts.length - 1] += letter;
  }
  return parts;
}

/** `{ Name: value }`, `Name=value`, or a list of either. */
function assignmentsIn(written: unknown): [string, string[]][] {
  if (written === undefined) return [];
  if (Array.isArray(written)) return written.flatMap(assignmentsIn);
  const [, name, value] = (typeof written === 'string' && /^([^=]+)=(.*)$/s.exec(written)) || [];
  if (name !== undefined) return [[name, [value as string]]];
  const entries = typeof written === 'object' && written !== null ? Object.entries(written) : [];
  const isPlain = (each: unknown): boolean => typeof each === 'string' || typeof each === 'number';
  if (entries.length === 0 || !entries.every(([, values]) => [values].flat().every(isPlain))) {
    throw new Error('set takes names with their values, such as { LensModel: Helios 44 } or LensModel=Helios 44');
  }
  return entries.map(([key, values]) => [key, [values].flat().map(String)]);
}

/** A position lies in too many places, a motion photo's video among them, for single tags to remove it. */
function tagNamed(written: string): string {
  if (!/^(location$|gps)/i.test(written)) return metadataNameOf(written);
  throw new Error(`${written} cannot be changed here; \`metadata: no-location\` removes the position from every place`);
}

const text = (summary: string) => ({ type: 'pattern', summary }) as const;
const texts = (summary: string) => ({ type: 'list', of: { type: 'pattern' }, summary }) as const;

export const setMetadata = defineProcedure({
  name: 'set-metadata',
  summary: 'Sets and removes metadata; values are patterns, and a JPEG is not compressed again',
  options: {
    title: text('A short name for the picture'),
    description: text('Its caption'),
    creator: texts('Who made it'),
    copyright: text('The copyright notice'),
    credit: text('The credit line'),
    keywords: texts('Replace those that it has'),
    addKeywords: texts('Join those that it has'),
    rating: text('From 1 to 5 stars; 0 for none, -1 for rejected'),
    date: text('When it was taken, such as 2024-07-14T09:05:30+02:00'),
    set: { type: 'any', summary: 'Other tags by name, such as LensModel, xmp:Label, iptc:City or text:Comment' },
    remove: {
      type: 'list',
      of: { type: 'string' },
      summary: 'Fields and tags to remove, or all of a prefix, as in crs:*',
    },
  },
  wholeImage: true,
  prepare(options, setup): Change[] {
    const change = (name: string, written: readonly string[], adds = false): Change => {
      const values = (name === 'keywords' ? listed(written) : written).filter((value) => value.trim() !== '');
      for (const value of values) if (!value.includes('[')) FORMS[name]?.(value.trim());
      return { name, patterns: values.map((value) => setup.pattern(value)), adds };
    };
    const changes = [
      ...(options.remove ?? []).map((name) => change(tagNamed(name), [])),
      ...METADATA_FIELDS.flatMap((name) => (options[name] === undefined ? [] : [change(name, [options[name]].flat())])),
      ...(options.addKeywords ? [change('keywords', options.addKeywords, true)] : []),
      ...assignmentsIn(options.set).map(([name, values]) => change(tagNamed(name), values)),
    ];
    if (changes.length === 0) throw new Error('there is nothing to set or remove; give a copyright, say');
    return changes;
  },
  async apply({ document, render }, changes) {
    const edits: MetadataEdit[] = [...(document.metadataEdits ?? [])];
    for (const { name, patterns, adds } of changes) {
      const values: string[] = [];
      for (const pattern of patterns) {
        const value = (await render(pattern)).replaceAll('\0', '').trim();
        if (value !== '') values.push(FORMS[name]?.(value) ?? value);
      }
      // A pattern that gives nothing for this item, such as an empty cell, leaves what the file has.
      if (values.length > 0 || patterns.length === 0) edits.push({ name, values, ...(adds && { adds }) });
    }
    if (edits.length > 0) document.metadataEdits = edits;
  },
});
