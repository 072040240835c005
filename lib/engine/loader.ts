import type { Rect, Size } from './header.js';
import type { Failure } from './job.js';

// What crosses between an ImageLoader and native/engine/incremental_load.h.

export interface LoaderSettings {
  /** A native format's name; otherwise the content decides. */
  readonly format?: string | undefined;
  readonly maxPixels: number;
  readonly threads: number;
}

export interface StepRequest {
  readonly bytes?: Uint8Array | undefined;
  readonly isLast: boolean;
  /** The upright size wanted. Only the step after the `size` event heeds it. */
  readonly size?: Size | undefined;
}

export type LoadEvent =
  | { readonly type: 'format'; readonly name: string }
  | ({ readonly type: 'size' } & Size)
  | { readonly type: 'profile'; readonly data: Buffer }
  | ({ readonly type: 'frame'; readonly channels: 3 | 4 } & Size)
  | ({ readonly type: 'area'; readonly data: Buffer } & Rect)
  | { readonly type: 'frame-end'; readonly delay: number };

export type StepAnswer = { readonly events: readonly LoadEvent[] } & (
  | Failure
  /** `hungry` needs more bytes; `paused` has more to give without them. */
  | { readonly state: 'hungry' | 'paused' | 'done'; readonly loop: number }
  /** No native module can make a picture of this input alone. These are all its bytes so far. */
  | { readonly state: 'foreign'; readonly loop: number; readonly bytes: Buffer }
);

export interface NativeLoader {
  /** One at a time, and none after a failure, `done` or `foreign`. */
  step(request: StepRequest): Promise<StepAnswer>;
  /** Frees the decoder now, or as soon as a running step has noticed. */
  destroy(): void;
}
