import type { Arguments, Density } from './job.js';

// The JavaScript form of native/formats/header.h, which describes each member.

export const COLOR_TAGS = ['blue', 'green', 'yellow', 'orange', 'brown', 'red', 'violet', 'gray'] as const;
export type ColorTag = (typeof COLOR_TAGS)[number];

export interface Size {
  readonly width: number;
  readonly height: number;
}

export interface Rect extends Size {
  readonly x: number;
  readonly y: number;
}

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

export interface StoredLayer extends Rect {
  readonly name: string;
  readonly group: boolean;
  readonly visible: boolean;
  readonly selected: boolean;
  readonly opacity: number;
  readonly tag?: ColorTag;
  readonly blend: Blend;
  readonly ref: unknown;
  readonly mask?: StoredMask;
  readonly filters?: readonly StoredFilter[];
  readonly unrendered: readonly string[];
  /** Top first. */
  readonly children: readonly StoredLayer[];
  /** Set by lib/items/layer-items.ts, for a page or frame that counts as a layer. */
  readonly page?: { readonly index: number; readonly delay: number | undefined };
}

/** `width` and `height` are upright. Members that say nothing are left out. */
export interface Header extends Size {
  readonly format: string;
  readonly orientation: number;
  readonly model: 'grey' | 'rgb' | 'cmyk' | 'lab';
  readonly hasAlpha: boolean;
  readonly depth: number;
  readonly frames: number;
  readonly vector?: true;
  readonly delays?: readonly number[];
  readonly loop?: number;
  readonly pageSizes?: readonly Size[];
  readonly layers?: readonly StoredLayer[];
  readonly hasStoredComposite?: true;
  /** Set by lib/items/layer-items.ts, for a document that has layers and this many frames too. */
  readonly framesOfLayers?: number;
  readonly density?: Density;
  /** Only when asked for. Starts at the TIFF header. */
  readonly exif?: Buffer;
  readonly details?: Arguments;
  readonly fileSize: number;
  readonly modifiedMs?: number;
}

export interface FormatHolds {
  readonly alpha: boolean;
  readonly layers: boolean;
  readonly pages: boolean;
  readonly animation: boolean;
  readonly profile: boolean;
  /** The most bits per sample. */
  readonly depth: number;
}

export interface NativeFormat {
  readonly name: string;
  readonly title: string;
  readonly mimeTypes: readonly string[];
  readonly extensions: readonly string[];
  readonly signatures: readonly { readonly offset: number; readonly bytes: Uint8Array }[];
  readonly holds: FormatHolds;
  readonly can: { readonly load: boolean; readonly incremental: boolean; readonly save: boolean };
}
