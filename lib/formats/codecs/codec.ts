import type { Size } from '../../engine/header.js';
import { type ErrorCode, PixmillError } from '../../errors/pixmill-error.js';
import type { FormatHeader, FormatPicture, SaveContext } from '../declaration.js';

// What runs in a worker thread, and the messages that reach it. A worker has one file open at a time.

export interface OpenFile {
  readonly header: FormatHeader;
  picture(frame: number, size: Size): FormatPicture | Promise<FormatPicture>;
  close(): void;
}

export type SaveJob = Pick<SaveContext, 'options' | 'exif' | 'xmp' | 'delays' | 'loop'> & {
  /** All frames, one below the other. */
  readonly stacked: FormatPicture;
  readonly frameHeight: number;
};

export interface Codec {
  open(bytes: Buffer, density: number | undefined): Promise<OpenFile>;
  save?(job: SaveJob): Promise<Uint8Array>;
}

export type Request =
  | { readonly call: 'open'; readonly bytes: Uint8Array; readonly density: number | undefined }
  | { readonly call: 'picture'; readonly frame: number; readonly size: Size }
  | { readonly call: 'save'; readonly job: SaveJob }
  | { readonly call: 'close' };

export type Reply = { readonly value: unknown } | { readonly code: ErrorCode | undefined; readonly message: string };

export const truncatedError = (): PixmillError =>
  new PixmillError('truncated', 'it is cut short; copy or download the file again');

export const tooLargeError = (): PixmillError =>
  new PixmillError(
    'limit-exceeded',
    'it is too large for the 2 GB that a WebAssembly codec has; use a smaller picture',
  );

/** Calls `make` once, on first use. */
export function lazily<Value>(make: () => Promise<Value>): () => Promise<Value> {
  let made: Promise<Value> | undefined;
  return () => {
    made ??= make();
    return made;
  };
}
