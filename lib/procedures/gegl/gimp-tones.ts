import type { Effect } from '../../document/filters.js';
import type { ParsedOptions } from '../../options/spec.js';
import { greyed, mixedToGrey } from '../colour/effects.js';
import { CHANNELS, levelsCurve, stepped, thresholded, toned } from '../colour/tone-curves.js';
import { chain } from '../filters/filter.js';

// What GIMP's procedures (`gimp-drawable-levels`) share with its filters (`gimp:levels`).

export const UNIT = { type: 'number', min: 0, max: 1 } as const;
export const SIGNED = { type: 'number', min: -1, max: 1, default: 0 } as const;
export const CHANNEL = {
  type: 'choice',
  values: CHANNELS,
  default: 'value',
  summary: 'The channel to change',
} as const;
export const THRESHOLD_CHANNEL = {
  ...CHANNEL,
  values: ['value', 'red', 'green', 'blue'],
  summary: 'The channel that decides; value is the greatest',
} as const;

export const LEVELS_OPTIONS = {
  channel: CHANNEL,
  'low-input': { ...UNIT, default: 0, summary: 'The value that becomes the darkest' },
  'high-input': { ...UNIT, default: 1, summary: 'The value that becomes the lightest' },
  'clamp-input': { type: 'boolean', default: false, summary: 'Treats what lies beyond those as they are treated' },
  gamma: { type: 'number', min: 0.1, max: 10, default: 1, summary: 'Above 1 lightens the midtones' },
  'low-output': { ...UNIT, default: 0, summary: 'The darkest value of the result' },
  'high-output': { ...UNIT, default: 1, summary: 'The lightest value of the result' },
  'clamp-output': { type: 'boolean', default: false, summary: 'Accepted; results are always clipped' },
} as const;

export function gimpLevelsOf(options: ParsedOptions<typeof LEVELS_OPTIONS>, linear: boolean): Effect {
  const {
    'low-input': inputLow,
    'high-input': inputHigh,
    'low-output': outputLow,
    'high-output': outputHigh,
  } = options;
  const { channel, gamma, 'clamp-input': clampInput } = options;
  return toned({ [channel]: levelsCurve({ inputLow, inputHigh, gamma, outputLow, outputHigh, clampInput }) }, linear);
}

export const gimpPosterized = (levels: number): Effect =>
  toned({ value: stepped(levels - 1), alpha: stepped(levels - 1) });

export function gimpThresholdOf(channel: (typeof THRESHOLD_CHANNEL.values)[number], low: number, high: number): Effect {
  const weights = THRESHOLD_CHANNEL.values.slice(1).map((name) => Number(name === channel));
  return chain(channel === 'value' ? greyed('value') : mixedToGrey(weights, false), thresholded(low, high));
}
