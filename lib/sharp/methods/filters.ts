import { operation } from '../../document/graph.js';
import {
  fields,
  finite,
  integer,
  isGiven,
  isObject,
  mismatch,
  number,
  oneOf,
  type Parsed,
  satisfying,
  type Written,
} from '../checks.js';
import type { Picture } from '../picture.js';
import { at, type Change } from '../settings.js';

const blurOptions = fields(
  { sigma: number(0.3, 1000), precision: oneOf(['integer', 'float', 'approximate']), minAmplitude: number(0.001, 1) },
  'sigma',
);
const level = number(0, 1_000_000);
const sharpenOptions = fields(
  { sigma: number(0.000001, 10), m1: level, m2: level, x1: level, y2: level, y3: level },
  'sigma',
);
const claheOptions = fields(
  { width: integer(1, 65536), height: integer(1, 65536), maxSlope: integer(0, 100) },
  'width',
  'height',
);
const kernelOptions = fields(
  {
    width: integer(3, 1001),
    height: integer(3, 1001),
    kernel: satisfying<ArrayLike<number>>(
      'a list of numbers',
      (list) => isObject(list) && Array.from(list).every(Number.isFinite),
    ),
    scale: finite,
    offset: finite,
  },
  'width',
  'height',
  'kernel',
);
export type BlurOptions = Written<typeof blurOptions>;
export type SharpenOptions = Written<typeof sharpenOptions>;
export type ClaheOptions = Written<typeof claheOptions>;
export type Kernel = Written<typeof kernelOptions>;

const convolved = (picture: Picture, mask: object): Picture =>
  picture.weighted((samples) => samples.call('conv', { mask }, { format: 'float' }));

const MILD_BLUR = { matrix: Array(9).fill(1), width: 3, scale: 9 };
const MILD_SHARPEN = { matrix: [-1, -1, -1, -1, 32, -1, -1, -1, -1], width: 3, scale: 24 };

/** sharp cuts its Gaussian off at a fifth of the peak. This is the sigma of a whole one that spreads as far. */
function wholeSigma(sigma: number): number {
  let [weights, moment] = [1, 0];
  for (let x = 1; ; x++) {
    const weight = Math.exp((-x * x) / (2 * sigma * sigma));
    if (weight < 0.2) return Math.sqrt(moment / weights);
    weights += 2 * weight;
    moment += 2 * weight * x * x;
  }
}

function blurred(picture: Picture, { sigma, precision, minAmplitude }: Parsed<typeof blurOptions>): Picture {
  if (isGiven(precision ?? minAmplitude) || !picture.fitsEngine || picture.traits.space === 'cmyk')
    return picture.weighted((samples) => samples.call('gaussblur', { sigma, precision, min_ampl: minAmplitude }));
  const spread = wholeSigma(sigma);
  if (spread === 0) return picture;
  return picture
    .converted()
    .through((pixels) => operation('blur', pixels, [pixels], { x: spread, y: spread, linear: false }));
}

/** Works bit by bit, so it is meant for black on white. */
function morphing(stage: 'dilate' | 'erode', width: number): Change {
  const side = 2 * integer(1, 65536)(width, stage) + 1;
  return at(stage, (picture) =>
    picture
      .call('morph', { mask: { matrix: Array(side * side).fill(0), width: side }, morph: stage }, { format: 'uchar' })
      .call('invert'),
  );
}

export const FILTER_METHODS = {
  /** Blurs with a Gaussian of this sigma, or mildly without one. */
  blur(sigma?: number | boolean | BlurOptions): Change {
    if (sigma === false) return at('blur', false);
    if (sigma === true || !isGiven(sigma)) return at('blur', (picture) => convolved(picture, MILD_BLUR));
    const options = blurOptions(isObject(sigma) ? sigma : { sigma }, 'blur');
    return at('blur', (picture) => blurred(picture, options));
  },

  /** Sharpens the lightness as the options say, or all channels mildly without any. */
  sharpen(options?: SharpenOptions | number | boolean, flat?: number, jagged?: number): Change {
    if (options === false) return at('sharpen', false);
    if (options === true || !isGiven(options)) return at('sharpen', (picture) => convolved(picture, MILD_SHARPEN));
    const written = isObject(options) ? options : { sigma: options, m1: flat, m2: jagged };
    const args = { m1: 1, m2: 2, ...sharpenOptions(written, 'sharpen') };
    return at('sharpen', (picture) =>
      picture.keepingAlpha((colours) => colours.call('sharpen', args).cast(colours.traits.format)),
    );
  },

  /** Gives each pixel the median of the square around it. */
  median(size?: number): Change {
    const side = integer(1, 1000)(size ?? 3, 'median');
    return at('median', (picture) =>
      picture.call('rank', { width: side, height: side, index: Math.floor((side * side) / 2) }),
    );
  },

  /** Widens what is dark by this many pixels. */
  dilate: (width?: number): Change => morphing('dilate', width ?? 1),

  /** Narrows what is dark by this many pixels. */
  erode: (width?: number): Change => morphing('erode', width ?? 1),

  /** Equalises the histogram of the window around each pixel. */
  clahe(options: ClaheOptions): Change {
    const { width, height, maxSlope = 3 } = claheOptions(options, 'clahe');
    return at('clahe', (picture) => picture.cast('uchar').call('hist_local', { width, height, max_slope: maxSlope }));
  },

  /** Convolves with a kernel, and divides by `scale`: the kernel's sum unless given. */
  convolve(kernel: Kernel): Change {
    const { width, height, kernel: list, scale, offset } = kernelOptions(kernel, 'convolve');
    const matrix = Array.from(list);
    if (matrix.length !== width * height)
      throw mismatch('the length of convolve.kernel', `${width * height}`, matrix.length);
    const mask = { matrix, width, offset, scale: Math.max(1, scale ?? matrix.reduce((a, b) => a + b)) };
    return at('convolve', (picture) => convolved(picture, mask));
  },
};
