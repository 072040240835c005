import type { Effect } from '../../document/filters.js';
import { inPlace } from '../filters/filter.js';

// The engine's operations on colour (native/ops/filters), as the procedures of every naming scheme share them.

export type Triple = readonly [number, number, number];

/** Of linear sRGB, adapted to D50 as in ICC profiles. */
export const LUMINANCE: Triple = [0.222488, 0.716904, 0.060608];

export const GREY_METHODS = {
  lightness: { weights: [0, 0, 0], extremes: [0.5, 0.5] },
  luma: { weights: LUMINANCE, extremes: [0, 0] },
  average: { weights: [1 / 3, 1 / 3, 1 / 3], extremes: [0, 0] },
  luminance: { weights: LUMINANCE, extremes: [0, 0], linear: true },
  value: { weights: [0, 0, 0], extremes: [0, 1] },
} as const;

/** In the order of GIMP's numbers for them. */
export const GREY_METHOD_NAMES = ['lightness', 'luma', 'average', 'luminance', 'value'] as const;
export const TONAL_RANGES = ['shadows', 'midtones', 'highlights'] as const;
export const HUE_RANGES = ['all', 'red', 'yellow', 'green', 'cyan', 'blue', 'magenta'] as const;

export const greyed = (method: keyof typeof GREY_METHODS): Effect => inPlace('grey', GREY_METHODS[method]);

export const mixedToGrey = (weights: readonly number[], linear: boolean): Effect =>
  inPlace('grey', { weights, extremes: [0, 0], linear });

/** Each row gives one new channel from the old red, green and blue. */
export const mixed = (matrix: readonly (readonly number[])[], linear: boolean): Effect =>
  inPlace('channel-matrix', { matrix, linear });

/** `shiftOf` gives a range's shifts towards red, green and blue, from -1 to 1. */
export function balanced(
  shiftOf: (range: (typeof TONAL_RANGES)[number]) => Triple | false,
  preserveLuminosity: boolean,
): Effect {
  return inPlace('color-balance', {
    shifts: TONAL_RANGES.map((range) => shiftOf(range) || [0, 0, 0]),
    preserveLuminosity,
  });
}

/** `changeOf` gives a range's hue (1 is half a turn), saturation and lightness, from -1 to 1. */
export function hueSaturated(
  changeOf: (range: (typeof HUE_RANGES)[number]) => Triple | false,
  overlap: number,
): Effect {
  return inPlace('hue-saturation', { ranges: HUE_RANGES.map((range) => changeOf(range) || [0, 0, 0]), overlap });
}

/** GIMP leaves out this share of the pixels at each end. */
export const WHITE_BALANCE_TAIL = 0.006;
