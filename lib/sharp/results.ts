import type { SampleFormat } from './constants.js';

// What callers get back.

export type Channels = 1 | 2 | 3 | 4;

export interface OutputInfo {
  format: string;
  /** In bytes. A folder of tiles has none. */
  size: number;
  width: number;
  /** Of all pages together. */
  height: number;
  channels: Channels;
  hasAlpha: boolean;
  /** Whether colour was weighted by alpha while it was resized or filtered. The output never is. */
  premultiplied: boolean;
  /** For raw pixels. */
  depth?: SampleFormat;
  pages?: number;
  pageHeight?: number;
  /** Where the uncut picture would start, after `entropy` or `attention`: zero or less. */
  cropOffsetLeft?: number;
  cropOffsetTop?: number;
  attentionX?: number;
  attentionY?: number;
  /** Where the untrimmed picture would start: zero or less. */
  trimOffsetLeft?: number;
  trimOffsetTop?: number;
  textAutofitDpi?: number;
}

/** What the input's header says. No step is taken into account. */
export interface Metadata {
  format: string;
  mediaType?: string;
  /** In bytes, for an input that is not a file. */
  size?: number;
  /** As stored. */
  width: number;
  height: number;
  /** Upright. */
  autoOrient: { width: number; height: number };
  orientation?: number;
  space: string;
  channels: Channels;
  depth: SampleFormat;
  bitsPerSample?: number;
  hasAlpha: boolean;
  hasProfile: boolean;
  isProgressive: boolean;
  isPalette: boolean;
  /** Pixels per inch. */
  density?: number;
  resolutionUnit?: 'inch' | 'cm';
  chromaSubsampling?: string;
  compression?: 'av1' | 'hevc';
  pages?: number;
  pageHeight?: number;
  pagePrimary?: number;
  subifds?: number;
  loop?: number;
  /** Milliseconds per frame. */
  delay?: number[];
  background?: { r: number; g: number; b: number } | { gray: number };
  exif?: Buffer;
  icc?: Buffer;
  iptc?: Buffer;
  xmp?: Buffer;
  xmpAsString?: string;
  tifftagPhotoshop?: Buffer;
  comments?: { keyword: string; text: string }[];
  gainMap?: { image: Buffer };
}

export const CHANNEL_STATS = [
  'min',
  'max',
  'sum',
  'squaresSum',
  'mean',
  'stdev',
  'minX',
  'minY',
  'maxX',
  'maxY',
] as const;
export type ChannelStats = Record<(typeof CHANNEL_STATS)[number], number>;

/** Of the input's pixels. No step is taken into account. */
export interface Stats {
  channels: ChannelStats[];
  isOpaque: boolean;
  /** Of the histogram of its grey, in bits. */
  entropy: number;
  /** The standard deviation of the Laplacian of its grey. */
  sharpness: number;
  /** The middle of the fullest of 4096 boxes of colour. */
  dominant: { r: number; g: number; b: number };
}
