import type { Placed } from '../../document/filters.js';
import { operation, orient } from '../../document/graph.js';
import type { Rect, Size } from '../../engine/header.js';

export interface Point {
  readonly x: number;
  readonly y: number;
}

/** The engine's names for the ways to find a value between pixels. */
const INTERPOLATORS = { nearest: 'nearest', linear: 'bilinear', cubic: 'bicubic', nohalo: 'nohalo' } as const;
export const INTERPOLATIONS = ['nearest', 'linear', 'cubic', 'nohalo'] as const;

/** A turn of `angle` degrees clockwise about `from`, which comes to lie at `to`. */
export interface Turn {
  /** Nothing outside the turned picture will be shown, so an opaque one needs no alpha. */
  readonly cutsCorners?: boolean;
  readonly angle: number;
  readonly from: Point;
  readonly to: Point;
  readonly interpolation: (typeof INTERPOLATIONS)[number];
}

/** The EXIF orientation for each number of quarter turns. */
const QUARTER_TURNS = [1, 6, 3, 8];
/** Keeps a rounding error from adding a row of pixels. */
const SLACK = 1e-6;

export const centreOf = ({ x, y, width, height }: Rect): Point => ({ x: x + width / 2, y: y + height / 2 });

export function sineAndCosineOf(angle: number): [number, number] {
  const [sine, cosine] = [Math.sin((angle * Math.PI) / 180), Math.cos((angle * Math.PI) / 180)];
  return angle % 90 === 0 ? [Math.round(sine), Math.round(cosine)] : [sine, cosine];
}

export function turnedPoint({ x, y }: Point, { angle, from, to }: Turn): Point {
  const [sine, cosine] = sineAndCosineOf(angle);
  const [across, down] = [x - from.x, y - from.y];
  return { x: to.x + across * cosine - down * sine, y: to.y + across * sine + down * cosine };
}

/** The smallest size that holds all of a turned picture. */
export function turnedSize({ width, height }: Size, angle: number): Size {
  const [sine, cosine] = sineAndCosineOf(angle).map(Math.abs) as [number, number];
  return {
    width: Math.ceil(width * cosine + height * sine - SLACK),
    height: Math.ceil(width * sine + height * cosine - SLACK),
  };
}

/** A box of this size with its centre at `centre`, or as near as whole pixels allow. */
export function boxAround(centre: Point, { width, height }: Size): Rect {
  return { x: Math.floor(centre.x - width / 2 + 0.5), y: Math.floor(centre.y - height / 2 + 0.5), width, height };
}

/** Right angles move pixels and change none. `outside` is for a mask: its value beyond its pixels. */
export function turned({ pixels, x, y }: Placed, turn: Turn, outside?: number): Placed {
  const { angle } = turn;
  const centre = turnedPoint(centreOf({ x, y, width: pixels.width, height: pixels.height }), turn);
  const box = boxAround(centre, turnedSize(pixels, angle));
  if (angle % 90 === 0)
    return { pixels: orient(pixels, QUARTER_TURNS.at((angle / 90) % 4) as number), x: box.x, y: box.y };
  const corner = turnedPoint({ x, y }, turn);
  const args = {
    angle,
    x: corner.x - box.x,
    y: corner.y - box.y,
    interpolation: INTERPOLATORS[turn.interpolation],
    outside,
    ...(turn.cutsCorners && { cutsCorners: true }),
  };
  return { pixels: operation('rotate', box, [pixels], args), x: box.x, y: box.y };
}
