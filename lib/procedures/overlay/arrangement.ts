import { canvasOf } from '../../document/canvas.js';
import { boundsOf, type Document, type Layer } from '../../document/document.js';
import { extend, operation, type Pixels, resize } from '../../document/graph.js';
import { TRANSPARENT, windowOn } from '../../document/render.js';
import type { Rect } from '../../engine/header.js';
import type { ParsedOptions } from '../../options/spec.js';
import { rasterised } from '../filters/filter.js';
import { centreOf, turned } from '../geometry/turn.js';
import { measure } from '../measure.js';

// Turning and repeating an overlay, be it a file, text or tagged layers.

export const ARRANGEMENT_OPTIONS = {
  rotation: { type: 'number', default: 0, summary: 'Turns it by these degrees clockwise, before it is placed' },
  tile: { type: 'boolean', default: false, summary: 'Repeats it over the whole canvas, starting from its place' },
  spacing: { type: 'length', default: 0, summary: "The gap between repeats; a percentage is of the overlay's side" },
  grid: {
    type: 'integer',
    min: 1,
    max: 100,
    default: 1,
    summary: 'Shrinks it, with the canvas around it, into this many rows and columns',
  },
} as const;
type Options = ParsedOptions<typeof ARRANGEMENT_OPTIONS>;

export function checkArrangement({ tile, spacing, grid }: Options): void {
  if (tile && grid > 1) throw new Error('give tile or grid, not both');
  if (spacing.value < 0) throw new Error('spacing must be 0 or more');
  if (spacing.value > 0 && !tile) throw new Error('spacing is the gap between repeats; add tile=true');
}

export function turnOverlay(layer: Layer, { rotation }: Options): void {
  const placed = rotation % 360 !== 0 && rasterised(layer);
  if (!placed) return;
  const centre = centreOf(boundsOf(layer));
  const turn = { angle: rotation, from: centre, to: centre, interpolation: 'cubic' } as const;
  Object.assign(layer, turned(placed, turn));
  if (layer.mask) Object.assign(layer.mask, turned(layer.mask, turn, layer.mask.outside));
}

/** `cell` without end, with one of its copies at `x`, `y`. */
function repeated(cell: Pixels, x: number, y: number, canvas: Rect): Pixels {
  const start = (offset: number, side: number): number => ((-offset % side) + side) % side;
  return operation('tile', canvas, [cell], { x: start(x, cell.width), y: start(y, cell.height) });
}

export function repeatOverlay(layer: Layer, document: Document, { tile, spacing, grid }: Options): void {
  const placed = (tile || grid > 1) && rasterised(layer);
  if (!placed) return;
  const { pixels, x, y } = placed;
  const canvas = canvasOf(document);
  if (tile) {
    const width = pixels.width + measure(spacing, 'x', pixels, document);
    const height = pixels.height + measure(spacing, 'y', pixels, document);
    layer.pixels = repeated(extend(pixels, { width, height }, 0, 0, TRANSPARENT), x, y, canvas);
  } else {
    const cell = { width: Math.ceil(canvas.width / grid), height: Math.ceil(canvas.height / grid) };
    layer.pixels = repeated(resize(windowOn(pixels, x, y, canvas), cell), 0, 0, canvas);
  }
  [layer.x, layer.y] = [0, 0];
}
