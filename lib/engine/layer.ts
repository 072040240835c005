import type { Rect } from './header.js';
import type { Arguments } from './job.js';

// The JavaScript form of native/formats/layer_info.h.

export const COLOR_TAGS = ['blue', 'green', 'yellow', 'orange', 'brown', 'red', 'violet', 'gray'] as const;
export type ColorTag = (typeof COLOR_TAGS)[number];

export const LAYER_KINDS = ['pixels', 'group', 'artboard', 'adjustment', 'fill', 'text', 'placed'] as const;
export type LayerKind = (typeof LAYER_KINDS)[number];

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
  readonly unrendered: readonly Unrendered[];
  /** Top first. */
  readonly children: readonly StoredLayer[];
  /** Set by lib/items/layer-items.ts, for a page or frame that counts as a layer. */
  readonly page?: { readonly index: number; readonly delay: number | undefined };
}

export type StoredLayer = LayerBasics & { readonly kind: LayerKind };

export function isGroup({ kind }: Pick<StoredLayer, 'kind'>): boolean {
  return kind === 'group' || kind === 'artboard';
}
