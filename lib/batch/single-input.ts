import path from 'node:path';
import type { Header } from '../engine/header.js';
import type { Failure, SourceSpec } from '../engine/job.js';
import { isFailure, type Session } from '../engine/session.js';
import { asPixmillError, PixmillError } from '../errors/pixmill-error.js';
import { type RawOptions, rawSource } from '../formats/raw.js';
import type { Item } from '../items/item.js';
import { loadProceduresForFilters } from '../procedures/on-demand.js';
import { failedResult } from './results.js';

/** Rows from the top, with no gaps. A `Uint16Array` has a depth of 16 by itself. */
export interface RawInput extends Omit<RawOptions, 'frames'> {
  readonly data: Uint8Array | Uint8ClampedArray | Uint16Array;
}

/** A path, bytes, a stream of bytes (Node's or the web's), or raw pixels. */
export type ImageInput = string | URL | Uint8Array | ArrayBuffer | AsyncIterable<Uint8Array> | RawInput;

const isRaw = (input: ImageInput): input is RawInput => ArrayBuffer.isView((input as RawInput | null)?.data);

function sourceOfRaw({ data, width, height, channels, premultiplied, profile, ...rest }: RawInput): SourceSpec {
  const { depth = data.BYTES_PER_ELEMENT * 8 } = rest;
  const shape = [width, height, channels, depth];
  if (!shape.every(Number.isInteger) || shape.reduce((a, b) => a * b) !== data.byteLength * 8) {
    const stated = `${width} x ${height} pixels of ${channels} channels and ${depth} bits`;
    throw new PixmillError('invalid-argument', `the input's ${data.byteLength} bytes are not ${stated}; check these`);
  }
  return rawSource(data, { width, height, channels, depth, premultiplied, profile });
}

async function bytesOf(stream: AsyncIterable<Uint8Array>, signal: AbortSignal | undefined): Promise<Uint8Array> {
  const { addAbortSignal, Readable } = await import('node:stream');
  const readable = stream instanceof Readable ? stream : Readable.from(stream);
  const chunks: Uint8Array[] = [];
  try {
    for await (const chunk of signal ? addAbortSignal(signal, readable) : readable) chunks.push(chunk);
    return Buffer.concat(chunks);
  } catch (error) {
    throw new PixmillError('unreadable', `the input stream failed: ${asPixmillError(error).message}`, { cause: error });
  }
}

const viewOf = (bytes: Uint8Array | ArrayBuffer): Uint8Array =>
  bytes instanceof Uint8Array ? bytes : new Uint8Array(bytes);

async function itemOf(input: ImageInput, signal: AbortSignal | undefined): Promise<Item> {
  if (input instanceof URL) return itemOf((await import('node:url')).fileURLToPath(input), signal);
  if (typeof input === 'string')
    return { input, source: { path: path.resolve(input) }, name: path.basename(input), parents: [] };
  if (isRaw(input)) return { input: 'the input', source: sourceOfRaw(input), name: 'image', parents: [] };
  const isBytes = input instanceof Uint8Array || input instanceof ArrayBuffer;
  if (!isBytes && !(Symbol.asyncIterator in Object(input))) {
    throw new PixmillError('invalid-argument', 'the input must be a path, a Buffer, a stream or raw pixels');
  }
  const bytes = isBytes ? viewOf(input) : await bytesOf(input, signal);
  return { input: 'the input', source: { bytes }, name: 'image', parents: [] };
}

export function errorAbout(item: Item, failure: Failure): PixmillError {
  const { code, message } = failedResult(item, failure).error;
  return new PixmillError(code, message);
}

/** One input as an item, with its header read. */
export async function openSingle(
  input: ImageInput,
  session: Session,
  {
    load,
    withExif,
    signal,
  }: { load?: SourceSpec['options'] | undefined; withExif?: boolean; signal?: AbortSignal | undefined } = {},
): Promise<{ item: Item; header: Header }> {
  const plain = await itemOf(input, signal);
  const item = load ? { ...plain, source: { ...plain.source, options: { ...load, ...plain.source.options } } } : plain;
  const [header] = (await session.probe([item.source], withExif)) as [Header | Failure];
  if (isFailure(header)) throw errorAbout(item, header);
  await loadProceduresForFilters([header]);
  return { item, header };
}
