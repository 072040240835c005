import fs from 'node:fs';
import path from 'node:path';
import { PixmillError } from '../errors/pixmill-error.js';
import { packageRequire, packageRoot } from '../package/root.js';
import type { Header, NativeFormat, Size } from './header.js';
import type { Arguments, Failure, Job, OutputOutcome, Placement, SourceSpec } from './job.js';
import type { LoaderSettings, NativeLoader } from './loader.js';

export interface SessionSettings {
  readonly threads: number;
  readonly maxPixels: number;
  readonly maxMemory: number;
}

/** A frame that a job decodes, and the upright size that it may be reduced to. */
export interface WantedFrame {
  readonly source: number;
  readonly frame: number;
  readonly wanted?: Size;
}

export interface QualityQuestion {
  /** The declaration of the format's option, if it has one. */
  readonly quality: { readonly min?: number | undefined; readonly default?: unknown } | undefined;
  readonly options: Arguments | undefined;
  readonly maxBytes: number;
  /** That of a first encode, which was too large, and those of the attempts since. */
  readonly sizes: readonly number[];
}

export interface Placed {
  readonly bytes: number;
  readonly data?: Buffer;
}

export interface NativeSession {
  probe(sources: readonly SourceSpec[], withExif: boolean): Promise<(Header | Failure)[]>;
  run(job: Job): Promise<OutputOutcome[]>;
  place(file: Placement & { readonly chunks: readonly Uint8Array[] }): Promise<Placed | Failure>;
  cancel(): void;
  close(): void;
}

export interface BuildInfo {
  /** Versions by library name. */
  readonly libraries: Readonly<Record<string, string>>;
  /** The instruction set that the kernels use on this processor. */
  readonly simd: string;
  readonly tunedPaths: readonly string[];
  /** Optional libraries that this build lacks: what that costs, and the Debian package that mends it. */
  readonly missing: readonly { readonly library: string; readonly effect: string; readonly package: string }[];
}

export interface VipsInput {
  readonly name: string;
  readonly summary: string;
  readonly type: 'boolean' | 'integer' | 'number' | 'choice' | 'integers' | 'numbers' | 'image' | 'images';
  readonly required: boolean;
  readonly default?: boolean | number | string;
  readonly min?: number;
  readonly max?: number;
  readonly values?: readonly string[];
}

/** A libvips operation from image to image. */
export interface VipsOperation {
  readonly name: string;
  readonly summary: string;
  /** Its GObject class and those that it derives from. */
  readonly classes: readonly string[];
  readonly inputs: readonly VipsInput[];
}

interface Addon {
  Session: new (settings: SessionSettings) => NativeSession;
  Loader: new (settings: LoaderSettings) => NativeLoader;
  formats(): NativeFormat[];
  /** The names of each one's arguments, with spaces between. */
  operations(): Record<string, string>;
  buildInfo(): BuildInfo;
  framesWantedBy(job: Job): WantedFrame[] | Failure;
  /** The quality to try next, or the attempt that won. */
  searchQuality(question: QualityQuestion): { next: number } | { best: number; quality: number } | Failure;
  /** The one of this name, or all when it is empty. */
  vipsOperations(name: string): VipsOperation[];
  /** `.pixmill-MACHINE-PID-`: how the names of this process's temporary files start. */
  temporaryPrefix(): string;
  /** Kills and reaps a child process when this thread ends, unless the result has been called by then. */
  endWithThread(pid: number): () => void;
  /** Makes an empty file with the owner, mode and extended attributes of `model`. */
  createLike(file: string, model: string): Failure | undefined;
  releaseMemory(): void;
  shutDown(): void;
}

let loaded: Addon | undefined;

function addonPath(require: NodeJS.Require): string {
  // Lets the tests run against a sanitizer build.
  if (process.env.PIXMILL_ADDON) return path.resolve(process.env.PIXMILL_ADDON);
  // A checkout's own build comes first. node-gyp-build would give musl the prebuild for glibc.
  const isMusl = fs.existsSync('/etc/alpine-release');
  const folders = ['build/Release', ...(isMusl ? [`prebuilds/linuxmusl-${process.arch}`] : [])];
  const own = folders.map((folder) => path.join(packageRoot(), folder, 'pixmill.node')).find(fs.existsSync);
  return own ?? require('node-gyp-build').path(packageRoot());
}

function explainLoadFailure(cause: unknown): PixmillError {
  const reason = (cause instanceof Error ? cause.message : String(cause)).trim().split('\n')[0] ?? '';
  const wayOut = reason.includes('libvips')
    ? 'libvips comes in an optional dependency: reinstall with "npm install --include=optional", on the platform that runs it'
    : 'where no prebuilt addon fits, install pixmill from its git URL, which builds it from source';
  const message = `pixmill's engine did not load on ${process.platform}-${process.arch} (${reason}); ${wayOut}`;
  return new PixmillError('missing-dependency', message, { cause });
}

/** The native engine, loaded on first use. */
export function addon(): Addon {
  if (loaded) return loaded;
  try {
    const require = packageRequire();
    loaded = require(addonPath(require)) as Addon;
  } catch (error) {
    throw explainLoadFailure(error);
  }
  // process.exit() skips Node-API's cleanup hooks, and would tear the libraries down under running jobs.
  process.once('exit', loaded.shutDown);
  return loaded;
}
