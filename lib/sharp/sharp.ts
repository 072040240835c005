import { Duplex } from 'node:stream';
import { PixmillError } from '../errors/pixmill-error.js';
import { refusal } from './checks.js';
import { awaitsStream, type Input } from './input-options.js';
import { CHANNEL_METHODS } from './methods/channels.js';
import { COMPOSITE_METHODS } from './methods/composite.js';
import { FILTER_METHODS } from './methods/filters.js';
import { FORMAT_METHODS } from './methods/formats.js';
import { METADATA_METHODS } from './methods/metadata.js';
import { PLACEMENT_METHODS } from './methods/placement.js';
import { RESIZE_METHODS } from './methods/resize.js';
import { TONE_METHODS } from './methods/tone.js';
import { produce } from './output.js';
import type { Produced } from './requests.js';
import type { Metadata, OutputInfo, Stats } from './results.js';
import { type Change, changed, NO_SETTINGS, type Settings } from './settings.js';
import { counted } from './tasks.js';
import { Visit } from './visit.js';

/** Each checks its arguments and says what changes. */
const METHODS = {
  ...RESIZE_METHODS,
  ...PLACEMENT_METHODS,
  ...FILTER_METHODS,
  ...TONE_METHODS,
  ...CHANNEL_METHODS,
  ...COMPOSITE_METHODS,
  ...METADATA_METHODS,
  ...FORMAT_METHODS,
};

type Chained = { [Name in keyof typeof METHODS]: (...args: Parameters<(typeof METHODS)[Name]>) => Sharp };
/** `error` is null when all went well. */
type Callback<Results extends unknown[]> = (error: Error, ...results: Results) => void;
type Bytes = Buffer<ArrayBuffer>;

export interface Sharp extends Chained {}

/** One input, and what is to be done with it. As a stream it takes the input's bytes and gives the output's. */
// biome-ignore lint/suspicious/noUnsafeDeclarationMerging: the static block adds the methods of the interface
export class Sharp extends Duplex {
  #settings: Settings;
  /** A promise until a stream has ended. */
  #input: Input | Promise<Input>;
  /** For an input that is written to it. */
  #feed:
    | { readonly options: Input; readonly chunks: Uint8Array[]; end(input: Input | Promise<Input>): void }
    | undefined;
  #isFlowing = false;

  static {
    for (const [name, method] of Object.entries(METHODS) as [string, (...args: unknown[]) => Change][]) {
      function value(this: Sharp, ...args: unknown[]): Sharp {
        const change = method.apply(this.#settings, args);
        this.#settings = changed(this.#settings, change);
        if (change.warning) this.emit('warning', change.warning);
        return this;
      }
      Object.defineProperty(Sharp.prototype, name, { value, writable: true, configurable: true });
    }
  }

  /** Call `sharp` instead. */
  constructor(input: Input, parent?: Sharp) {
    super();
    this.#settings = parent ? parent.#settings : { ...NO_SETTINGS, autoOrient: input.autoOrient ?? false };
    this.#input = input;
    if (!awaitsStream(input)) return;
    // A clone takes whichever stream ends first: its parent's, or one that is written to it.
    const arrival = new Promise<Input>((end, fail) => {
      this.#feed = { options: input, chunks: [], end };
      if (parent) Promise.resolve(parent.#input).then(end, fail);
    });
    this.#input = arrival;
    arrival.then((whole) => (this.#input = whole)).catch(() => {});
  }

  /** A copy to go on with in another way. Copies whose outputs are asked for together share one decode. */
  clone(): Sharp {
    return new Sharp(this.#input instanceof Promise ? (this.#feed?.options as Input) : this.#input, this);
  }

  /** Reads the input's header. */
  metadata(): Promise<Metadata>;
  metadata(callback: Callback<[metadata: Metadata]>): Sharp;
  metadata(callback?: Callback<[Metadata]>): Promise<Metadata> | Sharp {
    const result = this.#task(async (input) => {
      const { metadataOf } = await import('./describe.js');
      return Visit.pay(input, undefined, (visit) => metadataOf(input, visit));
    });
    return this.#answer(result, callback, (metadata) => [metadata]);
  }

  /** Measures the input's pixels. */
  stats(): Promise<Stats>;
  stats(callback: Callback<[stats: Stats]>): Sharp;
  stats(callback?: Callback<[Stats]>): Promise<Stats> | Sharp {
    const result = this.#task(async (input, { timeout }) => {
      const { statsOf } = await import('./describe.js');
      return Visit.pay(input, timeout, (visit) => statsOf(input, visit));
    });
    return this.#answer(result, callback, (stats) => [stats]);
  }

  /** Writes the output. Unless a method has chosen the format, the file's extension does, or else the input. */
  toFile(file: string): Promise<OutputInfo>;
  toFile(file: string, callback: Callback<[info: OutputInfo]>): Sharp;
  toFile(file: string, callback?: Callback<[OutputInfo]>): Promise<OutputInfo> | Sharp {
    const result = this.#task(async (input, settings) => {
      if (typeof file !== 'string' || file === '') throw refusal('toFile needs the path of a file');
      return this.#warn(await produce(input, settings, file)).info;
    });
    return this.#answer(result, callback, (info) => [info]);
  }

  /** Gives the output's bytes, in the input's format unless a method has chosen another. */
  toBuffer(options?: { resolveWithObject?: false | undefined }): Promise<Bytes>;
  toBuffer(options: { resolveWithObject: true }): Promise<{ data: Bytes; info: OutputInfo }>;
  toBuffer(callback: Callback<[data: Bytes, info: OutputInfo]>): Sharp;
  toBuffer(
    options?: { resolveWithObject?: boolean | undefined } | Callback<[Bytes, OutputInfo]>,
    last?: Callback<[Bytes, OutputInfo]>,
  ): Promise<unknown> | Sharp {
    const withInfo = typeof options === 'object' ? (options?.resolveWithObject ?? false) : false;
    if (typeof withInfo !== 'boolean') throw refusal('resolveWithObject must be true or false');
    const result = this.#bytes();
    const callback = typeof options === 'function' ? options : last;
    if (callback) return this.#answer(result, callback, ({ data, info }) => [data, info]);
    return withInfo ? result : result.then(({ data }) => data);
  }

  /** As `toBuffer`, in memory that can be transferred to another thread. */
  async toUint8Array(): Promise<{ data: Uint8Array; info: OutputInfo }> {
    const { data, info } = await this.#bytes();
    return { data: new Uint8Array(data), info };
  }

  override _write(chunk: unknown, _encoding: unknown, done: (error?: Error) => void): void {
    if (!this.#feed) done(refusal('it has an input already, so nothing can be written to it'));
    else if (!(chunk instanceof Uint8Array)) done(refusal('only bytes can be written to it'));
    else done(void this.#feed.chunks.push(chunk));
  }

  override _final(done: () => void): void {
    this.#feed?.end({ ...this.#feed.options, data: Buffer.concat(this.#feed.chunks.splice(0)) });
    done();
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    if (error && this.#feed && !this.writableFinished) this.#feed.end(Promise.reject(error));
    done(error);
  }

  override _read(): void {
    if (this.#isFlowing) return;
    this.#isFlowing = true;
    // Nothing will end the writable side of one that had its input from elsewhere.
    this.once('end', () => this.writableEnded || this.destroy());
    // Listeners run outside the promise, so that what they throw is an exception and not a rejection.
    const deliver = (error: Error | null, data: Bytes, info: OutputInfo): void => {
      if (this.destroyed) return;
      this.emit(error ? 'error' : 'info', error ?? info);
      if (!error) this.push(data);
      this.push(null);
    };
    this.#answer(this.#bytes(), deliver, ({ data, info }) => [data, info]);
  }

  #bytes(): Promise<{ data: Bytes; info: OutputInfo }> {
    return this.#task(async (input, settings) => {
      const { data, info } = this.#warn(await produce(input, settings));
      return { data: data as Bytes, info };
    });
  }

  #warn(produced: Produced): Produced {
    for (const warning of produced.warnings) this.emit('warning', warning);
    return produced;
  }

  /** Starts now, or with the settings as they are when a stream has ended. */
  async #task<Value>(work: (input: Input, settings: Settings) => Promise<Value>): Promise<Value> {
    const input = this.#input instanceof Promise ? await this.#input : this.#input;
    try {
      return await counted(() => work(input, this.#settings));
    } catch (error) {
      // Made again here, its stack leads to whoever awaits it. Taking one at each call would slow small pictures down.
      throw error instanceof PixmillError ? new PixmillError(error.code, error.message, { cause: error.cause }) : error;
    }
  }

  #answer<Value, Results extends [unknown, ...unknown[]]>(
    result: Promise<Value>,
    callback: Callback<Results> | undefined,
    spread: (value: Value) => Results,
  ): Promise<Value> | Sharp {
    if (typeof callback !== 'function') return result;
    result.then(
      (value) => process.nextTick(callback, null, ...spread(value)),
      (error) => process.nextTick(callback, error),
    );
    return this;
  }
}
