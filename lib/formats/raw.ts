import type { Size } from '../engine/header.js';
import type { SourceSpec } from '../engine/job.js';

/** The load options of native/formats/raw. The size is that of one frame. */
export interface RawOptions extends Size {
  /** Grey, grey and alpha, RGB, or RGBA. */
  readonly channels: number;
  /** Bits per sample, in the machine's byte order; 8 unless given. */
  readonly depth?: number | undefined;
  /** How many pictures follow one another; 1 unless given. */
  readonly frames?: number | undefined;
  /** Colour is already weighted by alpha. */
  readonly premultiplied?: boolean | undefined;
  /** The ICC profile of the samples; sRGB without one. */
  readonly profile?: Uint8Array | undefined;
}

/** Pixels in memory as the source of a job. They are not copied. */
export function rawSource(samples: ArrayBufferView, options: RawOptions): SourceSpec {
  const bytes = new Uint8Array(samples.buffer, samples.byteOffset, samples.byteLength);
  return { bytes, format: 'raw', options: { ...options } };
}
