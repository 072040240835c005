import { operation } from '../../document/graph.js';
import type { Color } from '../../options/color.js';
import {
  boolean,
  fields,
  finite,
  ifObject,
  integer,
  isGiven,
  isObject,
  mismatch,
  number,
  oneOrMore,
  refusal,
  text,
  type Written,
} from '../checks.js';
import { type Colour, colour } from '../colour.js';
import { inkFor } from '../geometry.js';
import { made, type Picture, stacked } from '../picture.js';
import { at, type Change, each, eachInTime, failure, mapPages, type Run, type Step } from '../settings.js';

const factor = number(0, Number.MAX_SAFE_INTEGER);
const modulateOptions = fields({
  brightness: factor,
  saturation: factor,
  hue: integer(Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER),
  lightness: finite,
});
const normaliseOptions = fields({ lower: number(0, 99), upper: number(1, 100) });
const negateOptions = fields({ alpha: boolean });
export type ModulateOptions = Written<typeof modulateOptions>;
export type NormaliseOptions = Written<typeof normaliseOptions>;
export type NegateOptions = Written<typeof negateOptions>;
export type ThresholdOptions = { greyscale?: boolean | undefined; grayscale?: boolean | undefined };

type Curve = (value: number) => number;

/** For the graph's `tone`, which looks 8-bit values up in tables of 16. */
function tablesOf(curves: readonly Curve[]): Uint8Array {
  const tables = new Uint16Array(curves.length * 65536);
  for (const [index, curve] of curves.entries()) {
    const table = tables.subarray(index * 65536, (index + 1) * 65536);
    for (let value = 0; value < 256; value++)
      table.fill(257 * Math.floor(Math.min(255, Math.max(0, curve(value)))), Math.max(0, 257 * value - 128));
  }
  return new Uint8Array(tables.buffer);
}

const takesTables = ({ traits, fitsEngine }: Picture): boolean =>
  fitsEngine && (traits.space === 'srgb' || traits.space === 'b-w');

const toned = (picture: Picture, curves: readonly Curve[]): Picture =>
  picture.converted().through((pixels) => operation('tone', pixels, [pixels], { colour: tablesOf(curves) }));

function linearly(picture: Picture, a: readonly number[], b: readonly number[]): Picture {
  const { bands, format } = picture.traits;
  if (![1, picture.colours, bands].includes(a.length))
    throw failure(`linear has ${a.length} numbers for a picture of ${bands} channels; give one, or one for each`);
  if (a.length > picture.colours) return picture.linear(a, b).cast(format);
  if (!takesTables(picture)) return picture.keepingAlpha((colours) => colours.linear(a, b).cast(format));
  return toned(
    picture,
    a.map((slope, band) => (value) => Math.fround(Math.fround(slope) * value + Number(b[band]))),
  );
}

/** `change` gets the colour bands in `space`. */
const within = (space: string, picture: Picture, change: (colours: Picture) => Picture): Picture =>
  picture.keepingAlpha((colours) => change(colours.toSpace(space)).toSpace(picture.traits.space));

const gammaStep = (exponent: number): Step =>
  each((picture) => picture.keepingAlpha((colours) => colours.call('gamma', { exponent })));

/** Keeps each pixel's lightness, and gives it the tint's chroma: all of it at middle grey, none at black and white. */
async function tinted(picture: Picture, tint: Color, run: Run): Promise<Picture> {
  const ramp = made('identity', {}, { width: 256, height: 1, bands: 1, format: 'uchar', space: 'b-w' })
    .tagged('b-w')
    .toSpace('lab');
  const [, a = 0, b = 0] = await inkFor(ramp, tint, run);
  const lightness = ramp.bands(0);
  const squared = lightness.linear([1 / 50], [-1]).call('math2_const', { math2: 'pow', c: [2] });
  const table = lightness
    .join(squared.linear([-a, -b], [a, b]))
    .tagged('lab')
    .toSpace('srgb');
  return within('b-w', picture, (grey) => grey.call('maplut', { lut: table.term }, { bands: 3 }).tagged('srgb'));
}

function normalise(options?: NormaliseOptions | boolean): Change {
  if (options === false) return at('normalise', false);
  const { lower = 1, upper = 99 } = ifObject(normaliseOptions, options, 'normalise');
  if (lower >= upper) throw refusal(`normalise.lower must be less than upper, and they are ${lower} and ${upper}`);
  const stretch: Step = async (pages, run) => {
    const lightness = stacked(pages).withoutAlpha().toSpace('lab').bands(0);
    const levelAt = (percent: number) =>
      percent % 100 === 0
        ? lightness.measured(percent ? 'max' : 'min', {}, 'out')
        : lightness.measured('percent', { percent }, 'threshold');
    const [low = 0, high = 0] = (await run.ask(levelAt(lower), levelAt(upper))).map(Math.trunc);
    if (high - low <= 1) return pages;
    const gain = 100 / (high - low);
    return mapPages(pages, (page) => within('lab', page, (lab) => lab.linear([gain, 1, 1], [-low * gain, 0, 0])));
  };
  return { steps: { normalise: stretch } };
}

const greyscale = (isOn?: boolean): Change => at('greyscale', isOn !== false && ((picture) => picture.toSpace('b-w')));
const pipelineColourspace = (space?: string): Change => ({ pipelineSpace: text(space as string, 'the colour space') });
const toColourspace = (space?: string): Change => ({ space: text(space as string, 'the colour space') });

export const TONE_METHODS = {
  /** Darkens before the resize and brightens after it, by `gammaOut` if that is given. */
  gamma(gamma?: number, gammaOut?: number): Change {
    const first = number(1, 3)(gamma ?? 2.2, 'gamma');
    return {
      steps: { darken: gammaStep(1 / first), brighten: gammaStep(number(1, 3)(gammaOut ?? first, 'gammaOut')) },
    };
  },

  /** Inverts all channels, and alpha too unless told not to. */
  negate(options?: boolean | NegateOptions): Change {
    const { alpha = true } = ifObject(negateOptions, options, 'negate');
    const invert = (picture: Picture): Picture => picture.call('invert');
    const negated = (picture: Picture): Picture => {
      if (alpha && picture.hasAlpha) return invert(picture);
      return takesTables(picture) ? toned(picture, [(value) => 255 - value]) : picture.keepingAlpha(invert);
    };
    return at('negate', options !== false && negated);
  },

  /** Stretches the lightness between two percentiles over the whole range. */
  normalise,
  normalize: normalise,

  /** Makes white what reaches the level, and the rest black. */
  threshold(level?: number | boolean, options?: ThresholdOptions): Change {
    const least = typeof level === 'boolean' ? 128 * Number(level) : integer(0, 255)(level ?? 128, 'threshold');
    const isGrey = !isObject(options) || options.greyscale === true || options.grayscale === true;
    const split = (picture: Picture): Picture =>
      picture
        .toSpace(isGrey || picture.isGrey ? 'b-w' : 'srgb')
        .call('relational_const', { relational: 'moreeq', c: [least] }, { format: 'uchar' });
    return at('threshold', least > 0 && split);
  },

  /** `a` times each sample, plus `b`. Lists give each channel its own. */
  linear(a?: number | readonly number[] | null, b?: number | readonly number[]): Change {
    if (!isGiven(a) && !isGiven(b)) return at('linear', false);
    const slopes = oneOrMore(finite)(a ?? 1, 'linear a');
    const offsets = oneOrMore(finite)(b ?? 0, 'linear b');
    if (slopes.length !== offsets.length || slopes.length === 0)
      throw refusal('linear needs equally many numbers in a and b');
    return at('linear', (picture) => linearly(picture, slopes, offsets));
  },

  /** Mixes the channels by a 3x3 matrix, or with alpha by a 4x4 one. */
  recomb(rows: readonly (readonly number[])[]): Change {
    const width = Array.isArray(rows) ? rows.length : 0;
    const isRow = (row: unknown): boolean => Array.isArray(row) && row.length === width && row.every(Number.isFinite);
    if ((width !== 3 && width !== 4) || !rows.every(isRow)) throw mismatch('the matrix', '3x3 or 4x4 numbers', rows);
    const mix = (picture: Picture): Picture =>
      picture.call('recomb', { m: { matrix: rows.flat(), width } }, { format: 'float' }).cast('uchar');
    return at('recomb', (picture) =>
      width === 4 ? mix(picture.toSpace('srgb')) : picture.toSpace('srgb').keepingAlpha(mix),
    );
  },

  /** Multiplies `brightness` and `saturation`, and adds `lightness` and degrees of `hue`. */
  modulate(options?: ModulateOptions): Change {
    const {
      brightness = 1,
      saturation = 1,
      hue = 0,
      lightness = 0,
    } = modulateOptions(options as ModulateOptions, 'modulate');
    const changes = brightness !== 1 || saturation !== 1 || hue % 360 !== 0 || lightness !== 0;
    const shift = (lch: Picture): Picture => lch.linear([brightness, saturation, 1], [lightness, 0, hue % 360]);
    return at('modulate', changes && ((picture) => within('lch', picture, shift)));
  },

  /** Colours the picture in one hue. */
  tint(tint: Colour): Change {
    if (!isGiven(tint)) return {};
    const checked = colour(tint, 'tint');
    return { steps: { tint: eachInTime((picture, run) => tinted(picture, checked, run)) } };
  },

  /** Makes the picture grey. It is still written with three channels, unless `toColourspace('b-w')` is called. */
  greyscale,
  grayscale: greyscale,

  /** The colour space that all steps work in, by libvips's name: `rgb16`, `scrgb`, `lab` and so on. */
  pipelineColourspace,
  pipelineColorspace: pipelineColourspace,

  /** The colour space of the output; `srgb` unless given. */
  toColourspace,
  toColorspace: toColourspace,
};
