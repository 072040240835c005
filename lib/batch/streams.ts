import type { Writable } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import { asPixmillError, PixmillError } from '../errors/pixmill-error.js';

// A caller's streams may fail, stall or never end. Each of those rejects one call, and nothing more.

const MOST_HELD_BYTES = 2 ** 31 - 1;
/** A longer stream has its start judged, so that an endless one of no known format is not held up to the limit. */
const JUDGED_BYTES = 16 << 20;
const CHUNKS_PER_TURN = 1024;
const SMALL_TURN_BYTES = 1 << 20;

interface Emitter {
  on?(event: 'error', listener: (error: unknown) => void): unknown;
}

const failures = new WeakMap<object, unknown>();

/** An `error` event that nothing hears ends the process, so this must come before the first `await`. */
export function heedErrors(stream: unknown): void {
  const emitter = stream as Emitter | null | undefined;
  if (typeof emitter?.on !== 'function' || failures.has(emitter)) return;
  failures.set(emitter, undefined);
  emitter.on('error', (error) => failures.set(emitter, failures.get(emitter) ?? error));
}

/** Ends with `signal` even if `work` never does. It leaves nothing behind, so it serves for each of many chunks. */
function unlessAborted<Value>(work: Promise<Value>, signal: AbortSignal | undefined): Promise<Value> {
  if (!signal) return work;
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(new PixmillError('cancelled', 'the work was cancelled', { cause: signal.reason }));
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort);
    work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}

interface ChunkReader {
  next(): Promise<{ done?: boolean | undefined; value?: unknown }>;
  /** Unlike an iterator's `return`, it does not wait behind a read that has stalled. */
  cancel(): unknown;
}

function readerOf(stream: AsyncIterable<Uint8Array>): ChunkReader {
  if (stream instanceof ReadableStream) {
    const reader = stream.getReader();
    return { next: () => reader.read(), cancel: () => reader.cancel() };
  }
  const iterator = stream[Symbol.asyncIterator]();
  const { destroy } = stream as { destroy?(): void };
  return { next: async () => iterator.next(), cancel: () => (destroy ? destroy.call(stream) : iterator.return?.()) };
}

function checkedChunk(chunk: unknown): Uint8Array {
  if (chunk instanceof Uint8Array) return chunk;
  const message = `the input stream gives ${typeof chunk === 'string' ? 'text' : 'values'}, not bytes; open it without an encoding`;
  throw new PixmillError('invalid-argument', message);
}

async function readAll(
  reader: ChunkReader,
  signal: AbortSignal | undefined,
  judge: (start: Uint8Array) => Promise<void>,
): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  let [length, lengthAtLastTurn] = [0, 0];
  for (let count = 1; ; count++) {
    const { done, value } = await unlessAborted(reader.next(), signal);
    if (done) break;
    const chunk = checkedChunk(value);
    chunks.push(chunk);
    length += chunk.length;
    if (length > MOST_HELD_BYTES)
      throw new PixmillError('limit-exceeded', 'the input stream is past 2 GB; read it from a file instead');
    if (length >= JUDGED_BYTES && length - chunk.length < JUDGED_BYTES)
      await judge(Buffer.concat(chunks, JUDGED_BYTES));
    if (count % CHUNKS_PER_TURN > 0) continue;
    // A stream that is always ready must neither starve timers nor fill the heap with crumbs.
    if (length - lengthAtLastTurn < SMALL_TURN_BYTES) chunks.push(Buffer.concat(chunks.splice(-CHUNKS_PER_TURN)));
    lengthAtLastTurn = length;
    await setImmediate();
  }
  const bytes = Buffer.concat(chunks);
  if (bytes.length !== length) throw detachedError();
  return bytes;
}

export const detachedError = (): PixmillError =>
  new PixmillError('invalid-argument', "the input's memory was transferred away; keep it until the call has ended");

/** All of a stream. `judge` sees the start of a long one, and ends the reading by throwing. */
export async function bytesOfStream(
  stream: AsyncIterable<Uint8Array>,
  signal: AbortSignal | undefined,
  judge: (start: Uint8Array) => Promise<void>,
): Promise<Uint8Array> {
  let reader: ChunkReader | undefined;
  try {
    reader = readerOf(stream);
    return await readAll(reader, signal, judge);
  } catch (error) {
    (async () => reader?.cancel())().catch(() => {});
    if (error instanceof PixmillError) throw error;
    throw new PixmillError('unreadable', `the input stream failed: ${asPixmillError(error).message}`, { cause: error });
  }
}

function outputError(cause: unknown): PixmillError {
  return new PixmillError('write-failed', `the output stream failed: ${asPixmillError(cause).message}`, { cause });
}

/** Spares the work for a stream that can take nothing. */
export function checkWritable(to: Writable): void {
  if (failures.get(to)) throw outputError(failures.get(to));
  if (to.destroyed || to.writableEnded) throw outputError(to.errored ?? 'it is closed already');
}

/** Writes `data` and ends the stream. An abort destroys it, so that part of a picture does not pass for the whole. */
export async function writeToStream(data: Buffer, to: Writable, signal: AbortSignal | undefined): Promise<void> {
  const { pipeline } = await import('node:stream/promises');
  checkWritable(to);
  const written = pipeline([data], to, { ...(signal && { signal }) }).catch((error) => {
    throw outputError(error);
  });
  await unlessAborted(written, signal);
}
