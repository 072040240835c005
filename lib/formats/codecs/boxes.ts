import { truncatedError } from './codec.js';

// The boxes that HEIF, AVIF and JPEG XL containers are made of (ISO 14496-12).

export interface Box {
  readonly type: string;
  readonly contents: Buffer;
}

/** Throws `truncated` for a box that ends past `bytes`. Stops at what is no box, such as a maker's trailer. */
export function boxesIn(bytes: Buffer): Box[] {
  const boxes: Box[] = [];
  for (let at = 0; at + 8 <= bytes.length; ) {
    const type = bytes.toString('latin1', at + 4, at + 8);
    const stated = bytes.readUInt32BE(at);
    const start = at + (stated === 1 ? 16 : 8);
    if (!/^[\w ]{4}$/.test(type)) break;
    if (start > bytes.length) throw truncatedError();
    const end = stated === 0 ? bytes.length : at + (stated === 1 ? Number(bytes.readBigUInt64BE(at + 8)) : stated);
    if (end < start) break;
    if (end > bytes.length) throw truncatedError();
    boxes.push({ type, contents: bytes.subarray(start, end) });
    at = end;
  }
  return boxes;
}

/** The contents of the first box along a path of types. */
export function findBox(bytes: Buffer | undefined, ...types: string[]): Buffer | undefined {
  return types.reduce((inside, type) => inside && boxesIn(inside).find((box) => box.type === type)?.contents, bytes);
}
