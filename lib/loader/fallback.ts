import { inspect } from '../batch/inspect.js';
import { transform } from '../batch/transform.js';
import { addon } from '../engine/addon.js';
import type { Size } from '../engine/header.js';
import { PixmillError } from '../errors/pixmill-error.js';
import { type Format, formats } from '../formats/format.js';

// What no native module can turn into a picture alone: formats written in JavaScript, and documents whose layers must
// be rendered. The loader holds their bytes, and `transform` makes a PNG of them at the end.

let nativeNames: Set<string> | undefined;

export function isNative(format: Format): boolean {
  nativeNames ??= new Set(Array.from(addon().formats(), ({ name }) => name));
  return nativeNames.has(format.name);
}

function hasSignature({ signatures }: Format, head: Buffer): boolean {
  return signatures.some(({ offset, bytes }) => head.subarray(offset, offset + bytes.length).equals(bytes));
}

/** The name of the format, among those written in JavaScript, that these first bytes belong to. */
export function sniffForeign(head: Buffer): string {
  const candidates = formats().all();
  const format = candidates.find((candidate) => !isNative(candidate) && hasSignature(candidate, head));
  if (format) return format.name;
  throw new PixmillError('unsupported-format', 'it is not a picture in any known format; "pixmill formats" lists them');
}

export async function sizeOfForeign(bytes: Buffer, expectedFormat: string | undefined): Promise<Size> {
  const { format, width, height } = await inspect(bytes);
  if (format === expectedFormat) return { width, height };
  throw new PixmillError('unsupported-format', `it is ${format}, not ${expectedFormat}`);
}

export async function foreignAsPng(bytes: Buffer, maxPixels: number, signal: AbortSignal): Promise<Buffer> {
  return (await transform(bytes, { format: 'png', compression: 0, metadata: 'none', maxPixels, signal })).data;
}
