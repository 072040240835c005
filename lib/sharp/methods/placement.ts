import type { Rect } from '../../engine/header.js';
import type { Arguments } from '../../engine/job.js';
import type { Color } from '../../options/color.js';
import {
  boolean,
  fields,
  finite,
  ifObject,
  integer,
  isGiven,
  MOST_PIXELS_A_SIDE,
  mismatch,
  number,
  oneOf,
  type Parsed,
  type Written,
} from '../checks.js';
import { BLACK, type Colour, colour } from '../colour.js';
import { interpolators } from '../constants.js';
import { ableToShow, cropped, extended, inkFor, turned } from '../geometry.js';
import { made, type Picture } from '../picture.js';
import {
  type Change,
  each,
  eachInTime,
  failure,
  mapPages,
  onlyPage,
  type Pages,
  type Run,
  type Settings,
  type Step,
} from '../settings.js';

const length = integer(0, MOST_PIXELS_A_SIDE);
const region = fields({ left: length, top: length, width: length, height: length }, 'left', 'top', 'width', 'height');
const extendOptions = fields({
  top: length,
  bottom: length,
  left: length,
  right: length,
  background: colour,
  extendWith: oneOf(['background', 'copy', 'repeat', 'mirror']),
});
const trimOptions = fields({
  background: colour,
  threshold: number(0, Number.MAX_SAFE_INTEGER),
  lineArt: boolean,
  margin: integer(0, 10_000_000),
});
const affineOptions = fields({
  background: colour,
  idx: finite,
  idy: finite,
  odx: finite,
  ody: finite,
  interpolator: oneOf(Object.values(interpolators)),
});
export type Region = Written<typeof region>;
export type ExtendOptions = Written<typeof extendOptions>;
export type TrimOptions = Written<typeof trimOptions>;
export type AffineOptions = Written<typeof affineOptions>;
export type RotateOptions = { background?: Colour | undefined };

/** A call that moves pixels and fills the corners. Its size is learnt from a blank of the same size. */
async function warped(picture: Picture, name: string, args: Arguments, fill: Color, run: Run): Promise<Pages> {
  const able = ableToShow(picture, fill);
  const blank = made('black', { width: picture.width, height: picture.height }, picture.traits);
  const [width = 0, height = 0] = await run.ask(blank.measured(name, args, '.width', '.height'));
  return [able.call(name, { ...args, background: await inkFor(able, fill, run) }, { width, height })];
}

const ORIENTATION_OF_ANGLE: Readonly<Record<number, number>> = { 90: 6, 180: 3, 270: 8 };

/** Mirrors, and turns by a right angle. */
export const turn: Step = (pages, { settings: { flip, flop, angle = 0 } }) => {
  if (angle === 90 || angle === 270) onlyPage(pages, 'a quarter turn');
  const mirror = flip ? (flop ? 3 : 4) : flop ? 2 : 1;
  return mapPages(pages, (page) => turned(turned(page, mirror), ORIENTATION_OF_ANGLE[angle] ?? 1));
};

/** Turns by any other angle. */
export const tilt: Step = (pages, run) => {
  const { angle = 0, cornerColour = BLACK } = run.settings;
  return angle % 90 === 0 ? pages : warped(onlyPage(pages, 'rotate'), 'rotate', { angle }, cornerColour, run);
};

function extracted(picture: Picture, { left: x, top: y, width, height }: Region): Picture {
  if (width === 0 || height === 0 || x + width > picture.width || y + height > picture.height)
    throw failure(
      `extract: ${width}x${height} at ${x}, ${y} is not inside the picture of ${picture.width}x${picture.height}`,
    );
  return cropped(picture, { x, y, width, height });
}

/** What is not border in colour or in alpha. Undefined when all is. */
async function contentOf(picture: Picture, options: Parsed<typeof trimOptions>, run: Run): Promise<Rect | undefined> {
  const { background, threshold = 10, lineArt, margin = 0 } = options;
  const corner = { x: 0, y: 0, width: 1, height: 1 };
  const border = await (background ? inkFor(picture, background, run) : run.ask(cropped(picture, corner).term));
  const args = { threshold: threshold * (picture.isDeep ? 256 : 1), line_art: lineArt };
  const parts = [{ part: picture, ink: border.slice(0, picture.colours) }];
  if (picture.hasAlpha) parts.push({ part: picture.alpha, ink: border.slice(-1) });
  const found = await run.ask(
    ...parts.map(({ part, ink }) =>
      part.measured('find_trim', { ...args, background: ink }, 'left', 'top', 'width', 'height'),
    ),
  );
  const boxes = parts.map((_, index) => found.slice(4 * index, 4 * index + 4)).filter((box) => box[2] && box[3]);
  if (boxes.length === 0) return undefined;
  const spanOf = (axis: number, whole: number): [start: number, length: number] => {
    const start = Math.max(0, Math.min(...boxes.map((box) => Number(box[axis]))) - margin);
    const end = Math.min(whole, Math.max(...boxes.map((box) => Number(box[axis]) + Number(box[axis + 2]))) + margin);
    return [start, end - start];
  };
  const [[x, width], [y, height]] = [spanOf(0, picture.width), spanOf(1, picture.height)];
  return { x, y, width, height };
}

export const PLACEMENT_METHODS = {
  /** Turns the picture upright, as its EXIF orientation says. */
  autoOrient: (): Change => ({ autoOrient: true }),

  /** Turns clockwise, in degrees. Without an angle it is `autoOrient`. */
  rotate(this: Settings, angle?: number | null, options?: RotateOptions): Change {
    if (!isGiven(angle)) return { autoOrient: true };
    const { background = BLACK } = ifObject(fields({ background: colour }), options, 'rotate');
    return {
      angle: ((finite(angle, 'the angle') % 360) + 360) % 360,
      cornerColour: background,
      warning: Boolean(this.angle) && 'rotate was called again, and the earlier angle is dropped',
    };
  },

  /** Mirrors top and bottom, before any `rotate`. */
  flip: (flip?: boolean): Change => ({ flip: flip !== false }),

  /** Mirrors left and right, before any `rotate`. */
  flop: (flop?: boolean): Change => ({ flop: flop !== false }),

  /** Keeps one area: of the input when it is called before `resize`, and of the scaled picture after. */
  extract(this: Settings, area: Region): Change {
    const checked = region(area, 'extract');
    const { resize, extractFirst, extract } = this.steps;
    const stage = resize || extractFirst ? 'extract' : 'extractFirst';
    return {
      steps: { [stage]: each((picture) => extracted(picture, checked)) },
      turnsFirst: this.turnsFirst || (Boolean(this.angle) && !resize && !extractFirst),
      orientsFirst: Boolean(this.orientsFirst || this.autoOrient),
      warning: extract && 'extract was called once too often, and the area before this one is dropped',
    };
  },

  /** Adds to the edges: a number of pixels to all, or to each its own. */
  extend(edges: number | ExtendOptions): Change {
    const all = typeof edges === 'number' && integer(1, MOST_PIXELS_A_SIDE)(edges, 'extend');
    const options = extendOptions(
      all ? { top: all, bottom: all, left: all, right: all } : (edges as ExtendOptions),
      'extend',
    );
    const { left: x = 0, top: y = 0, right = 0, bottom = 0, background = BLACK, extendWith = 'background' } = options;
    const extend = eachInTime(async (picture, run) => {
      const size = { width: x + picture.width + right, height: y + picture.height + bottom };
      if (extendWith === 'background') return extended(picture, { x, y, ...size }, background, run);
      return picture.call('embed', { x, y, ...size, extend: extendWith }, size);
    });
    return { steps: { extend: x + y + right + bottom > 0 ? extend : undefined } };
  },

  /** Cuts off the edges that look like `background`, which is the top left pixel unless given. */
  trim(this: Settings, options?: TrimOptions): Change {
    const checked = trimOptions(options ?? {}, 'trim');
    const trim: Step = async (pages, run) => {
      const picture = onlyPage(pages, 'trim');
      if (Math.min(picture.width, picture.height) < 3) throw failure('trim needs a picture of 3x3 pixels or more');
      const content = await contentOf(picture, checked, run);
      Object.assign(run.info, { trimOffsetLeft: 0 - (content?.x ?? 0), trimOffsetTop: 0 - (content?.y ?? 0) });
      return content ? [cropped(picture, content)] : pages;
    };
    return { steps: { trim }, turnsFirst: this.turnsFirst || Boolean(this.angle) };
  },

  /** Transforms by a 2x2 matrix, given as two rows or as four numbers. */
  affine(matrix: readonly number[] | readonly (readonly number[])[], options?: AffineOptions): Change {
    const rows = Array.isArray(matrix) && matrix.length === 2 && matrix.every((row) => row?.length === 2);
    const numbers: unknown = rows ? matrix.flat() : matrix;
    if (!Array.isArray(numbers) || numbers.length !== 4 || !numbers.every(Number.isFinite))
      throw mismatch('the matrix', 'four numbers, or two rows of two', matrix);
    const { background = BLACK, interpolator = 'bicubic', ...offsets } = affineOptions(options ?? {}, 'affine');
    const args = { matrix: numbers, interpolate: interpolator, ...offsets };
    return { steps: { affine: (pages, run) => warped(onlyPage(pages, 'affine'), 'affine', args, background, run) } };
  },
};
