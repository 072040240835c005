import type { Rect, Size } from '../engine/header.js';

/** 8-bit pixels, upright, row after row with no padding. Alpha comes last and is not premultiplied. */
export interface Pixbuf extends Size {
  /** 3 for RGB, 4 for RGBA. */
  readonly channels: 3 | 4;
  readonly data: Buffer;
}

/** Black, or transparent. The system lends the memory only as it is written to. */
export function newPixbuf({ width, height, channels }: Omit<Pixbuf, 'data'>): Pixbuf {
  return { width, height, channels, data: Buffer.alloc(width * height * channels) };
}

export function paint({ width, channels, data }: Pixbuf, area: Rect, pixels: Buffer): void {
  if (area.width === width) {
    data.set(pixels, area.y * width * channels);
    return;
  }
  const rowBytes = area.width * channels;
  for (let row = 0; row < area.height; row++) {
    pixels.copy(data, ((area.y + row) * width + area.x) * channels, row * rowBytes, (row + 1) * rowBytes);
  }
}
