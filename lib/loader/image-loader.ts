import { Writable } from 'node:stream';
import type { Rect, Size } from '../engine/header.js';
import { DEFAULT_MAX_PIXELS } from '../engine/session.js';
import { asPixmillError, PixmillError } from '../errors/pixmill-error.js';
import { type Format, formatOfExtension, formats } from '../formats/format.js';
import { type Animation, type AnimationFrame, GrowingAnimation } from './animation.js';
import { Load, type Progress } from './load.js';
import { newPixbuf, type Pixbuf, paint } from './pixbuf.js';

export interface ImageLoaderOptions {
  /** Forces a format, by name or extension. Other data is then an error. */
  type?: string | undefined;
  /** The same, by MIME type. It may have parameters, as in a Content-Type header. */
  mimeType?: string | undefined;
  /** The most pixels that a picture may have, or all frames of an animation together. */
  maxPixels?: number | undefined;
}

export interface ImageLoaderEvents {
  'size-prepared': [size: Size];
  'area-prepared': [];
  'area-updated': [area: Rect];
  'frame-done': [frame: AnimationFrame & { readonly index: number }];
  'animation-done': [];
  closed: [];
}

type Subscribe<This> = (<Name extends keyof ImageLoaderEvents>(
  event: Name,
  listener: (...details: ImageLoaderEvents[Name]) => void,
) => This) &
  Writable['on'];

type Callback = (error?: Error | null) => void;

function formatOfType(type: string): Format {
  const format = formats().find(type.toLowerCase()) ?? formatOfExtension(type);
  if (format) return format;
  throw new PixmillError('unsupported-format', formats().describeUnknown(type));
}

function formatOfMimeType(mimeType: string): Format {
  const essence = mimeType.replace(/;.*/s, '').trim().toLowerCase();
  const candidates = formats().all();
  const format = candidates.find(({ mimeTypes }) => mimeTypes.includes(essence));
  if (format) return format;
  throw new PixmillError(
    'unsupported-format',
    `no format has the MIME type "${mimeType}"; leave it out to go by content`,
  );
}

function forcedFormat({ type, mimeType }: ImageLoaderOptions): Format | undefined {
  const byType = type === undefined ? undefined : formatOfType(String(type));
  const byMimeType = mimeType === undefined ? undefined : formatOfMimeType(String(mimeType));
  if (!byType || !byMimeType || byType === byMimeType) return byType ?? byMimeType;
  throw new PixmillError('invalid-argument', `type "${type}" and mimeType "${mimeType}" differ; give only one`);
}

/** Decodes one picture from bytes as they arrive, off the main thread. */
export class ImageLoader extends Writable {
  declare on: Subscribe<this>;
  declare once: Subscribe<this>;

  readonly #load: Load;
  #animation: GrowingAnimation | undefined;
  #frame: Pixbuf | undefined;
  #isClosed = false;
  #failure: PixmillError | undefined;
  #onClosed = (): void => {};
  readonly #whenClosed = new Promise<void>((resolve) => {
    this.#onClosed = resolve;
  });

  constructor(options: ImageLoaderOptions = {}) {
    super();
    const { maxPixels = DEFAULT_MAX_PIXELS } = options;
    if (!Number.isSafeInteger(maxPixels) || maxPixels < 1) {
      throw new PixmillError('invalid-argument', `maxPixels must be a whole number above 0, not ${maxPixels}`);
    }
    this.#load = new Load(forcedFormat(options), maxPixels, (progress) => this.#show(progress));
    // `close` reports failures, so a program that awaits it needs no listener of its own.
    this.on('error', () => {});
  }

  /** Reads an XPM picture from the strings of its C array. */
  static async fromXpmData(strings: readonly string[]): Promise<Pixbuf> {
    const loader = new ImageLoader({ type: 'xpm' });
    loader.write(`! XPM2\n${strings.join('\n')}\n`, 'latin1');
    await loader.close();
    return loader.pixbuf as Pixbuf;
  }

  /** The format's name, once enough bytes are in to tell. */
  get format(): string | undefined {
    return this.#load.format;
  }

  /** From `area-prepared` on, and always the same object. Of an animation it is the first frame. */
  get pixbuf(): Pixbuf | undefined {
    return this.#animation?.staticImage;
  }

  /** The ICC profile of the pixels, from `area-prepared` on. Without one they are taken as sRGB. */
  get profile(): Buffer | undefined {
    return this.#load.profile;
  }

  /** From `area-prepared` on. */
  get animation(): Animation | undefined {
    return this.#animation;
  }

  /** Scales while loading; a side of 0 reads only the header. Ignored once `size-prepared` is over. */
  setSize(width: number, height: number): void {
    if (this.#load.size) return;
    if (![width, height].every((side) => Number.isFinite(side) && side >= 0)) {
      throw new PixmillError('invalid-argument', `setSize takes two numbers of 0 or more, not ${width} and ${height}`);
    }
    const whole = (side: number): number => (side > 0 ? Math.max(1, Math.round(side)) : 0);
    this.#load.wanted = { width: whole(width), height: whole(height) };
  }

  /** Ends the input and waits for the picture. Rejects if the data was partial or corrupt. */
  async close(): Promise<void> {
    if (!this.writableEnded && !this.destroyed) this.end();
    await this.#whenClosed;
    if (this.#failure) throw this.#failure;
  }

  override _write(chunk: Buffer, _encoding: BufferEncoding, callback: Callback): void {
    this.#load.write(chunk).then(() => callback(), this.#failing(callback));
  }

  override _writev(chunks: { chunk: Buffer }[], callback: Callback): void {
    this._write(Buffer.concat(chunks.map(({ chunk }) => chunk)), 'binary', callback);
  }

  override _final(callback: Callback): void {
    const finish = (): void => {
      this.#finish(undefined);
      callback();
    };
    this.#load.end().then(finish).catch(this.#failing(callback));
  }

  override _destroy(error: Error | null, callback: Callback): void {
    const cause = error ?? new PixmillError('cancelled', 'the loader was destroyed before its input ended');
    try {
      this.#finish(asPixmillError(cause, 'unreadable'));
    } finally {
      callback(error);
    }
  }

  #failing(callback: Callback): (thrown: unknown) => void {
    return (thrown) => {
      const { code, message, cause } = asPixmillError(thrown, 'operation-failed');
      const subject = this.format ? `the ${this.format} data` : 'the data';
      callback(new PixmillError(code, `${subject} cannot be loaded: ${message}`, cause ? { cause } : undefined));
    };
  }

  #finish(failure: PixmillError | undefined): void {
    if (this.#isClosed) return;
    this.#isClosed = true;
    this.#failure = failure;
    this.#load.stop();
    this.#frame = undefined;
    this.#onClosed();
    this.emit('closed');
  }

  #show(progress: Progress): void {
    if (progress.type === 'size') this.emit('size-prepared', { width: progress.width, height: progress.height });
    if (progress.type === 'frame') this.#beginFrame(newPixbuf(progress));
    const [animation, pixbuf] = [this.#animation, this.#frame];
    if (!animation || !pixbuf) return;
    animation.loop = this.#load.loop;
    if (progress.type === 'area') {
      const { x, y, width, height, data } = progress;
      paint(pixbuf, progress, data);
      if (pixbuf === animation.staticImage) this.emit('area-updated', { x, y, width, height });
    } else if (progress.type === 'frame-end') {
      const frame = { pixbuf, delay: progress.delay };
      const index = animation.frames.push(frame) - 1;
      if (!animation.isStaticImage) this.emit('frame-done', { index, ...frame });
    } else if (progress.type === 'done') {
      animation.isComplete = true;
      if (!animation.isStaticImage) this.emit('animation-done');
    }
  }

  #beginFrame(pixbuf: Pixbuf): void {
    this.#frame = pixbuf;
    if (!this.#animation) {
      this.#animation = new GrowingAnimation(pixbuf);
      this.emit('area-prepared');
    } else if (this.#animation.isStaticImage) {
      // Only a second frame shows that the first was one.
      this.#animation.isStaticImage = false;
      this.emit('frame-done', { index: 0, ...this.#animation.frames[0] });
    }
  }
}
