import { captureTime, metadataNameOf, metadataValue } from '../naming/metadata.js';
import { defineConstraint } from './constraint.js';
import { TEXT_MODES, textMatcher } from './matching-text.js';

// A folder has no metadata, and a file without a header should reach its error: both pass.

const folded = (text: string): string => text.normalize().toLowerCase();

export const rating = defineConstraint({
  name: 'rating',
  summary: 'Chooses by stars; a picture without a rating has 0, and a rejected one -1',
  options: {
    min: { type: 'integer', min: -1, max: 5, default: -1, summary: 'The fewest' },
    max: { type: 'integer', min: -1, max: 5, default: 5, summary: 'The most' },
  },
  needsMetadata: true,
  test({ header }, { min, max }) {
    const stars = header?.metadata?.rating ?? 0;
    return !header || (stars >= min && stars <= max);
  },
});

export const keyword = defineConstraint({
  name: 'keyword',
  summary: 'Chooses by keywords, in upper or lower case',
  options: {
    is: { type: 'list', of: { type: 'string' }, required: true, summary: 'A picture passes with any of these' },
    all: { type: 'boolean', default: false, summary: 'It needs all of them' },
  },
  needsMetadata: true,
  test({ header }, { is, all }) {
    const own = new Set(header?.metadata?.keywords?.map(folded));
    return !header || is[all ? 'every' : 'some']((wanted) => own.has(folded(wanted)));
  },
});

function checkedPeriod(written = ''): string {
  if (/^(\d{4}(-\d\d(-\d\d([T ]\d\d:\d\d(:\d\d)?)?)?)?)?$/.test(written)) return written.replace(' ', 'T');
  throw new Error(`"${written}" is not a date such as 2024, 2024-07, 2024-07-14 or 2024-07-14T09:05`);
}

export const dateTaken = defineConstraint({
  name: 'date-taken',
  summary: "Chooses by the time on the camera's clock; a picture without one does not pass",
  options: {
    from: { type: 'string', summary: 'The first year, month, day or minute, such as 2024-07' },
    to: { type: 'string', summary: 'The last, which counts whole' },
  },
  needsMetadata: true,
  prepare: ({ from, to }) => ({ from: checkedPeriod(from), to: checkedPeriod(to) }),
  test({ header }, { from, to }) {
    const taken = captureTime(header?.metadata)?.clock.toISOString();
    return !header || (taken !== undefined && taken >= from && taken.slice(0, to.length) <= to);
  },
});

export const metadata = defineConstraint({
  name: 'metadata',
  summary: 'Chooses by any field or tag',
  options: {
    tag: { type: 'string', required: true, summary: 'Such as copyright, LensModel, GPSLatitude or xmp:Label' },
    text: { type: 'string', summary: 'What it is compared with; without this, a picture passes if it has the tag' },
    mode: { type: 'choice', values: TEXT_MODES, default: 'contains', summary: 'How the text is compared' },
    ignoreCase: { type: 'boolean', default: false, summary: 'Takes upper and lower case as equal' },
  },
  needsMetadata: true,
  prepare: ({ tag, text = '', mode, ignoreCase }) => ({
    name: metadataNameOf(tag),
    ...textMatcher(mode, text, ignoreCase),
  }),
  test({ header }, { name, matches, isNegated }) {
    const values = [metadataValue(header?.metadata, name) ?? []].flat();
    return !header || values.some((value) => matches(String(value))) !== isNegated;
  },
});
