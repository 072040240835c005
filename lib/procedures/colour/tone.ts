import type { Effect } from '../../document/filters.js';
import { defineFilter, type EffectForItem, inPlace } from '../filters/filter.js';
import type { ProcedureSetup } from '../procedure.js';
import { WHITE_BALANCE_TAIL } from './effects.js';
import { effectOfPreset, type PresetKind } from './presets.js';
import {
  CHANNELS,
  brightnessContrast as gimpStyle,
  inverted,
  levelsCurve,
  linearBrightnessContrast,
  splineCurve,
  toned,
} from './tone-curves.js';

const LINEAR = {
  type: 'boolean',
  default: false,
  summary: 'Works on linear light rather than on sRGB values',
} as const;
const CHANNEL = {
  type: 'choice',
  values: CHANNELS,
  summary: 'The one channel to change; by default value, which is all colours',
} as const;
const LEVEL = { type: 'number', min: 0, max: 255 } as const;

/** A preset says everything, so no option of `direct` may stand beside it. */
async function presetOr(
  kind: PresetKind,
  preset: string | undefined,
  direct: Record<string, unknown>,
  setup: ProcedureSetup,
  otherwise: () => Effect,
): Promise<EffectForItem> {
  const extra = Object.keys(direct).find((name) => direct[name] !== undefined && direct[name] !== false);
  if (preset !== undefined && extra) throw new Error(`give preset or ${extra}, not both; a step may be repeated`);
  const effect = preset === undefined ? otherwise() : effectOfPreset(kind, preset, await setup.readFile(preset));
  return () => effect;
}

export const brightnessContrast = defineFilter({
  name: 'brightness-contrast',
  summary: 'Makes the picture lighter or darker, and its contrast higher or lower',
  options: {
    brightness: { type: 'number', min: -1, max: 1, default: 0, summary: 'From darkest to lightest' },
    contrast: { type: 'number', min: -1, max: 1, default: 0, summary: 'From flat grey to the most contrast' },
    linear: { ...LINEAR, summary: "Adds and multiplies in linear light, as GEGL does, rather than as GIMP's tool" },
  },
  effect: ({ brightness, contrast, linear }) =>
    linear ? linearBrightnessContrast(brightness, contrast + 1) : gimpStyle(brightness, contrast),
});

export const levels = defineFilter({
  name: 'levels',
  summary: 'Sets the black point, white point and gamma, directly or from a preset',
  options: {
    preset: { type: 'file', summary: "A levels file from GIMP, or Photoshop's .alv" },
    channel: CHANNEL,
    inputLow: { ...LEVEL, summary: 'The value that becomes the darkest; by default 0' },
    inputHigh: { ...LEVEL, summary: 'The value that becomes the lightest; by default 255' },
    gamma: { type: 'number', min: 0.1, max: 10, summary: 'Above 1 lightens the midtones; by default 1' },
    outputLow: { ...LEVEL, summary: 'The darkest value of the result; by default 0' },
    outputHigh: { ...LEVEL, summary: 'The lightest value of the result; by default 255' },
    linear: LINEAR,
  },
  prepare({ preset, channel, inputLow, inputHigh, gamma, outputLow, outputHigh, linear }, setup) {
    const direct = { channel, inputLow, inputHigh, gamma, outputLow, outputHigh, linear };
    return presetOr('levels', preset, direct, setup, () => {
      const input = { inputLow: (inputLow ?? 0) / 255, inputHigh: (inputHigh ?? 255) / 255 };
      if (input.inputLow === input.inputHigh) throw new Error('inputLow and inputHigh must differ');
      const output = { outputLow: (outputLow ?? 0) / 255, outputHigh: (outputHigh ?? 255) / 255 };
      return toned({ [channel ?? 'value']: levelsCurve({ ...input, ...output, gamma: gamma ?? 1 }) }, linear);
    });
  },
});

export const curves = defineFilter({
  name: 'curves',
  summary: 'Maps tones through a smooth curve, given as points or by a preset',
  options: {
    preset: { type: 'file', summary: "A curves file from GIMP, or Photoshop's .acv" },
    channel: CHANNEL,
    points: { type: 'list', of: LEVEL, summary: 'Input and output of each point in turn, such as 0,0,128,160,255,255' },
    linear: LINEAR,
  },
  prepare: ({ preset, channel, points, linear }, setup) =>
    presetOr('curves', preset, { channel, points, linear }, setup, () => {
      if (!points) throw new Error('there is no curve; give points or a preset');
      return toned({ [channel ?? 'value']: splineCurve(points.map((value) => value / 255)) }, linear);
    }),
});

export const invert = defineFilter({
  name: 'invert',
  summary: 'Makes a negative',
  options: { linear: LINEAR },
  effect: ({ linear }) => inverted(linear),
});

export const whiteBalance = defineFilter({
  name: 'white-balance',
  summary: 'Removes a colour cast by stretching red, green and blue apart',
  effect: () => inPlace('white-balance', { tail: WHITE_BALANCE_TAIL }),
});

export const equalize = defineFilter({
  name: 'equalize',
  summary: 'Spreads the tones of each channel so that all are equally common',
  effect: () => inPlace('equalize', {}),
});

export const stretchContrast = defineFilter({
  name: 'stretch-contrast',
  summary: 'Makes the darkest value black and the lightest white',
  options: {
    keepColors: { type: 'boolean', default: true, summary: 'Stretches all channels alike, so that hues stay' },
    linear: { ...LINEAR, default: true },
  },
  effect: ({ keepColors, linear }) => inPlace('stretch-contrast', { keepColors, linear }),
});

export const stretchContrastHsv = defineFilter({
  name: 'stretch-contrast-hsv',
  summary: 'Stretches saturation and value over their whole range, and keeps hue',
  effect: () => inPlace('stretch-hsv', {}),
});

export const colorEnhance = defineFilter({
  name: 'color-enhance',
  summary: 'Stretches chroma over its whole range, and keeps hue and lightness',
  effect: () => inPlace('stretch-chroma', {}),
});
