import { formats } from '../../lib/formats/format.js';
import { ImageLoader, type ImageLoaderOptions, type Pixbuf } from '../../lib/index.js';
import type { Picture } from '../support/pictures.js';

export const EVENTS = [
  'size-prepared',
  'area-prepared',
  'area-updated',
  'frame-done',
  'animation-done',
  'closed',
] as const;

export const isIncremental = (format: string) => formats().find(format)?.can.incremental;

/** Waits for each chunk to be decoded, so that the stream cannot join chunks. */
export async function feed(loader: ImageLoader, bytes: Uint8Array, nextLength = () => bytes.length) {
  for (let offset = 0; offset < bytes.length && !loader.destroyed; ) {
    const chunk = bytes.subarray(offset, offset + nextLength());
    offset += chunk.length;
    await new Promise((resolve) => loader.write(chunk, resolve));
  }
}

interface Loading extends ImageLoaderOptions {
  nextLength?: () => number;
  size?: readonly [number, number];
}

export async function loaded(bytes: Uint8Array, { nextLength, size, ...options }: Loading = {}) {
  const loader = new ImageLoader(options);
  if (size) loader.on('size-prepared', () => loader.setSize(...size));
  await feed(loader, bytes, nextLength);
  await loader.close();
  return loader;
}

/** The names of a loader's events, with repeats as one. */
export function eventsOf(loader: ImageLoader) {
  const names: string[] = [];
  for (const name of EVENTS) loader.on(name, () => names.at(-1) !== name && names.push(name));
  return names;
}

export function asRgba(pixbuf: Pixbuf | undefined): Picture {
  const { width, height, channels, data } = pixbuf as Pixbuf;
  const rgba = new Uint8Array(width * height * 4).fill(255);
  for (let i = 0; i < data.length; i++) rgba[Math.floor(i / channels) * 4 + (i % channels)] = data[i];
  return { width, height, channels: 4, data: rgba };
}
