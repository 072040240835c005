import { balanced, GREY_METHOD_NAMES, greyed, HUE_RANGES, hueSaturated, TONAL_RANGES } from '../colour/effects.js';
import { brightnessContrast, splineCurve, toned } from '../colour/tone-curves.js';
import { matteOf } from '../filters/alpha.js';
import { laidOn } from '../filters/blending.js';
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

// GIMP's own filters, with the names, ranges and defaults of their properties. Choices are in the order of its numbers.

const TRC = {
  type: 'choice',
  values: ['linear', 'non-linear', 'perceptual'],
  default: 'non-linear',
  summary: 'Whether it works on linear light',
} as const;

export const gimpFilterBrightnessContrast = defineFilter({
  name: 'gimp:brightness-contrast',
  summary: "GIMP's Brightness-Contrast filter",
  options: {
    brightness: { ...SIGNED, summary: 'From darkest to lightest' },
    contrast: { ...SIGNED, summary: 'From flat grey to the most contrast' },
  },
  effect: ({ brightness, contrast }) => brightnessContrast(brightness, contrast),
});

export const gimpFilterLevels = defineFilter({
  name: 'gimp:levels',
  summary: "GIMP's Levels filter",
  options: { ...LEVELS_OPTIONS, trc: TRC },
  effect: (options) => gimpLevelsOf(options, options.trc === 'linear'),
});

export const gimpFilterCurves = defineFilter({
  name: 'gimp:curves',
  summary: "GIMP's Curves filter",
  options: {
    channel: CHANNEL,
    curve: { type: 'list', of: UNIT, default: [0, 0, 1, 1], summary: 'Input and output of each point in turn' },
    trc: TRC,
  },
  effect: ({ channel, curve, trc }) => toned({ [channel]: splineCurve(curve) }, trc === 'linear'),
});

export const gimpFilterColorBalance = defineFilter({
  name: 'gimp:color-balance',
  summary: "GIMP's Color Balance filter",
  options: {
    range: { type: 'choice', values: TONAL_RANGES, default: 'midtones', summary: 'The tones that change' },
    'cyan-red': { ...SIGNED, summary: 'From cyan to red' },
    'magenta-green': { ...SIGNED, summary: 'From magenta to green' },
    'yellow-blue': { ...SIGNED, summary: 'From yellow to blue' },
    'preserve-luminosity': { type: 'boolean', default: true, summary: "Keeps each pixel's lightness" },
  },
  effect: ({ range, 'cyan-red': red, 'magenta-green': green, 'yellow-blue': blue, 'preserve-luminosity': keeps }) =>
    balanced((each) => each === range && [red, green, blue], keeps),
});

export const gimpFilterHueSaturation = defineFilter({
  name: 'gimp:hue-saturation',
  summary: "GIMP's Hue-Saturation filter",
  options: {
    range: { type: 'choice', values: HUE_RANGES, default: 'all', summary: 'The colours that change' },
    hue: { ...SIGNED, summary: 'Half turns around the colour wheel' },
    saturation: { ...SIGNED, summary: 'From grey to twice as saturated' },
    lightness: { ...SIGNED, summary: 'From halfway to black to halfway to white' },
    overlap: { ...UNIT, default: 0, summary: 'How far the range fades into its neighbours' },
  },
  effect: ({ range, hue, saturation, lightness, overlap }) =>
    hueSaturated((each) => each === range && [hue, saturation, lightness], overlap),
});

export const gimpFilterColorize = defineFilter({
  name: 'gimp:colorize',
  summary: "GIMP's Colorize filter",
  options: {
    hue: { ...UNIT, default: 0.5, summary: 'Turns from red' },
    saturation: { ...UNIT, default: 0.5, summary: 'From grey to pure' },
    lightness: { ...SIGNED, summary: 'From black to white' },
  },
  effect: ({ hue, saturation, lightness }) => inPlace('colorize', { hsl: [hue, saturation, lightness] }),
});

export const gimpFilterDesaturate = defineFilter({
  name: 'gimp:desaturate',
  summary: "GIMP's Desaturate filter",
  options: {
    mode: { type: 'choice', values: GREY_METHOD_NAMES, default: 'luminance', summary: 'How a colour gives its grey' },
  },
  effect: ({ mode }) => greyed(mode),
});

export const gimpFilterPosterize = defineFilter({
  name: 'gimp:posterize',
  summary: "GIMP's Posterize filter",
  options: { levels: { type: 'integer', min: 2, max: 256, default: 3, summary: 'How many values each channel keeps' } },
  effect: ({ levels }) => gimpPosterized(levels),
});

export const gimpFilterThreshold = defineFilter({
  name: 'gimp:threshold',
  summary: "GIMP's Threshold filter",
  options: {
    channel: THRESHOLD_CHANNEL,
    low: { ...UNIT, default: 0.5, summary: 'The least that becomes white' },
    high: { ...UNIT, default: 1, summary: 'The most that does' },
  },
  effect: ({ channel, low, high }) => gimpThresholdOf(channel, low, high),
});

export const gimpThresholdAlpha = defineFilter({
  name: 'gimp:threshold-alpha',
  summary: 'Makes each pixel opaque or transparent',
  options: { value: { ...UNIT, default: 0.5, summary: 'The most alpha that becomes transparent' } },
  effect: ({ value }) => toned({ alpha: (alpha) => Number(alpha > value) }),
});

export const gimpSemiFlatten = defineFilter({
  name: 'gimp:semi-flatten',
  summary: 'Lays what is partly transparent on a colour, and leaves what is wholly so',
  options: { color: { type: 'color', default: 'white', summary: 'What the soft edges will be seen on' } },
  effect({ color }) {
    const ground = matteOf(color);
    return (placed) => laidOn(ground(placed), placed, 'normal', 1, placed);
  },
});
