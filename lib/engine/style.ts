import type { Rect } from './header.js';

// Layer effects, as native/formats/psd/style.cpp describes them. Only the members that JavaScript reads are listed.

export interface Paint {
  readonly type: 'color' | 'gradient' | 'pattern';
  /** One grey, three lights or four inks, from 0 to 1. */
  readonly color?: readonly number[];
  /** Of a gradient: linear, radial, angle, reflected, diamond or shape-burst. */
  readonly style?: string;
  /** False ties a gradient or pattern to the canvas. */
  readonly followsLayer?: boolean;
}

export interface Ink {
  readonly paint: Paint;
  readonly mode: string;
  readonly opacity: number;
}

export interface LayerEffect {
  readonly type:
    | 'drop-shadow'
    | 'outer-glow'
    | 'pattern-overlay'
    | 'gradient-overlay'
    | 'color-overlay'
    | 'satin'
    | 'inner-glow'
    | 'inner-shadow'
    | 'stroke'
    | 'bevel';
  /** Of a bevel, its highlight. */
  readonly ink: Ink;
  readonly shadowInk?: Ink;
  readonly size: number;
  /** The share of the size that is solid, and whether the rest falls off evenly with distance. */
  readonly spread?: number;
  readonly precise?: boolean;
  readonly soften?: number;
  readonly offset?: readonly [x: number, y: number];
  /** Of a stroke or a bevel, against the layer's edge. */
  readonly position?: 'outside' | 'center' | 'inside';
  /** A drop shadow that shows through its layer. */
  readonly showsThrough?: boolean;
  /** A stroke that is blended with its layer, instead of taking its place. */
  readonly overprint?: boolean;
}

export interface StoredStyle {
  /** Bottom first. */
  readonly effects: readonly LayerEffect[];
  /** What all lengths are multiplied by. */
  readonly scale: number;
  /** What gradients span, if they follow the layer and if not; in shares of the layer's bounds. */
  readonly box: Rect;
  readonly canvas: Rect;
  /** Where patterns start, from the layer's top left corner. */
  readonly origin: readonly [x: number, y: number];
  /** Overlays, satin and inner glow take the layer's own mode and fill. */
  readonly interiorAsGroup?: true;
  /** The mask hides the effects, instead of shaping them. */
  readonly maskHides?: true;
  /** The layer's shape is its outline, or its rectangle, and not its alpha. */
  readonly followsOutline?: true;
  readonly ignoresTransparency?: true;
}
