import { addon } from '../engine/addon.js';
import type { Size } from '../engine/header.js';
import type { LoadEvent, NativeLoader } from '../engine/loader.js';
import { defaultThreads, isFailure, releaseMemorySoon } from '../engine/session.js';
import { PixmillError } from '../errors/pixmill-error.js';
import type { Format } from '../formats/format.js';
import {
  claimedByPlugin,
  foreignAsPng,
  isNative,
  pluginSignatureReach,
  sizeOfForeign,
  sniffForeign,
} from './fallback.js';

/** A large write is cut up, so that it neither holds a thread for long nor delays the first rows. */
const STEP_BYTES = 256 << 10;
const MOST_HELD_BYTES = 2 ** 31;

export type Progress = LoadEvent | { readonly type: 'done' };

/** Drives the native decoder through one input, one call at a time, and reports what it yields. */
export class Load {
  /** The size to scale to; a side of zero ends the load at the header. */
  wanted: Size | undefined;
  /** Undefined until the header is in. */
  size: Size | undefined;
  format: string | undefined;
  profile: Buffer | undefined;
  loop = 0;

  readonly #maxPixels: number;
  readonly #report: (progress: Progress) => void;
  readonly #stop = new AbortController();
  #native: NativeLoader | undefined;
  /** The input of a format that takes the fallback. */
  #held: { chunks: Uint8Array[]; length: number } | undefined;
  /** The first bytes, while a plug-in may yet claim them. */
  #head: Buffer | undefined;

  constructor(forced: Format | undefined, maxPixels: number, report: (progress: Progress) => void) {
    this.#maxPixels = maxPixels;
    this.#report = report;
    if (forced && !isNative(forced)) {
      this.format = forced.name;
      this.#fallBack(Buffer.alloc(0));
    } else {
      this.#startNative(forced?.name);
      if (!forced && pluginSignatureReach() > 0) this.#head = Buffer.alloc(0);
    }
  }

  async write(bytes: Uint8Array): Promise<void> {
    if (this.#head) {
      this.#head = Buffer.concat([this.#head, bytes]);
      if (this.#head.length >= pluginSignatureReach()) await this.#offerToPlugins(this.#head);
      return;
    }
    for (let offset = 0; offset < bytes.length; offset += STEP_BYTES) {
      const part = bytes.subarray(offset, offset + STEP_BYTES);
      if (this.#held) this.#hold(Buffer.from(part));
      else await this.#feed(part, false);
    }
  }

  async end(): Promise<void> {
    if (this.#head) await this.#offerToPlugins(this.#head);
    await this.#feed(undefined, true);
    if (!this.#held) return;
    const bytes = Buffer.concat(this.#held.chunks);
    this.#held = undefined;
    if (!this.size) this.#announce(await sizeOfForeign(bytes, this.format));
    if (this.#stop.signal.aborted) return;
    const png = await foreignAsPng(bytes, this.#maxPixels, this.#stop.signal);
    this.#startNative('png');
    await this.write(png);
    await this.#feed(undefined, true);
  }

  /** Frees all that is held. Later input is ignored. */
  stop(): void {
    this.#stop.abort();
    this.#head = undefined;
    this.#held = undefined;
    this.#stopNative();
  }

  async #offerToPlugins(head: Buffer): Promise<void> {
    this.#head = undefined;
    this.format = await claimedByPlugin(head);
    if (this.format) this.#fallBack(head);
    else await this.write(head);
  }

  #fallBack(bytes: Buffer): void {
    this.#stopNative();
    if (!this.#stop.signal.aborted) this.#held = { chunks: [bytes], length: bytes.length };
  }

  #startNative(format: string | undefined): void {
    if (this.#stop.signal.aborted) return;
    this.#native = new (addon().Loader)({ format, maxPixels: this.#maxPixels, threads: defaultThreads() });
  }

  #stopNative(): void {
    this.#native?.destroy();
    this.#native = undefined;
    releaseMemorySoon();
  }

  async #feed(bytes: Uint8Array | undefined, isLast: boolean): Promise<void> {
    for (let unsent = bytes; this.#native; unsent = undefined) {
      const answer = await this.#native.step({ bytes: unsent, isLast, size: this.wanted });
      if (!isFailure(answer)) this.loop = answer.loop;
      // A listener may stop the load at any event.
      for (const event of answer.events) if (this.#native) this.#handle(event);
      if (!this.#native) return;
      if (isFailure(answer)) throw new PixmillError(answer.error.code, answer.error.message);
      if (answer.state === 'hungry') return;
      if (answer.state !== 'paused') this.#stopNative();
      if (answer.state === 'done') this.#report({ type: 'done' });
      if (answer.state === 'foreign') {
        this.format ??= await sniffForeign(answer.bytes);
        this.#fallBack(answer.bytes);
      }
    }
  }

  #handle(event: LoadEvent): void {
    // The fallback's PNG tells its format and size again.
    if (event.type === 'format') this.format ??= event.name;
    else if (event.type === 'profile') this.profile = event.data;
    else if (event.type !== 'size') this.#report(event);
    else if (!this.size) this.#announce(event);
  }

  #announce({ width, height }: Size): void {
    this.#report({ type: 'size', width, height });
    this.size = { width, height };
    if (this.wanted?.width === 0 || this.wanted?.height === 0) this.stop();
  }

  #hold(bytes: Uint8Array): void {
    if (!this.#held) return;
    this.#held.chunks.push(bytes);
    this.#held.length += bytes.length;
    if (this.#held.length > MOST_HELD_BYTES) {
      throw new PixmillError('limit-exceeded', 'it must be held whole and is past 2 GB; read it from a file instead');
    }
  }
}
