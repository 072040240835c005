import type { ErrorCode } from '../errors/pixmill-error.js';
import type { Loss } from './loss.js';
import type { MetadataEdit } from './metadata.js';

// What crosses into the addon and back: plain data only, so that a job can also cross to another process.

export type Arguments = Readonly<Record<string, unknown>>;

export interface SourceSpec {
  /** An absolute path, or else `bytes`. */
  readonly path?: string;
  readonly bytes?: Uint8Array;
  /** Forces a format; otherwise the content decides. */
  readonly format?: string;
  /** The format's load options. */
  readonly options?: Arguments;
  /** Used by many jobs of a batch, so worth keeping open and prepared: an overlay, a layered document. */
  readonly shared?: boolean;
}

/** One operation of a graph. lib/document/graph.ts builds them, and describes each operation's `args`. */
export interface JobNode {
  readonly op: string;
  /** Indices of earlier nodes. */
  readonly inputs: readonly number[];
  readonly width: number;
  readonly height: number;
  /** The index of the source that it reads. */
  readonly source?: number;
  readonly args: Arguments;
}

export type MetadataPolicy = 'all' | 'no-location' | 'copyright' | 'none';

/** Pixels per inch. */
export interface Density {
  readonly x: number;
  readonly y: number;
}

/** Where a finished output goes. Without `path` its bytes come back in the result. */
export interface Placement {
  readonly path?: string;
  /** Without it, a file that is in the way is an error. */
  readonly replace?: boolean;
  readonly moveExistingTo?: string;
  readonly modifiedMs?: number;
  readonly sync?: boolean;
}

export interface Encoding {
  /** A native format's name, or `raw` for interleaved samples (`options: { depth, rgba }`). */
  readonly format: string;
  readonly options?: Arguments;
  readonly metadata?: MetadataPolicy;
  /** Made after the policy, first to last. */
  readonly metadataEdits?: readonly MetadataEdit[];
  readonly density?: Density;
  readonly profile?: 'keep' | 'srgb';
  /** What alpha is flattened on when the format has none. */
  readonly background?: readonly number[];
  /** Quality is lowered until the output has no more bytes than this, but not below `options.minQuality`. */
  readonly maxBytes?: number;
  /** Writes the input as it is where that is smaller and nothing was to change. */
  readonly keepSmaller?: boolean;
  /** Milliseconds per page, when the pages are an animation. */
  readonly delays?: readonly number[];
  readonly loop?: number;
  /** For a format that holds layers: the tree, which refers to `layerPixels` by index. */
  readonly layers?: unknown;
  /** Those that the planner has found, and warned of. */
  readonly losses?: readonly Loss[];
  /** The output takes the place of its own input. */
  readonly replacesInput?: 'if-nothing-is-lost' | 'always';
}

export interface JobOutput extends Encoding, Placement {
  /** One node per page or frame. */
  readonly pages: readonly number[];
  readonly layerPixels?: readonly number[];
  /** The source whose metadata is carried over. */
  readonly metadataSource?: number;
  /** An earlier output that differs only in its placement, so that the two are encoded once. */
  readonly sameAs?: number;
}

export interface Job {
  readonly sources: readonly SourceSpec[];
  readonly nodes: readonly JobNode[];
  readonly outputs: readonly JobOutput[];
  /** Decode at full size, and change the order of no steps. */
  readonly exact?: boolean;
  /** False sends everything through libvips, so that tests can hold a rewrite to that result. */
  readonly rewrite?: boolean;
}

export interface Failure {
  readonly error: { readonly code: ErrorCode; readonly message: string };
}

export interface Encoded {
  readonly width: number;
  readonly height: number;
  readonly channels: number;
  readonly bytes: number;
  readonly data?: Buffer;
  /** The quality that `maxBytes` lowered it to. */
  readonly quality?: number;
  readonly warnings: readonly string[];
  readonly losses?: readonly Loss[];
  /** Those of its first page, in order. */
  readonly stages?: string[];
  /** `libvips` if that did any stage, or else the formats at the two ends. */
  readonly pipeline: string;
  /** The stages that libvips did. */
  readonly whyNotTuned?: string;
}

export type OutputOutcome = Encoded | Failure;
