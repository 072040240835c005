import { allLayers } from '../../document/document.js';
import { operation } from '../../document/graph.js';
import { defineFilter, imageAsLayer, rasterised } from '../filters/filter.js';
import { defineProcedure } from '../procedure.js';
import { balanced, GREY_METHOD_NAMES, greyed, HUE_RANGES, hueSaturated, TONAL_RANGES } from './effects.js';

const AMOUNT = { type: 'number', min: -1, max: 1, default: 0 } as const;

export const colorBalance = defineFilter({
  name: 'color-balance',
  summary: 'Shifts the colour of shadows, midtones or highlights',
  options: {
    range: { type: 'choice', values: TONAL_RANGES, default: 'midtones', summary: 'The tones that change' },
    cyanRed: { ...AMOUNT, summary: 'From cyan to red' },
    magentaGreen: { ...AMOUNT, summary: 'From magenta to green' },
    yellowBlue: { ...AMOUNT, summary: 'From yellow to blue' },
    preserveLuminosity: { type: 'boolean', default: true, summary: "Keeps each pixel's lightness" },
  },
  effect: ({ range, cyanRed, magentaGreen, yellowBlue, preserveLuminosity }) =>
    balanced((each) => each === range && [cyanRed, magentaGreen, yellowBlue], preserveLuminosity),
});

export const hueSaturation = defineFilter({
  name: 'hue-saturation',
  summary: 'Changes the hue, saturation and lightness of all colours or of one range',
  options: {
    range: { type: 'choice', values: HUE_RANGES, default: 'all', summary: 'The colours that change' },
    hue: { type: 'number', min: -180, max: 180, default: 0, summary: 'Degrees around the colour wheel' },
    saturation: { ...AMOUNT, summary: 'From grey to twice as saturated' },
    lightness: { ...AMOUNT, summary: 'From halfway to black to halfway to white' },
    overlap: { type: 'number', min: 0, max: 1, default: 0, summary: 'How far the range fades into its neighbours' },
  },
  effect: ({ range, hue, saturation, lightness, overlap }) =>
    hueSaturated((each) => each === range && [hue / 180, saturation, lightness], overlap),
});

export const grayscale = defineFilter({
  name: 'grayscale',
  summary: 'Turns the picture grey (greyscale, black and white)',
  options: {
    method: { type: 'choice', values: GREY_METHOD_NAMES, default: 'luminance', summary: 'How a colour gives its grey' },
  },
  effect: ({ method }) => greyed(method),
});

const isProfile = (bytes: Uint8Array): boolean => Buffer.from(bytes.subarray(36, 40)).toString('latin1') === 'acsp';

export const convertProfile = defineProcedure({
  name: 'convert-profile',
  summary: 'Converts the colours to an ICC profile, which the output then carries',
  options: {
    file: { type: 'file', summary: 'An RGB, grey or CMYK profile' },
    profile: { type: 'choice', values: ['srgb', 'p3', 'cmyk'], summary: 'A built-in profile, instead of a file' },
    intent: {
      type: 'choice',
      values: ['perceptual', 'relative', 'saturation', 'absolute'],
      default: 'perceptual',
      summary: 'What becomes of colours that the profile cannot show',
    },
  },
  wholeImage: true,
  async prepare({ file, profile, intent }, setup) {
    if ((file === undefined) === (profile === undefined)) throw new Error('give either file or profile');
    if (file === undefined) return { profile, intent };
    const bytes = await setup.readFile(file);
    if (!isProfile(bytes)) throw new Error(`${file} is not an ICC profile; give an .icc or .icm file`);
    return { profile: bytes, intent };
  },
  apply({ document, mode }, args) {
    // Layers are blended in RGB, so a picture that is to be flat is merged first, and can then stay CMYK.
    if (mode === 'convert') rasterised(imageAsLayer(document));
    for (const layer of allLayers(document.layers))
      layer.pixels &&= operation('convert-profile', layer.pixels, [layer.pixels], args);
  },
});
