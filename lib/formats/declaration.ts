import type { Size } from '../engine/header.js';
import type { Density } from '../engine/job.js';
import type { Loss } from '../engine/loss.js';
import type { OptionSpecs, ParsedOptions } from '../options/spec.js';

type Awaitable<Value> = Value | Promise<Value>;

/** Rows from the top, with no gaps: grey, grey and alpha, RGB, or RGBA. Alpha is not premultiplied. */
export interface FormatPicture extends Size {
  readonly channels: number;
  /** Bits per sample, in the machine's byte order; 8 unless it says 16. */
  readonly depth?: 8 | 16 | undefined;
  readonly data: Uint8Array;
  /** The ICC profile of the samples; sRGB without one. */
  readonly profile?: Uint8Array | undefined;
  /** What the file holds of this picture, and the samples lack. Each becomes a warning. */
  readonly losses?: readonly Loss[] | undefined;
}

interface Metadata {
  /** Starts at the TIFF header. */
  readonly exif?: Uint8Array | undefined;
  readonly xmp?: Uint8Array | undefined;
  readonly density?: Density | undefined;
  /** Milliseconds per frame, when the frames are an animation. */
  readonly delays?: readonly number[] | undefined;
  /** How often an animation plays; 0 is for ever. */
  readonly loop?: number | undefined;
}

/** What is known of a file without decoding it. Sizes are as stored, before `orientation`. */
export interface FormatHeader extends Size, Metadata, Partial<Omit<FormatPicture, keyof Size | 'data' | 'losses'>> {
  /** Frames or pages; 1, or as many as `delays` or `pageSizes` has, unless given. */
  readonly frames?: number | undefined;
  readonly pageSizes?: readonly Size[] | undefined;
  /** The EXIF orientation, 1 to 8, that the engine is to apply. */
  readonly orientation?: number | undefined;
  /** It is drawn, so `load` can give any size. */
  readonly vector?: boolean | undefined;
  /** Its pixels are exact, in a format that can also store them with loss. */
  readonly lossless?: boolean | undefined;
  /** For a HEIF file: its start, through the `meta` box, where the engine finds its colours, gain map and depth map. */
  readonly heif?: Uint8Array | undefined;
}

export interface LoadContext {
  /** Aborts when the work is cancelled, or is done with these bytes. It is the same for all calls until then. */
  readonly signal: AbortSignal;
  /** The recipe's `load.density`. */
  readonly density: number | undefined;
}

export interface FrameContext extends LoadContext {
  /** From 0. The frames of one job are asked for in order. */
  readonly frame: number;
  /** The size to give: the header's, or for a vector format the size that the picture is being scaled to. */
  readonly size: Size | undefined;
}

export interface SaveContext<Specs extends OptionSpecs = OptionSpecs> extends Metadata {
  readonly signal: AbortSignal;
  readonly options: ParsedOptions<Specs>;
  /** All pages or frames, from the first. Each is read when it is reached. */
  readonly pages: AsyncIterable<FormatPicture>;
  readonly pageCount: number;
  /** Appends a copy of `chunk` to the output. */
  write(chunk: Uint8Array): void;
}

export interface IncrementalLoad {
  /** Returns the header once it is known. */
  increment(chunk: Uint8Array): Awaitable<FormatHeader | undefined>;
  /** Called after the last chunk. Throws if the picture is incomplete. */
  stop(): Awaitable<FormatPicture>;
}

/** Any subset of these. To be read, a format needs `load` or `begin`. */
export interface FormatImplementation<Specs extends OptionSpecs = OptionSpecs> {
  header?(bytes: Buffer, context: LoadContext): Awaitable<FormatHeader>;
  load?(bytes: Buffer, context: FrameContext): Awaitable<FormatPicture>;
  begin?(context: LoadContext): Awaitable<IncrementalLoad>;
  /** A stored small copy of at least `context.size`, if there is one. */
  thumbnail?(bytes: Buffer, context: FrameContext & { readonly size: Size }): Awaitable<FormatPicture | undefined>;
  /** Returns the file's bytes, or gives them to `context.write` in chunks. */
  // biome-ignore lint/suspicious/noConfusingVoidType: a saver that only writes has no return statement
  save?(picture: FormatPicture, context: SaveContext<Specs>): Awaitable<Uint8Array | void>;
}

export interface FormatDeclaration<Specs extends OptionSpecs = OptionSpecs> extends FormatImplementation<Specs> {
  readonly name: string;
  readonly summary: string;
  readonly mimeTypes?: readonly string[];
  /** The usual one first. The name, unless given. */
  readonly extensions?: readonly string[];
  /** Any one identifies a file, within its first 4096 bytes. A string is read as Latin-1. */
  readonly signatures?: readonly { readonly offset?: number; readonly bytes: string | Uint8Array }[];
  /** What `save` can take. Without any, it gets 8-bit RGB in sRGB. */
  readonly holds?: {
    readonly alpha?: boolean;
    readonly grey?: boolean;
    readonly profile?: boolean;
    readonly pages?: boolean;
    readonly animation?: boolean;
    readonly depth?: 8 | 16;
  };
  /** Save options. */
  readonly options?: Specs;
  /** Instead of the functions themselves: `() => import('./codec.js')`, called on first use. */
  readonly implementation?: () => Promise<FormatImplementation<Specs>>;
  /** With `implementation`: what it will turn out to do. */
  readonly can?: { readonly load?: boolean; readonly save?: boolean };
}
