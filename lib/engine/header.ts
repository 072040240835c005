import type { Arguments, Density } from './job.js';
import type { LayerComp, StoredLayer } from './layer.js';
import type { ImageMetadata } from './metadata.js';

// The JavaScript form of native/formats/header.h, which describes each member.

export interface Size {
  readonly width: number;
  readonly height: number;
}

export interface Rect extends Size {
  readonly x: number;
  readonly y: number;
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
  readonly layerComps?: readonly LayerComp[];
  readonly hasStoredComposite?: true;
  /** Set by lib/items/layer-items.ts, for a document that has layers and this many frames too. */
  readonly framesOfLayers?: number;
  readonly density?: Density;
  /** What its colour profile describes, if it has one. */
  readonly profile?: 'srgb' | 'other';
  /** Only when asked for. Starts at the TIFF header. */
  readonly exif?: Buffer;
  /** Only when asked for. */
  readonly metadata?: ImageMetadata;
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
  readonly cmyk?: boolean;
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
