import {
  canvasOf,
  cropDocument,
  cropLayers,
  extendDocument,
  extendLayer,
  scaleDocument,
  scaleLayers,
} from '../document/canvas.js';
import { boundsOf, type Document, type Layer, NORMAL, storedAreaOf } from '../document/document.js';
import { KERNELS, type Pixels, type Resampling } from '../document/graph.js';
import { render, renderLayers } from '../document/render.js';
import type { Rect, Size } from '../engine/header.js';
import { PixmillError } from '../errors/pixmill-error.js';
import { roundHalfEven } from '../options/length.js';
import type { ParsedOptions } from '../options/spec.js';
import { anchored } from './anchor.js';
import { sizeFrom } from './geometry/box.js';
import { CUT_ANCHORS, checkCut, FOCUS_OPTIONS, hasFocus, keptBox, looksAtPixels } from './geometry/focus.js';
import { checkPositive } from './measure.js';
import { defineProcedure, type ProcedureContext } from './procedure.js';
import { chosenLayers, TARGET_OPTIONS } from './targets.js';

const OPTIONS = {
  width: { type: 'length', summary: 'The new width; with one side only, the other follows in proportion' },
  height: { type: 'length', summary: 'The new height' },
  mode: {
    type: 'choice',
    values: ['fit', 'cover', 'pad', 'stretch', 'outside'],
    default: 'fit',
    summary:
      'Fit inside the box, cover it and cut the rest, fit and fill the rest, take its shape, or cover it and cut nothing',
  },
  enlarge: { type: 'boolean', default: true, summary: 'Whether a smaller picture grows' },
  maxEnlarge: { type: 'number', min: 1, summary: 'Fails a picture that would have to grow by more than this factor' },
  interpolation: { type: 'choice', values: KERNELS, default: 'lanczos3', summary: 'The resampling filter' },
  linear: {
    type: 'boolean',
    default: false,
    summary: 'Averages linear light, so that fine light detail does not darken',
  },
  anchor: {
    type: 'choice',
    values: CUT_ANCHORS,
    default: 'center',
    summary: 'What cover keeps, and where pad puts the picture; attention and entropy look for what to keep',
  },
  ...FOCUS_OPTIONS,
  background: { type: 'color', default: 'transparent', summary: 'What pad fills with' },
  offset: { type: 'length', summary: 'Instead of the anchor: how much pad adds, or cover cuts, at the top or left' },
  when: {
    type: 'choice',
    values: ['always', 'smaller', 'larger'],
    default: 'always',
    summary: 'Scales only a picture of which neither side is above the size, or neither below it',
  },
  whenWidth: { type: 'length', summary: 'The width that "when" compares with, instead of the new one' },
  whenHeight: { type: 'length', summary: 'The height that "when" compares with, instead of the new one' },
  density: {
    type: 'number',
    min: 0.01,
    summary: 'First sets the resolution, in pixels per inch, which lengths then use',
  },
  densityY: { type: 'number', min: 0.01, summary: 'The vertical resolution, where it differs' },
  ...TARGET_OPTIONS,
  localOrigin: {
    type: 'boolean',
    default: false,
    summary: 'A layer keeps its centre; otherwise its offset scales too',
  },
} as const;
type Options = ParsedOptions<typeof OPTIONS>;

interface Scaling {
  readonly scaled: Size;
  /** What the scaled picture is then cut or padded to. */
  readonly framed: Size;
}

const proportional = (side: number, to: number, from: number): number => Math.max(1, roundHalfEven((side * to) / from));
const smallerOf = (a: Size, b: Size): Size => ({
  width: Math.min(a.width, b.width),
  height: Math.min(a.height, b.height),
});

function notTooLarge(size: Size, own: Size, { maxEnlarge = Number.POSITIVE_INFINITY }: Options): Size {
  if (size.width <= Math.ceil(own.width * maxEnlarge) && size.height <= Math.ceil(own.height * maxEnlarge)) return size;
  const growth = `${own.width}x${own.height} would have to grow to ${size.width}x${size.height}`;
  throw new Error(`${growth}, which is more than ${maxEnlarge} times; get a larger picture, or raise maxEnlarge`);
}

/** The factor, where the options state one for both sides. */
function statedFactorOf({ width, height, enlarge }: Options): number | undefined {
  const [first, second = first] = [width, height].filter((side) => side !== undefined);
  const isPlain = [first, second].every((side) => side?.unit === '%' && !side.of && side.value === first?.value);
  return first && isPlain && (enlarge || first.value <= 100) ? first.value / 100 : undefined;
}

const times = ({ x, y, width, height }: Rect, factor: number): Rect => ({
  x: roundHalfEven(x * factor),
  y: roundHalfEven(y * factor),
  width: roundHalfEven(width * factor),
  height: roundHalfEven(height * factor),
});

function scalingOf(own: Size, document: Document, options: Options): Scaling {
  const { width, height, mode, enlarge } = options;
  const wanted = sizeFrom(own, { width, height }, document);
  const byWidth = { width: wanted.width, height: proportional(own.height, wanted.width, own.width) };
  const byHeight = { width: proportional(own.width, wanted.height, own.height), height: wanted.height };
  const limited = (size: Size): Size => (enlarge ? notTooLarge(size, own, options) : smallerOf(size, own));

  if (!width || !height || mode === 'stretch') {
    const scaled = limited(width && height ? wanted : width ? byWidth : byHeight);
    return { scaled, framed: scaled };
  }
  if (mode === 'cover' || mode === 'outside') {
    const scaled = limited(byWidth.height >= wanted.height ? byWidth : byHeight);
    return { scaled, framed: mode === 'cover' ? smallerOf(wanted, scaled) : scaled };
  }
  const scaled = limited(byWidth.height <= wanted.height ? byWidth : byHeight);
  return { scaled, framed: mode === 'pad' ? wanted : scaled };
}

function meetsCondition(own: Size, document: Document, options: Options): boolean {
  if (options.when === 'always') return true;
  const limit = sizeFrom(
    own,
    { width: options.whenWidth ?? options.width, height: options.whenHeight ?? options.height },
    document,
  );
  const excesses = [own.width - limit.width, own.height - limit.height];
  return excesses.every((excess) => (options.when === 'smaller' ? excess <= 0 : excess >= 0));
}

const resamplingOf = ({ interpolation, linear }: Options): Resampling => ({ kernel: interpolation, linear });

/** Most steps wait for nothing, and a batch of small pictures notices every promise. */
const whenKnown = (box: Rect | Promise<Rect>, use: (box: Rect) => void): void | Promise<void> =>
  box instanceof Promise ? box.then(use) : use(box);

function scaleImage(context: ProcedureContext, options: Options): void | Promise<void> {
  const { document } = context;
  const measured = canvasOf(document);
  if (!meetsCondition(document, document, options)) return;
  const { scaled, framed } = scalingOf(document, document, options);
  const stored = storedAreaOf(document);
  scaleDocument(document, scaled, resamplingOf(options));
  // A small layer's rounded size is too coarse a measure of where it lies in its document.
  const factor = document.fitsLayer && statedFactorOf(options);
  if (factor) document.storedArea = times(stored, factor);
  const box = keptBox(context, options, framed, { own: canvasOf(document), measured, picture: () => render(document) });
  return whenKnown(box, (frame) => {
    if (options.mode === 'cover') cropDocument(document, frame);
    if (options.mode === 'pad') extendDocument(document, frame, options.background);
  });
}

function scaleLayer(context: ProcedureContext, layer: Layer, options: Options): void | Promise<void> {
  const { document } = context;
  const from = boundsOf(layer);
  if (from.width === 0 || from.height === 0 || !meetsCondition(from, document, options)) return;
  const { scaled, framed } = scalingOf(from, document, options);
  const x = roundHalfEven((from.x * scaled.width) / from.width);
  const y = roundHalfEven((from.y * scaled.height) / from.height);
  const to = options.localOrigin ? anchored(scaled, from, 'center') : { x, y, ...scaled };
  scaleLayers([layer], from, to, resamplingOf(options));
  const picture = (): Pixels => renderLayers([{ ...layer, visible: true, opacity: 1, blend: NORMAL }], to);
  return whenKnown(keptBox(context, options, framed, { own: to, measured: from, picture }), (frame) => {
    if (options.mode === 'cover') cropLayers([layer], frame);
    if (options.mode === 'pad') extendLayer(layer, frame, options.background);
  });
}

async function scaleChosenLayers(context: ProcedureContext, options: Options): Promise<void> {
  for (const layer of chosenLayers(context.document, options)) await scaleLayer(context, layer, options);
}

export const scale = defineProcedure({
  name: 'scale',
  summary: 'Changes the size of the image or of layers',
  options: OPTIONS,
  readsPixels: ({ anchor }) => looksAtPixels(anchor),
  prepare(options) {
    const { width, height, whenWidth, whenHeight } = options;
    if (!width && !height)
      throw new PixmillError('invalid-recipe', 'there is no size to scale to; give width, height or both');
    checkPositive({ width, height, whenWidth, whenHeight });
    if (options.when === 'always' && (whenWidth || whenHeight))
      throw new Error('whenWidth and whenHeight need a "when"');
    if (options.densityY && !options.density) throw new Error('densityY needs a density');
    if (options.mode !== 'cover' && (hasFocus(options) || looksAtPixels(options.anchor)))
      throw new Error('a focus, attention and entropy choose what is cut, and so need the mode "cover"');
    checkCut(options);
    return options;
  },
  apply(context, options) {
    const { density, densityY } = options;
    if (density) context.document.density = { x: density, y: densityY ?? density };
    return options.target === 'image' ? scaleImage(context, options) : scaleChosenLayers(context, options);
  },
});
