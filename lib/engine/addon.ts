import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { PixmillError } from '../errors/pixmill-error.js';
import type { Header, NativeFormat } from './header.js';
import type { Failure, Job, OutputOutcome, SourceSpec } from './job.js';
import type { LoaderSettings, NativeLoader } from './loader.js';
import { packageRoot } from './package-root.js';

export interface SessionSettings {
  readonly threads: number;
  readonly maxPixels: number;
  readonly maxMemory: number;
}

export interface NativeSession {
  probe(sources: readonly SourceSpec[], withExif: boolean): Promise<(Header | Failure)[]>;
  run(job: Job): Promise<OutputOutcome[]>;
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

interface Addon {
  Session: new (settings: SessionSettings) => NativeSession;
  Loader: new (settings: LoaderSettings) => NativeLoader;
  formats(): NativeFormat[];
  buildInfo(): BuildInfo;
  releaseMemory(): void;
  shutDown(): void;
}

let loaded: Addon | undefined;

function addonPath(require: NodeJS.Require): string {
  // Lets the tests run against a sanitizer build.
  if (process.env.PIXMILL_ADDON) return path.resolve(process.env.PIXMILL_ADDON);
  const built = path.join(packageRoot(), 'build/Release/pixmill.node');
  return fs.existsSync(built) ? built : require('node-gyp-build').path(packageRoot());
}

function explainLoadFailure(cause: unknown): PixmillError {
  const reason = (cause instanceof Error ? cause.message : String(cause)).trim().split('\n')[0] ?? '';
  const wayOut = reason.includes('libvips')
    ? 'libvips comes in an optional dependency: reinstall with "npm install --include=optional", on the platform that runs it'
    : `build it from source with "npm run build" in ${packageRoot()}`;
  const message = `pixmill's engine did not load on ${process.platform}-${process.arch} (${reason}); ${wayOut}`;
  return new PixmillError('missing-dependency', message, { cause });
}

/** The native engine, loaded on first use. */
export function addon(): Addon {
  if (loaded) return loaded;
  try {
    const require = createRequire(import.meta.url);
    loaded = require(addonPath(require)) as Addon;
  } catch (error) {
    throw explainLoadFailure(error);
  }
  // process.exit() skips Node-API's cleanup hooks, and would tear the libraries down under running jobs.
  process.once('exit', loaded.shutDown);
  return loaded;
}
