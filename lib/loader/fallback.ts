import { inspect } from '../batch/inspect.js';
import { transform } from '../batch/transform.js';
import { addon } from '../engine/addon.js';
import type { Size } from '../engine/header.js';
import { PixmillError } from '../errors/pixmill-error.js';
import { type Format, pluginFormats, signaturesOf } from '../formats/format.js';

// What no native module can turn into a picture alone: formats written in JavaScript, and documents whose layers must
// be rendered. The loader holds their bytes, and `transform` makes a PNG of them at the end.

let nativeNames: Set<string> | undefined;

export function isNative(format: Format): boolean {
  nativeNames ??= new Set(Array.from(addon().formats(), ({ name }) => name));
  return nativeNames.has(format.name);
}

/** How many bytes must be in before `claimedByPlugin` can tell. */
export function pluginSignatureReach(): number {
  const signatures = pluginFormats().flatMap(signaturesOf);
  return Math.max(0, ...signatures.map(({ offset, bytes }) => offset + bytes.length));
}

async function nameOfForeign(bytes: Uint8Array, isRefused: boolean): Promise<string | undefined> {
  const { recognise } = await import('../formats/bridge/recognise.js');
  return (await recognise({ bytes }, isRefused))?.name;
}

/** A plug-in's signature wins over the engine's. */
export function claimedByPlugin(head: Uint8Array): Promise<string | undefined> {
  return nameOfForeign(head, false);
}

/** The format of first bytes that the engine does not know. */
export async function sniffForeign(head: Uint8Array): Promise<string> {
  const name = await nameOfForeign(head, true);
  if (name) return name;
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
