import type { Rect, Size } from '../engine/header.js';
import { roundHalfEven } from '../options/length.js';

export const ANCHORS = [
  'top-left',
  'top',
  'top-right',
  'left',
  'center',
  'right',
  'bottom-left',
  'bottom',
  'bottom-right',
] as const;
export type Anchor = (typeof ANCHORS)[number];

/** A box of `size` at the anchor of `frame`, `margin` away from the edges that it would touch. It may be the larger. */
export function anchored(size: Size, frame: Rect, anchor: Anchor, margin = { x: 0, y: 0 }): Rect {
  const index = ANCHORS.indexOf(anchor);
  const offset = (third: number, spare: number, gap: number): number =>
    third === 0 ? gap : third === 1 ? roundHalfEven(spare / 2) : spare - gap;
  return {
    x: frame.x + offset(index % 3, frame.width - size.width, margin.x),
    y: frame.y + offset(Math.floor(index / 3), frame.height - size.height, margin.y),
    width: size.width,
    height: size.height,
  };
}
