import { greyed, LUMINANCE, mixed, mixedToGrey } from '../colour/effects.js';
import {
  type Curve,
  inverted,
  levelsCurve,
  linearBrightnessContrast,
  stepped,
  thresholded,
  toLinear,
  toned,
} from '../colour/tone-curves.js';
import { chain, defineFilter, inPlace } from '../filters/filter.js';

// GEGL's colour operations, under GEGL's names. Choices are in the order of GEGL's numbers for them.

const number = <const Default extends number>(value: Default, min: number, max: number, summary: string) =>
  ({ type: 'number', default: value, min, max, summary }) as const;

const PRESERVE = { type: 'boolean', default: false, summary: 'Scales the weights so that they add up to 1' } as const;
const IN_SRGB = { type: 'boolean', summary: 'Works on sRGB values rather than on linear light' } as const;

function normalised(weights: number[], isWanted: boolean): number[] {
  const sum = Math.abs(weights.reduce((a, b) => a + b));
  return isWanted && sum > 0 ? weights.map((weight) => weight / sum) : weights;
}

/** A matrix that is `share` of the way from changing nothing to `rows`. */
const towards = (rows: readonly (readonly number[])[], share: number): number[][] =>
  rows.map((row, y) => row.map((weight, x) => share * weight + (x === y ? 1 - share : 0)));

export const geglBrightnessContrast = defineFilter({
  name: 'gegl:brightness-contrast',
  summary: 'Changes brightness and contrast in linear light',
  options: {
    contrast: number(1, -5, 5, 'A factor around middle grey'),
    brightness: number(0, -3, 3, 'Added afterwards'),
  },
  effect: ({ brightness, contrast }) => linearBrightnessContrast(brightness, contrast),
});

export const geglExposure = defineFilter({
  name: 'gegl:exposure',
  summary: 'Changes the exposure by stops',
  options: {
    'black-level': number(0, -0.1, 0.1, 'The light that becomes black'),
    exposure: number(0, -100, 100, 'Stops; each doubles the light'),
  },
  effect: ({ 'black-level': black, exposure }) =>
    toned({ value: (value) => (value - black) / Math.max(2 ** -exposure - black, 1e-6) }, true),
});

export const geglLevels = defineFilter({
  name: 'gegl:levels',
  summary: 'Maps one range of linear light onto another',
  options: {
    'in-low': number(0, -1, 4, 'The input that becomes out-low'),
    'in-high': number(1, -1, 4, 'The input that becomes out-high'),
    'out-low': number(0, -1, 4, 'The dark end of the result'),
    'out-high': number(1, -1, 4, 'The light end of the result'),
  },
  effect: ({ 'in-low': inputLow, 'in-high': inputHigh, 'out-low': outputLow, 'out-high': outputHigh }) =>
    toned({ value: levelsCurve({ inputLow, inputHigh, outputLow, outputHigh, gamma: 1, clampInput: false }) }, true),
});

export const geglInvertGamma = defineFilter({
  name: 'gegl:invert-gamma',
  summary: 'Makes a negative of the sRGB values',
  effect: () => inverted(false),
});

export const geglInvertLinear = defineFilter({
  name: 'gegl:invert-linear',
  summary: 'Makes a negative in linear light',
  effect: () => inverted(true),
});

export const geglValueInvert = defineFilter({
  name: 'gegl:value-invert',
  summary: 'Inverts HSV value, and keeps hue and saturation',
  effect: () => inPlace('invert-value', {}),
});

export const geglGray = defineFilter({
  name: 'gegl:gray',
  summary: 'Turns the picture grey by its luminance',
  effect: () => greyed('luminance'),
});

export const geglSaturation = defineFilter({
  name: 'gegl:saturation',
  summary: 'Multiplies the saturation',
  options: {
    scale: number(1, 0, 10, 'The factor; 0 gives grey'),
    colorspace: { type: 'choice', values: ['Native', 'CIE-Lab'], default: 'Native', summary: 'Where it is multiplied' },
  },
  effect: ({ scale, colorspace }) =>
    colorspace === 'Native'
      ? mixed(towards([LUMINANCE, LUMINANCE, LUMINANCE], 1 - scale), true)
      : inPlace('shift-lch', { shift: [0, 0, 0], scale }),
});

export const geglHueChroma = defineFilter({
  name: 'gegl:hue-chroma',
  summary: 'Shifts CIE hue, chroma and lightness',
  options: {
    hue: number(0, -180, 180, 'Degrees around the colour wheel'),
    chroma: number(0, -100, 100, 'Added to chroma'),
    lightness: number(0, -100, 100, 'Added to lightness'),
  },
  effect: ({ hue, chroma, lightness }) => inPlace('shift-lch', { shift: [lightness, chroma, hue], scale: 1 }),
});

/** That of the sepia filter of CSS. */
const SEPIA = [
  [0.393, 0.769, 0.189],
  [0.349, 0.686, 0.168],
  [0.272, 0.534, 0.131],
];

export const geglSepia = defineFilter({
  name: 'gegl:sepia',
  summary: 'Gives a sepia tone',
  options: { scale: number(1, 0, 1, 'Its strength'), srgb: { ...IN_SRGB, default: true } },
  effect: ({ scale, srgb }) => mixed(towards(SEPIA, scale), !srgb),
});

export const geglMonoMixer = defineFilter({
  name: 'gegl:mono-mixer',
  summary: 'Turns the picture grey with a weight for each channel',
  options: {
    'preserve-luminosity': PRESERVE,
    red: number(0.333, -5, 5, 'The weight of red'),
    green: number(0.333, -5, 5, 'The weight of green'),
    blue: number(0.333, -5, 5, 'The weight of blue'),
  },
  effect: ({ red, green, blue, 'preserve-luminosity': preserves }) =>
    mixedToGrey(normalised([red, green, blue], preserves), true),
});

export const geglChannelMixer = defineFilter({
  name: 'gegl:channel-mixer',
  summary: 'Makes each channel from a mix of all three',
  options: {
    'preserve-luminosity': PRESERVE,
    'rr-gain': number(1, -2, 2, 'Red in the new red'),
    'rg-gain': number(0, -2, 2, 'Green in the new red'),
    'rb-gain': number(0, -2, 2, 'Blue in the new red'),
    'gr-gain': number(0, -2, 2, 'Red in the new green'),
    'gg-gain': number(1, -2, 2, 'Green in the new green'),
    'gb-gain': number(0, -2, 2, 'Blue in the new green'),
    'br-gain': number(0, -2, 2, 'Red in the new blue'),
    'bg-gain': number(0, -2, 2, 'Green in the new blue'),
    'bb-gain': number(1, -2, 2, 'Blue in the new blue'),
  },
  effect(options) {
    const letters = ['r', 'g', 'b'] as const;
    const rows = letters.map((to) => letters.map((from) => options[`${to}${from}-gain`]));
    return mixed(
      rows.map((row) => normalised(row, options['preserve-luminosity'])),
      true,
    );
  },
});

export const geglPosterize = defineFilter({
  name: 'gegl:posterize',
  summary: 'Leaves each channel only a few values',
  options: { levels: { type: 'integer', min: 1, max: 64, default: 8, summary: 'Steps from black to white' } },
  effect: ({ levels }) => toned({ value: stepped(levels) }),
});

export const geglThreshold = defineFilter({
  name: 'gegl:threshold',
  summary: 'Makes each pixel black or white by its luminance',
  options: {
    value: number(0.5, -200, 200, 'The least that becomes white'),
    high: number(1, -200, 200, 'The most that does'),
  },
  effect: ({ value, high }) => chain(greyed('luminance'), thresholded(value, high)),
});

export const geglOpacity = defineFilter({
  name: 'gegl:opacity',
  summary: 'Multiplies alpha',
  options: { value: number(1, -10, 10, 'The factor') },
  effect: ({ value }) => toned({ alpha: (alpha) => alpha * value }),
});

export const geglColorOverlay = defineFilter({
  name: 'gegl:color-overlay',
  summary: 'Paints a colour over the layer, and keeps its transparency',
  options: {
    value: { type: 'color', default: 'transparent', summary: 'The colour; its alpha is its strength' },
    srgb: { ...IN_SRGB, default: false },
  },
  effect({ value: [red, green, blue, alpha], srgb }) {
    const painted = (sample: number): Curve => {
      const paint = srgb ? sample / 255 : toLinear(sample / 255);
      return (old) => old + (paint - old) * (alpha / 255);
    };
    return toned({ red: painted(red), green: painted(green), blue: painted(blue) }, !srgb);
  },
});

export const geglColorToAlpha = defineFilter({
  name: 'gegl:color-to-alpha',
  summary: 'Makes a colour transparent, and what is mixed with it partly so',
  options: {
    color: { type: 'color', default: 'white', summary: 'The colour to remove' },
    'transparency-threshold': number(0, 0, 1, 'Colours this near to it become transparent too'),
    'opacity-threshold': number(1, 0, 1, 'Colours this far from it stay opaque'),
  },
  effect: ({ color, 'transparency-threshold': transparentBelow, 'opacity-threshold': opaqueAbove }) =>
    inPlace('color-to-alpha', { color, transparentBelow, opaqueAbove }),
});

export const geglStretchContrast = defineFilter({
  name: 'gegl:stretch-contrast',
  summary: 'Makes the darkest value black and the lightest white',
  options: {
    'keep-colors': { type: 'boolean', default: true, summary: 'Stretches all channels alike' },
    perceptual: { ...IN_SRGB, default: false },
  },
  effect: ({ 'keep-colors': keepColors, perceptual }) =>
    inPlace('stretch-contrast', { keepColors, linear: !perceptual }),
});

export const geglStretchContrastHsv = defineFilter({
  name: 'gegl:stretch-contrast-hsv',
  summary: 'Stretches saturation and value, and keeps hue',
  effect: () => inPlace('stretch-hsv', {}),
});

export const geglColorEnhance = defineFilter({
  name: 'gegl:color-enhance',
  summary: 'Stretches chroma, and keeps hue and lightness',
  effect: () => inPlace('stretch-chroma', {}),
});
