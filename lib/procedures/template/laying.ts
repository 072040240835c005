import { boundsOf, type Layer } from '../../document/document.js';
import type { Placed } from '../../document/filters.js';
import { operation, type Pixels, resize } from '../../document/graph.js';
import type { Rect, Size } from '../../engine/header.js';
import type { Points } from '../../engine/layer.js';

// Laying new content where a layer's own was.

export type Point = readonly [x: number, y: number];

/** Clockwise from the top left. */
export function cornersOf({ x, y, width, height }: Rect): Point[] {
  return [
    [x, y],
    [x + width, y],
    [x + width, y + height],
    [x, y + height],
  ];
}

export function pairsOf(points: Points): Point[] {
  return points.flatMap((x, index) => (index % 2 === 0 ? [[x, points[index + 1] ?? 0] as const] : []));
}

/** From the file's canvas to where the layer is now, after any moves and scales. */
export function fromStored(layer: Layer): (point: Point) => Point {
  const [from, to] = [layer.replaced ?? layer.stored ?? boundsOf(layer), boundsOf(layer)];
  const [across, down] = [to.width / from.width || 1, to.height / from.height || 1];
  return ([x, y]) => [to.x + (x - from.x) * across, to.y + (y - from.y) * down];
}

/** Gives the layer new pixels, and remembers where on the file's canvas they would lie. */
export function replacePixels(layer: Layer, placed: Placed | undefined): void {
  const map = fromStored(layer);
  const [[left, top], [right, bottom]] = [map([0, 0]), map([1, 1])];
  const [across, down] = [right - left, bottom - top];
  Object.assign(layer, { pixels: undefined, filters: undefined }, placed);
  const { x, y, width, height } = boundsOf(layer);
  layer.replaced = { x: (x - left) / across, y: (y - top) / down, width: width / across, height: height / down };
}

/** The size at which a picture between these corners has about one pixel for each that it covers. */
export function sizeBetween(corners: readonly Point[]): Size {
  const side = (from: number, to: number): number => {
    const [[x, y], [toX, toY]] = [corners[from] as Point, corners[to] as Point];
    return Math.hypot(toX - x, toY - y);
  };
  const longer = (a: number, b: number): number => Math.max(1, Math.round(Math.max(a, b)));
  return { width: longer(side(0, 1), side(3, 2)), height: longer(side(0, 3), side(1, 2)) };
}

/** A picture that is merely moved lands on whole pixels, and stays sharp. */
export function laidBetween(picture: Pixels, corners: readonly Point[], mesh?: Points): Placed {
  const pixels = resize(picture, sizeBetween(corners));
  const [left, top] = corners[0] as Point;
  const isUpright = cornersOf({ x: left, y: top, width: pixels.width, height: pixels.height }).every(
    ([x, y], index) => {
      const [cornerX, cornerY] = corners[index] as Point;
      return Math.abs(x - cornerX) <= 0.5 && Math.abs(y - cornerY) <= 0.5;
    },
  );
  if (isUpright && !mesh) return { pixels, x: Math.round(left), y: Math.round(top) };
  const [xs, ys] = [corners.map(([x]) => x), corners.map(([, y]) => y)];
  const [x, y] = [Math.floor(Math.min(...xs)), Math.floor(Math.min(...ys))];
  const size = {
    width: Math.max(1, Math.ceil(Math.max(...xs)) - x),
    height: Math.max(1, Math.ceil(Math.max(...ys)) - y),
  };
  const args = { corners: corners.flatMap(([cornerX, cornerY]) => [cornerX - x, cornerY - y]), mesh };
  return { pixels: operation('warp', size, [pixels], args), x, y };
}
