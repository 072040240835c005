import type { Rect, Size } from './header.js';
import type { Arguments } from './job.js';
import type { StoredStyle } from './style.js';

// The JavaScript form of native/formats/layer_info.h.

export const COLOR_TAGS = ['blue', 'green', 'yellow', 'orange', 'brown', 'red', 'violet', 'gray'] as const;
export type ColorTag = (typeof COLOR_TAGS)[number];

/** A blend mode, and whatever else the layer's own program needs to compute it. */
export interface Blend extends Arguments {
  readonly mode: string;
}

export interface StoredMask extends Rect {
  readonly ref: unknown;
  readonly outside?: number;
}

export interface StoredFilter {
  readonly operation: string;
  readonly args: Arguments;
  readonly opacity: number;
  readonly mode: string;
  readonly visible: boolean;
  readonly name: string;
  /** False lets the result grow past the layer. */
  readonly clip?: boolean;
  /** The selection that it was made with, on the canvas. All zeros means that there was none. */
  readonly mask?: StoredMask;
}

/** Something of a layer that cannot be rendered; lib/document/unrendered.ts has the codes. */
export interface Unrendered {
  readonly code: string;
  readonly detail: string;
}

interface LayerBasics extends Rect {
  readonly name: string;
  readonly visible: boolean;
  readonly selected: boolean;
  readonly opacity: number;
  readonly tag?: ColorTag;
  readonly blend: Blend;
  readonly ref: unknown;
  readonly mask?: StoredMask;
  readonly filters?: readonly StoredFilter[];
  readonly style?: StoredStyle | undefined;
  readonly unrendered: readonly Unrendered[];
  /** Top first. */
  readonly children: readonly StoredLayer[];
  /** Set by lib/items/comp-items.ts: how far the comp moves it. */
  readonly shift?: readonly [x: number, y: number];
  /** Set by lib/items/layer-items.ts, for a page or frame that counts as a layer. */
  readonly page?: { readonly index: number; readonly delay: number | undefined };
}

/** `[x, y, x, y...]`. */
export type Points = readonly number[];

/** What native/ops/filters/adjustments.h takes. */
export interface AdjustmentSettings extends Arguments {
  readonly type: string;
  /** A ramp or look-up table in the file. With the members of the layer's `ref`, it is a `ref` itself. */
  readonly table?: Size;
}

/** A text layer's wording, and the style that most of it has. Lengths are before `transform`. */
export interface TextContent {
  readonly text: string;
  /** The PostScript name, or in XCF the full one. */
  readonly font: string;
  readonly size: number;
  readonly color: readonly [number, number, number, number];
  readonly align: 'left' | 'center' | 'right';
  /** From one baseline to the next. */
  readonly leading: number;
  /** Added after each letter, in ems. */
  readonly tracking: number;
  readonly stretch: readonly [x: number, y: number];
  readonly bold?: boolean;
  readonly italic?: boolean;
  readonly underline?: boolean;
  readonly capitals?: boolean;
  /** To the canvas. Without a `box`, the first baseline starts, ends or has its middle at 0, 0. */
  readonly transform: readonly [xx: number, xy: number, yx: number, yy: number, x: number, y: number];
  /** What a paragraph wraps in. */
  readonly box?: Rect;
  /** The file's colour cannot be read, and `color` is black. */
  readonly lacksColor?: true;
  readonly isWarped?: true;
  readonly isVertical?: true;
}

/** How a smart object's source is laid on the canvas, as native/formats/layered/warp.h describes. */
export interface PlacedContent {
  readonly corners: Points;
  readonly mesh?: Points;
  /** The name of a warp that is no mesh. */
  readonly otherWarp?: string;
  readonly hasFilters?: true;
}

/** `content` is absent where it is damaged, or cannot be rendered. */
export type StoredLayer = LayerBasics &
  (
    | { readonly kind: 'pixels' | 'group' | 'fill' }
    | { readonly kind: 'artboard'; readonly content?: { readonly background?: readonly number[] | null } }
    | { readonly kind: 'adjustment'; readonly content?: AdjustmentSettings }
    | { readonly kind: 'text'; readonly content?: TextContent }
    | { readonly kind: 'placed'; readonly content?: PlacedContent }
    // Made by lib/items/comp-items.ts: all the document's layers, as one of its comps has them.
    | { readonly kind: 'comp' }
  );

/** What a layer comp says of one layer. It has only the members that the comp records. */
export interface LayerState {
  readonly ref: unknown;
  readonly visible?: boolean;
  readonly shift?: readonly [x: number, y: number];
  readonly appearance?: Pick<LayerBasics, 'opacity' | 'blend' | 'style'> & { readonly lacksEffects?: true };
}

export interface LayerComp {
  readonly name: string;
  readonly states: readonly LayerState[];
}

export function isGroup({ kind }: Pick<StoredLayer, 'kind'>): boolean {
  return kind === 'group' || kind === 'artboard' || kind === 'comp';
}

/** In pixels of the canvas. */
export function fontSizeOf({ size, transform: [, , yx, yy] }: TextContent): number {
  return size * Math.hypot(yx, yy);
}
