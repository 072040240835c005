/** The kinds of things that an input can hold and an output can lack. native/core/content_kind.h describes them. */
export type LossCode =
  | 'frames'
  | 'icon-size'
  | 'layers'
  | 'layer-property'
  | 'document-part'
  | 'vector'
  | 'undrawn'
  | 'depth'
  | 'sample-range'
  | 'extra-channels'
  | 'alpha'
  | 'cmyk'
  | 'lossless'
  | 'high-dynamic-range'
  | 'pixel-shape'
  | 'gain-map'
  | 'auxiliary-picture'
  | 'video'
  | 'trailer'
  | 'unknown-block'
  | 'maker-data'
  | 'credentials'
  | 'metadata'
  | 'path';

/** Something that an input holds and its output does not, though the recipe did not ask to remove it. */
export interface Loss {
  readonly code: LossCode;
  /** Which one, where there can be several. For people to read. */
  readonly detail?: string;
}
