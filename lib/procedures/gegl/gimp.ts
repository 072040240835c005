import {
  balanced,
  GREY_METHOD_NAMES,
  greyed,
  HUE_RANGES,
  hueSaturated,
  TONAL_RANGES,
  WHITE_BALANCE_TAIL,
} from '../colour/effects.js';
import { brightnessContrast, inverted, splineCurve, toned } from '../colour/tone-curves.js';
import { defineFilter, inPlace } from '../filters/filter.js';
import {
  CHANNEL,
  gimpLevelsOf,
  gimpPosterized,
  gimpThresholdOf,
  LEVELS_OPTIONS,
  SIGNED,
  THRESHOLD_CHANNEL,
  UNIT,
} from './gimp-tones.js';

// The colour procedures of GIMP's procedure database, with its names, arguments and ranges.

const PERCENT = { type: 'number', min: -100, max: 100, default: 0 } as const;

export const gimpBrightnessContrast = defineFilter({
  name: 'gimp-drawable-brightness-contrast',
  summary: "GIMP's Brightness-Contrast",
  options: {
    brightness: { ...SIGNED, summary: 'From darkest to lightest' },
    contrast: { ...SIGNED, summary: 'From flat grey to the most contrast' },
  },
  effect: ({ brightness, contrast }) => brightnessContrast(brightness, contrast),
});

export const gimpLevels = defineFilter({
  name: 'gimp-drawable-levels',
  summary: "GIMP's Levels",
  options: LEVELS_OPTIONS,
  effect: (options) => gimpLevelsOf(options, false),
});

export const gimpCurvesSpline = defineFilter({
  name: 'gimp-drawable-curves-spline',
  summary: "GIMP's Curves",
  options: {
    channel: CHANNEL,
    points: { type: 'list', of: UNIT, required: true, summary: 'Input and output of each point in turn' },
  },
  effect: ({ channel, points }) => toned({ [channel]: splineCurve(points) }),
});

export const gimpColorBalance = defineFilter({
  name: 'gimp-drawable-color-balance',
  summary: "GIMP's Color Balance",
  options: {
    'transfer-mode': { type: 'choice', values: TONAL_RANGES, default: 'shadows', summary: 'The tones that change' },
    'preserve-lum': { type: 'boolean', default: false, summary: "Keeps each pixel's lightness" },
    'cyan-red': { ...PERCENT, summary: 'From cyan to red' },
    'magenta-green': { ...PERCENT, summary: 'From magenta to green' },
    'yellow-blue': { ...PERCENT, summary: 'From yellow to blue' },
  },
  effect: ({
    'transfer-mode': range,
    'preserve-lum': preserves,
    'cyan-red': red,
    'magenta-green': green,
    'yellow-blue': blue,
  }) => balanced((each) => each === range && [red / 100, green / 100, blue / 100], preserves),
});

export const gimpHueSaturation = defineFilter({
  name: 'gimp-drawable-hue-saturation',
  summary: "GIMP's Hue-Saturation",
  options: {
    'hue-range': { type: 'choice', values: HUE_RANGES, default: 'all', summary: 'The colours that change' },
    'hue-offset': { ...PERCENT, min: -180, max: 180, summary: 'Degrees around the colour wheel' },
    lightness: { ...PERCENT, summary: 'From halfway to black to halfway to white' },
    saturation: { ...PERCENT, summary: 'From grey to twice as saturated' },
    overlap: { ...PERCENT, min: 0, summary: 'How far the range fades into its neighbours' },
  },
  effect: ({ 'hue-range': range, 'hue-offset': hue, lightness, saturation, overlap }) =>
    hueSaturated((each) => each === range && [hue / 180, saturation / 100, lightness / 100], overlap / 100),
});

export const gimpColorizeHsl = defineFilter({
  name: 'gimp-drawable-colorize-hsl',
  summary: "GIMP's Colorize: tints the picture in one hue",
  options: {
    hue: { ...PERCENT, min: 0, max: 360, summary: 'Degrees from red' },
    saturation: { ...PERCENT, min: 0, summary: 'From grey to pure' },
    lightness: { ...PERCENT, summary: 'From black to white' },
  },
  effect: ({ hue, saturation, lightness }) =>
    inPlace('colorize', { hsl: [hue / 360, saturation / 100, lightness / 100] }),
});

export const gimpDesaturate = defineFilter({
  name: 'gimp-drawable-desaturate',
  summary: "GIMP's Desaturate: turns the picture grey",
  options: {
    'desaturate-mode': {
      type: 'choice',
      values: GREY_METHOD_NAMES,
      default: 'lightness',
      summary: 'How a colour gives its grey',
    },
  },
  effect: ({ 'desaturate-mode': method }) => greyed(method),
});

export const gimpInvert = defineFilter({
  name: 'gimp-drawable-invert',
  summary: "GIMP's Invert: makes a negative",
  options: { linear: { type: 'boolean', default: false, summary: 'Works on linear light' } },
  effect: ({ linear }) => inverted(linear),
});

export const gimpPosterize = defineFilter({
  name: 'gimp-drawable-posterize',
  summary: "GIMP's Posterize: leaves each channel only a few values",
  options: { levels: { type: 'integer', min: 2, max: 256, default: 2, summary: 'How many' } },
  effect: ({ levels }) => gimpPosterized(levels),
});

export const gimpThreshold = defineFilter({
  name: 'gimp-drawable-threshold',
  summary: "GIMP's Threshold: makes each pixel black or white",
  options: {
    channel: THRESHOLD_CHANNEL,
    'low-threshold': { ...UNIT, default: 0.5, summary: 'The least that becomes white' },
    'high-threshold': { ...UNIT, default: 1, summary: 'The most that does' },
  },
  effect: ({ channel, 'low-threshold': low, 'high-threshold': high }) => gimpThresholdOf(channel, low, high),
});

export const gimpEqualize = defineFilter({
  name: 'gimp-drawable-equalize',
  summary: "GIMP's Equalize",
  options: { 'mask-only': { type: 'boolean', default: false, summary: 'Accepted; a batch has no selection' } },
  effect: () => inPlace('equalize', {}),
});

export const gimpLevelsStretch = defineFilter({
  name: 'gimp-drawable-levels-stretch',
  summary: "GIMP's White Balance",
  effect: () => inPlace('white-balance', { tail: WHITE_BALANCE_TAIL }),
});
