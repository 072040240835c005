import fs from 'node:fs/promises';
import { setImmediate } from 'node:timers/promises';
import type { Size } from '../../engine/header.js';
import type { SourceSpec } from '../../engine/job.js';
import { asPixmillError, PixmillError } from '../../errors/pixmill-error.js';
import type {
  FormatDeclaration,
  FormatHeader,
  FormatImplementation,
  FormatPicture,
  LoadContext,
} from '../declaration.js';
import { cancelledError, implementationOf, withSignal } from './calls.js';
import { bufferOf } from './recognise.js';

const CHUNK_BYTES = 64 * 1024;
const MOST_FRAMES = 1_000_000;

const isBetween = (value: number, least: number, most: number): boolean =>
  Number.isInteger(value) && value >= least && value <= most;
const isSize = (size: Size | undefined): boolean =>
  size !== undefined && isBetween(size.width, 1, 2 ** 31 - 1) && isBetween(size.height, 1, 2 ** 31 - 1);

export function byteCountOf({ width, height, channels, depth }: Omit<FormatPicture, 'data'>): number {
  return width * height * channels * (depth === 16 ? 2 : 1);
}

async function bytesOf({ path, bytes }: SourceSpec): Promise<Buffer> {
  if (path === undefined) return bufferOf(bytes as Uint8Array);
  return fs.readFile(path).catch((error) => {
    if (error.code !== 'ERR_FS_FILE_TOO_LARGE') throw asPixmillError(error, 'unreadable');
    throw new PixmillError('limit-exceeded', 'files of this format are read up to 2 GB; split it');
  });
}

/** One input in the hands of its format. It supplies what the format leaves out, and checks what it gives. */
export class ScriptFile {
  /** A picture that had to be decoded to learn its size. */
  #first: FormatPicture | undefined;

  private constructor(
    readonly format: FormatDeclaration,
    private readonly code: FormatImplementation,
    private readonly bytes: Buffer,
    private readonly context: LoadContext,
  ) {}

  static with<Value>(
    format: FormatDeclaration,
    source: SourceSpec,
    cancellation: AbortSignal,
    use: (file: ScriptFile) => Promise<Value>,
  ): Promise<Value> {
    return withSignal(cancellation, async (signal) => {
      const context = { signal, density: source.options?.density as number | undefined };
      return use(new ScriptFile(format, await implementationOf(format), await bytesOf(source), context));
    });
  }

  async header(): Promise<FormatHeader & { readonly frames: number }> {
    const header = await this.#call(() => this.#readHeader());
    if (!isSize(header) || !(header.pageSizes ?? []).every(isSize)) throw this.#damaged('it states no size');
    const { delays, pageSizes, orientation = 1, frames = (delays ?? pageSizes)?.length ?? 1 } = header;
    const isWhole = [delays, pageSizes].every((list) => list === undefined || list.length === frames);
    if (!isBetween(frames, 1, MOST_FRAMES) || !isWhole) throw this.#damaged('its count of frames is wrong');
    return { ...header, frames, orientation: isBetween(orientation, 1, 8) ? orientation : 1 };
  }

  /** `wanted` is the size that the picture will be scaled to, if that is all that it is needed for. */
  async picture(header: FormatHeader, frame: number, wanted: Size | undefined): Promise<FormatPicture> {
    const { width, height } = header.pageSizes?.[frame] ?? header;
    const size = header.vector && wanted ? wanted : { width, height };
    const thumbnail = wanted && !header.vector && (await this.#thumbnail(frame, wanted));
    if (thumbnail) return thumbnail;
    const picture = this.#checked(this.#first ?? (await this.#call(() => this.#load(frame, size))));
    const fits = (picture.width === width && picture.height === height) || (header.vector && wanted);
    if (!fits)
      throw this.#damaged(`its header says ${width}x${height}, and its pixels ${picture.width}x${picture.height}`);
    return picture;
  }

  async #readHeader(): Promise<FormatHeader> {
    const { code, bytes, context } = this;
    if (code.header) return code.header(bytes, context);
    const result = await (code.begin ? this.#feed(true) : this.#load(0, undefined));
    if (!Object.hasOwn(Object(result), 'data')) return result;
    this.#first = result as FormatPicture;
    const { width, height, channels, depth, profile } = result;
    return { width, height, ...(channels && { channels }), depth, profile };
  }

  async #load(frame: number, size: Size | undefined): Promise<FormatPicture> {
    const { code, bytes, context } = this;
    if (code.load) return code.load(bytes, { ...context, frame, size });
    if (code.begin && frame === 0) return (await this.#feed(false)) as FormatPicture;
    throw new PixmillError('invalid-argument', `the format "${this.format.name}" needs a function named load`);
  }

  async #feed(untilHeader: boolean): Promise<FormatHeader | FormatPicture> {
    const load = await (this.code.begin as NonNullable<FormatImplementation['begin']>)(this.context);
    for (let at = 0; at < this.bytes.length; at += CHUNK_BYTES) {
      const header = await load.increment(this.bytes.subarray(at, at + CHUNK_BYTES));
      if (header && untilHeader) return header;
      await setImmediate();
      if (this.context.signal.aborted) throw cancelledError();
    }
    return load.stop();
  }

  async #thumbnail(frame: number, size: Size): Promise<FormatPicture | undefined> {
    const small = await this.#call(async () => this.code.thumbnail?.(this.bytes, { ...this.context, frame, size }));
    return small && small.width >= size.width && small.height >= size.height ? this.#checked(small) : undefined;
  }

  #checked(picture: FormatPicture): FormatPicture {
    if (!isSize(picture) || !isBetween(picture.channels, 1, 4) || !ArrayBuffer.isView(picture.data)) {
      const message = `the format "${this.format.name}" must give width, height, channels (1 to 4) and data`;
      throw new PixmillError('invalid-argument', message);
    }
    const { width, height, channels, depth, profile, losses } = picture;
    const data = bufferOf(picture.data).subarray(0, byteCountOf(picture));
    if (data.length < byteCountOf(picture)) {
      throw new PixmillError('truncated', 'it ends before its last pixel; copy or download the file again');
    }
    return { width, height, channels, depth, profile, losses, data };
  }

  async #call<Value>(call: () => Promise<Value>): Promise<Value> {
    if (this.context.signal.aborted) throw cancelledError();
    return call().catch((error) => {
      throw error instanceof PixmillError ? error : this.#damaged(asPixmillError(error).message, error);
    });
  }

  #damaged(reason: string, cause?: unknown): PixmillError {
    const message = `it is damaged ${this.format.summary} (${reason}); restore it from a copy`;
    return new PixmillError('corrupt', message, { cause });
  }
}
