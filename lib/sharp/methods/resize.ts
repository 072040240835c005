import { sameSize } from '../../document/graph.js';
import type { Size } from '../../engine/header.js';
import {
  boolean,
  type Check,
  fields,
  ifObject,
  integer,
  isGiven,
  isObject,
  MOST_PIXELS_A_SIDE,
  mismatch,
  named,
  type Parsed,
  type Written,
} from '../checks.js';
import { BLACK, colour } from '../colour.js';
import { fit, gravity, kernel, position, strategy } from '../constants.js';
import { cropped, extended, placed, resized } from '../geometry.js';
import type { Picture } from '../picture.js';
import { type Change, each, eachInTime, onlyPage, type Run, type Settings, type Step } from '../settings.js';

/** A name from one of the tables, or the number that it stands for. */
export function placeFrom(table: Readonly<Record<string, number>>): Check<number, number | string> {
  return (value, name) => {
    const place = typeof value === 'string' ? table[value] : value;
    if (!Object.values(table).includes(place as number))
      throw mismatch(name, `one of ${Object.keys(table).join(', ')}`, value);
    return place as number;
  };
}

const side = integer(1, MOST_PIXELS_A_SIDE);
const resizeOptions = fields({
  width: side,
  height: side,
  fit: named(fit),
  position: placeFrom({ ...gravity, ...position, ...strategy }),
  background: colour,
  kernel: named(kernel),
  withoutEnlargement: boolean,
  withoutReduction: boolean,
  fastShrinkOnLoad: boolean,
});
export type ResizeOptions = Written<typeof resizeOptions>;
export type Resizing = Parsed<typeof resizeOptions>;

/** How many times smaller each side becomes. */
function shrinksOf(size: Size, options: Resizing): [across: number, down: number] {
  const { width, height, fit = 'cover', withoutEnlargement, withoutReduction } = options;
  const asked = [width && size.width / width, height && size.height / height];
  const both = (fit === 'cover' || fit === 'outside' ? Math.min : Math.max)(...asked.filter(isGiven));
  const shrinkOf = (own: number | undefined, length: number): number => {
    const shrink = fit === 'fill' ? (own ?? 1) : both;
    return withoutReduction ? Math.min(shrink, 1) : Math.min(Math.max(shrink, withoutEnlargement ? 1 : 0), length);
  };
  return [shrinkOf(asked[0], size.width), shrinkOf(asked[1], size.height)];
}

/**
 * sharp decodes some formats at a reduced size and scales from there, which can move a side by one pixel. Pages and
 * file names are built on those sizes, so the same are given here, though the decode is the engine's own affair.
 */
function reductionOf(shrink: number, { fastShrinkOnLoad = true }: Resizing, { inputFormat, settings }: Run): number {
  const { steps, pipelineSpace, turnsFirst, orientsFirst } = settings;
  if (steps.darken || steps.trim || steps.extractFirst || pipelineSpace || turnsFirst || orientsFirst) return 1;
  if (inputFormat === 'svg' || (inputFormat === 'webp' && fastShrinkOnLoad && shrink > 1)) return shrink;
  if (inputFormat !== 'jpeg') return 1;
  const factor = [8, 4, 2].find((each) => shrink >= each * (fastShrinkOnLoad ? 1 : 2)) ?? 1;
  return factor > 1 && Math.floor(shrink) === factor ? factor / 2 : factor;
}

function scaled(picture: Picture, options: Resizing, run: Run): Picture {
  const reduction = reductionOf(Math.min(...shrinksOf(picture, options)), options, run);
  const reduce = (length: number): number =>
    Math.max(1, run.inputFormat === 'jpeg' ? Math.floor(length / reduction) : Math.round(length * (1 / reduction)));
  const reduced = { width: reduce(picture.width), height: reduce(picture.height) };
  const [across, down] = shrinksOf(reduced, options);
  const sideOf = (length: number, shrink: number): number =>
    Math.max(1, Math.round(shrink > 1 ? length / (1 / (1 / shrink)) : length * (1 / shrink)));
  const size = { width: sideOf(reduced.width, across), height: sideOf(reduced.height, down) };
  run.reduction = reduction;
  run.isResampled = !sameSize(size, reduced);

  const { kernel = 'lanczos3' } = options;
  const grows = size.width >= picture.width && size.height >= picture.height;
  return resized(picture, size, grows && kernel !== 'nearest' && kernel !== 'linear' ? 'cubic' : kernel);
}

async function mostInteresting(picture: Picture, size: Size, place: number, run: Run): Promise<Picture> {
  const interesting = place === strategy.entropy ? 'entropy' : 'attention';
  const args = { in: undefined, input: picture.term, ...size, interesting };
  const question = picture.measured('smartcrop', args, '.xoffset', '.yoffset', 'attention_x', 'attention_y');
  const [left = 0, top = 0, x = 0, y = 0] = await run.ask(question);
  Object.assign(run.info, { cropOffsetLeft: left, cropOffsetTop: top });
  if (interesting === 'attention')
    Object.assign(run.info, { attentionX: Math.floor(x * run.reduction), attentionY: Math.floor(y * run.reduction) });
  return cropped(picture, { x: -left, y: -top, ...size });
}

/** Cuts or pads the scaled picture to the size that was asked for. */
function framing(options: Resizing): Step | undefined {
  const { fit = 'cover', position = gravity.centre, background = BLACK } = options;
  const limited = (picture: Size, pick: typeof Math.min): Size => ({
    width: pick(picture.width, options.width ?? picture.width),
    height: pick(picture.height, options.height ?? picture.height),
  });
  if (fit === 'contain') {
    return eachInTime(async (picture, run) => {
      const canvas = limited(picture, Math.max);
      if (picture.width === (options.width ?? picture.width) && picture.height === (options.height ?? picture.height))
        return picture;
      return extended(picture, { ...placed(picture, canvas, position, Math.floor), ...canvas }, background, run);
    });
  }
  if (fit !== 'cover') return undefined;
  if (position < strategy.entropy)
    return each((picture) => cropped(picture, placed(limited(picture, Math.min), picture, position)));
  return async (pages, run) => {
    const size = limited(pages[0], Math.min);
    if (sameSize(size, pages[0])) return pages;
    return [await mostInteresting(onlyPage(pages, 'cropping by entropy or attention'), size, position, run)];
  };
}

export const RESIZE_METHODS = {
  /** Scales to a width, a height, or both. `fit` says how the picture meets both: `cover` unless given. */
  resize(
    this: Settings,
    widthOrOptions?: number | ResizeOptions | null,
    height?: number | null,
    options?: ResizeOptions,
  ): Change {
    const isShort = isObject(widthOrOptions) && !isGiven(options);
    const earlier: Resizing = { ...this.resizing, height: undefined, ...(!isShort && { width: undefined }) } as object;
    const sides = resizeOptions(
      { width: isShort ? undefined : (widthOrOptions as number), height: height as number },
      'resize',
    );
    const resizing = Object.assign(
      earlier,
      sides,
      ifObject(resizeOptions, isShort ? widthOrOptions : options, 'resize'),
    );
    const isAsked = isGiven(resizing.width ?? resizing.height);
    return {
      resizing,
      steps: {
        resize: isAsked ? each((picture, run) => scaled(picture, resizing, run)) : undefined,
        frame: isAsked ? framing(resizing) : undefined,
      },
      turnsFirst: this.turnsFirst || (isAsked && Boolean(this.angle)),
      warning: this.steps.resize
        ? 'resize was called again, and the earlier size is dropped'
        : this.steps.extract && 'resize was called after two extracts, and will happen between them',
    };
  },
};
