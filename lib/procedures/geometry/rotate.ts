import { isDeepStrictEqual } from 'node:util';
import { bakeFileFilters, canvasOf, cropLayers } from '../../document/canvas.js';
import { allLayers, boundsOf, type Document, type Layer, newLayer, reframe } from '../../document/document.js';
import type { Placed } from '../../document/filters.js';
import { orient, solid } from '../../document/graph.js';
import type { Rect, Size } from '../../engine/header.js';
import type { ParsedOptions } from '../../options/spec.js';
import { measure } from '../measure.js';
import { defineProcedure } from '../procedure.js';
import { chosenLayers, TARGET_OPTIONS } from '../targets.js';
import {
  boxAround,
  centreOf,
  INTERPOLATIONS,
  type Point,
  sineAndCosineOf,
  turned,
  turnedPoint,
  turnedSize,
} from './turn.js';

const OPTIONS = {
  angle: { type: 'number', default: 90, summary: 'Degrees clockwise; right angles lose nothing' },
  bounds: {
    type: 'choice',
    values: ['grow', 'keep', 'inside', 'inside-same-ratio'],
    default: 'grow',
    summary: 'Hold the whole result, keep the old size, or cut to the largest box without empty corners',
  },
  background: { type: 'color', default: 'transparent', summary: 'What lies behind the image, in its new corners' },
  interpolation: { type: 'choice', values: INTERPOLATIONS, default: 'cubic', summary: 'How pixels are resampled' },
  centerX: { type: 'length', summary: 'The point to turn about, from the left of the canvas; by default the centre' },
  centerY: { type: 'length', summary: 'That point, from the top of the canvas' },
  ...TARGET_OPTIONS,
} as const;
type Options = ParsedOptions<typeof OPTIONS>;

/** Changes the pixels and the mask of each layer. A mask comes with its value outside. */
function changeSurfaces(layers: readonly Layer[], change: (placed: Placed, outside?: number) => Placed): void {
  bakeFileFilters(layers);
  for (const layer of allLayers(layers)) {
    const { pixels, x, y, mask } = layer;
    if (pixels) Object.assign(layer, change({ pixels, x, y }));
    if (mask) Object.assign(mask, change(mask, mask.outside));
  }
}

/** The largest upright box inside a turned one, of any shape or of the same. */
function sizeInside({ width, height }: Size, angle: number, keepsRatio: boolean): Size {
  const [sine, cosine] = sineAndCosineOf(angle).map(Math.abs) as [number, number];
  // The outermost pixels of a slanted edge are partly transparent.
  const [w, h] = angle % 90 === 0 ? [width, height] : [width - 4, height - 4];
  const whole = (across: number, down: number): Size => ({
    width: Math.max(1, Math.floor(across + 1e-6)),
    height: Math.max(1, Math.floor(down + 1e-6)),
  });
  if (keepsRatio) {
    const factor = Math.min(w / (width * cosine + height * sine), h / (width * sine + height * cosine));
    return whole(width * factor, height * factor);
  }
  // A narrow picture is touched at its long sides only; any other at all four.
  if (Math.min(w, h) <= 2 * sine * cosine * Math.max(w, h) + 1e-6)
    return w >= h ? whole(h / 2 / sine, h / 2 / cosine) : whole(w / 2 / cosine, w / 2 / sine);
  const determinant = cosine ** 2 - sine ** 2;
  return whole((w * cosine - h * sine) / determinant, (h * cosine - w * sine) / determinant);
}

function pivotOf(own: Rect, document: Document, { centerX, centerY }: Options): Point {
  const { x, y } = centreOf(own);
  return {
    x: centerX ? measure(centerX, 'x', document, document) : x,
    y: centerY ? measure(centerY, 'y', document, document) : y,
  };
}

/** Turns layers that cover `own`, and gives the area that `bounds` asks for. */
function rotateLayers(layers: readonly Layer[], own: Rect, document: Document, options: Options): Rect {
  const { angle, bounds, interpolation } = options;
  const pivot = pivotOf(own, document, options);
  const centre = turnedPoint(centreOf(own), { angle, interpolation, from: pivot, to: pivot });
  const whole = boxAround(centre, turnedSize(own, angle));
  // Moved by up to half a pixel, so that the result lies evenly in its box.
  const to = bounds === 'keep' && angle % 90 !== 0 ? centre : centreOf(whole);
  const isWhole = layers.length === 1 && layers[0]?.pixels !== undefined && isDeepStrictEqual(boundsOf(layers[0]), own);
  const cutsCorners = isWhole && bounds.startsWith('inside');
  changeSurfaces(layers, (placed, outside) =>
    turned(placed, { angle, interpolation, from: centreOf(own), to, cutsCorners }, outside),
  );
  if (bounds === 'grow' || bounds === 'keep') return bounds === 'grow' ? whole : own;
  const inside = boxAround(to, sizeInside(own, angle, bounds === 'inside-same-ratio'));
  if (cutsCorners) cropLayers(layers, inside);
  return inside;
}

export const rotate = defineProcedure({
  name: 'rotate',
  summary: 'Turns the image or layers by any angle',
  options: OPTIONS,
  apply({ document }, options) {
    const { angle, bounds, background, target } = options;
    if (angle % 360 === 0) return;
    for (const layer of chosenLayers(document, options)) {
      const area = rotateLayers([layer], boundsOf(layer), document, options);
      if (bounds !== 'grow') cropLayers([layer], area);
    }
    if (target !== 'image') return;
    reframe(document, rotateLayers(document.layers, canvasOf(document), document, options));
    document.canvasMoved = true;
    const hasCorners = bounds === 'keep' || (bounds === 'grow' && angle % 90 !== 0);
    if (hasCorners && background[3] > 0) document.layers.push(newLayer('Fill', solid(document, background)));
  },
});

const ORIENTATIONS = { horizontal: 2, vertical: 4, both: 3 } as const;

function flipLayers(layers: readonly Layer[], own: Rect, direction: keyof typeof ORIENTATIONS): void {
  changeSurfaces(layers, ({ pixels, x, y }) => ({
    pixels: orient(pixels, ORIENTATIONS[direction]),
    x: direction === 'vertical' ? x : 2 * own.x + own.width - x - pixels.width,
    y: direction === 'horizontal' ? y : 2 * own.y + own.height - y - pixels.height,
  }));
}

export const flip = defineProcedure({
  name: 'flip',
  summary: 'Mirrors the image, or layers where they are',
  options: {
    direction: {
      type: 'choice',
      values: ['horizontal', 'vertical', 'both'],
      default: 'horizontal',
      summary: 'Horizontal swaps left and right; vertical swaps top and bottom',
    },
    ...TARGET_OPTIONS,
  },
  apply({ document }, options) {
    for (const layer of chosenLayers(document, options)) flipLayers([layer], boundsOf(layer), options.direction);
    if (options.target !== 'image') return;
    flipLayers(document.layers, canvasOf(document), options.direction);
    document.canvasMoved = true;
  },
});
