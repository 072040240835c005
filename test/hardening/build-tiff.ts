import { join, le } from '../support/binary.js';

export const ASCII = 2;
export const SHORT = 3;
export const LONG = 4;

export const entry = (tag: number, type: number, count: number, valueOrOffset: number) =>
  join(le(2, tag, type), le(4, count, valueOrOffset));

export const repeated = (bytes: Buffer, times: number) => Buffer.alloc(bytes.length * times, bytes);

export function directory(entries: Buffer[], next = 0) {
  const all = Buffer.concat(entries);
  return join(le(2, all.length / 12), all, le(4, next));
}

/** A TIFF file or EXIF block whose first directory is at offset 8. */
export const tiffOf = (...parts: Buffer[]) => Buffer.concat([join('II*\0', le(4, 8)), ...parts]);
