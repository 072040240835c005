import type { Size } from '../engine/header.js';
import { type Candidate, defineConstraint } from './constraint.js';

// A folder has no size, and a file without a header should reach its error: both pass.

const sizeOf = ({ layer, header }: Candidate): Size | undefined => layer ?? header;

function isWithin(
  value: number | undefined,
  { min, max }: { min: number | undefined; max: number | undefined },
): boolean {
  return value === undefined || (value >= (min ?? value) && value <= (max ?? value));
}

const PIXEL_RANGE = {
  min: { type: 'integer', min: 0, summary: 'The least, in pixels' },
  max: { type: 'integer', min: 0, summary: 'The most, in pixels' },
} as const;

export const width = defineConstraint({
  name: 'width',
  summary: 'Chooses by upright width',
  options: PIXEL_RANGE,
  needsHeader: true,
  test: (candidate, range) => isWithin(sizeOf(candidate)?.width, range),
});

export const height = defineConstraint({
  name: 'height',
  summary: 'Chooses by upright height',
  options: PIXEL_RANGE,
  needsHeader: true,
  test: (candidate, range) => isWithin(sizeOf(candidate)?.height, range),
});

export const orientation = defineConstraint({
  name: 'orientation',
  summary: 'Chooses by the shape of the upright picture',
  options: {
    is: {
      type: 'list',
      of: { type: 'choice', values: ['landscape', 'portrait', 'square'] },
      required: true,
      summary: 'The shapes that pass',
    },
  },
  needsHeader: true,
  test(candidate, { is }) {
    const size = sizeOf(candidate);
    return (
      !size || is.includes(size.width > size.height ? 'landscape' : size.width < size.height ? 'portrait' : 'square')
    );
  },
});

export const fileSize = defineConstraint({
  name: 'file-size',
  summary: "Chooses by the input file's size",
  options: {
    min: { type: 'byte-size', summary: 'The least' },
    max: { type: 'byte-size', summary: 'The most' },
  },
  needsHeader: true,
  test: ({ header }, range) => isWithin(header?.fileSize, range),
});
