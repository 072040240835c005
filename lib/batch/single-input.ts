import path from 'node:path';
import type { Header } from '../engine/header.js';
import type { Failure, SourceSpec } from '../engine/job.js';
import { isFailure, type Session } from '../engine/session.js';
import { PixmillError } from '../errors/pixmill-error.js';
import { type RawOptions, rawSource } from '../formats/raw.js';
import type { Item } from '../items/item.js';
import { addressProblem, pathFrom } from '../options/file-path.js';
import { loadProceduresForFilters } from '../procedures/on-demand.js';
import { failedResult } from './results.js';
import { bytesOfStream, detachedError, heedErrors } from './streams.js';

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

const inMemory = (source: SourceSpec): Item => ({ input: 'the input', source, name: 'image', parents: [] });

function fileItem(input: string): Item {
  const problem = addressProblem(input);
  if (problem) throw new PixmillError('invalid-argument', problem);
  const file = pathFrom(input, undefined);
  return { input: file, source: { path: path.resolve(file) }, name: path.basename(file), parents: [] };
}

async function itemOf(input: ImageInput, session: Session, signal: AbortSignal | undefined): Promise<Item> {
  if (typeof input === 'string' || input instanceof URL) return fileItem(String(input));
  if (isRaw(input)) return inMemory(sourceOfRaw(input));
  if (input instanceof Uint8Array) return inMemory({ bytes: input });
  if (input instanceof ArrayBuffer) return inMemory({ bytes: new Uint8Array(input) });
  if (!(Symbol.asyncIterator in Object(input))) {
    throw new PixmillError('invalid-argument', 'the input must be a path, a Buffer, a stream or raw pixels');
  }
  const refuseUnknown = async (bytes: Uint8Array): Promise<void> => {
    const [start] = (await session.probe([{ bytes }])) as [Header | Failure];
    if (isFailure(start) && start.error.code === 'unsupported-format') throw errorAbout(inMemory({ bytes }), start);
  };
  return inMemory({ bytes: await bytesOfStream(input, signal, refuseUnknown) });
}

function isDetached(input: ImageInput): boolean {
  const bytes = isRaw(input) ? input.data : input;
  const memory = ArrayBuffer.isView(bytes) ? bytes.buffer : bytes;
  try {
    // Node 20 has no `detached` to ask.
    if (memory instanceof ArrayBuffer) memory.slice(0, 0);
    return false;
  } catch {
    return true;
  }
}

/** Runs a call on a caller's input, whose stream may fail or whose memory may be transferred at any moment. */
export async function guardingInput<Value>(input: ImageInput, call: () => Promise<Value>): Promise<Value> {
  heedErrors(input);
  try {
    return await call();
  } catch (error) {
    throw isDetached(input) ? detachedError() : error;
  }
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
  const plain = await itemOf(input, session, signal);
  const item = load ? { ...plain, source: { ...plain.source, options: { ...load, ...plain.source.options } } } : plain;
  const [header] = (await session.probe([item.source], withExif)) as [Header | Failure];
  if (isFailure(header)) throw errorAbout(item, header);
  await loadProceduresForFilters([header]);
  return { item, header };
}
