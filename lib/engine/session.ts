import { addon, type NativeSession, type Placed, type SessionSettings } from './addon.js';
import type { Header } from './header.js';
import type { Failure, Job, OutputOutcome, Placement, SourceSpec } from './job.js';
import { allowance } from './machine.js';

export const DEFAULT_MAX_PIXELS = 16384 * 16384;
const IDLE_MILLISECONDS = 1000;

let releaseTimer: NodeJS.Timeout | undefined;

export function defaultThreads(): number {
  return allowance().cpus;
}

function defaultMaxMemory(): number {
  return allowance().bytes / 2;
}

/** Buffers outlive their use for a moment, so that a stream of single images reuses them too. */
export function releaseMemorySoon(): void {
  releaseTimer ??= setTimeout(addon().releaseMemory, IDLE_MILLISECONDS).unref();
  releaseTimer.refresh();
}

export function isFailure(outcome: object): outcome is Failure {
  return 'error' in outcome;
}

/** One batch's use of the engine: its limits, its cancellation, and what its jobs prepare once and share. */
export class Session {
  readonly threads: number;
  readonly maxMemory: number;
  /** How many items to keep in flight, where that does not follow from the threads. */
  backlog: number | undefined;
  readonly #native: NativeSession;

  constructor(settings: { [Key in keyof SessionSettings]?: number | undefined } = {}) {
    this.threads = settings.threads ?? defaultThreads();
    this.maxMemory = settings.maxMemory ?? defaultMaxMemory();
    this.#native = new (addon().Session)({
      threads: this.threads,
      maxPixels: settings.maxPixels ?? DEFAULT_MAX_PIXELS,
      maxMemory: this.maxMemory,
    });
  }

  /** Reads headers, ahead of any queued jobs. */
  probe(sources: readonly SourceSpec[], withExif = false): Promise<(Header | Failure)[]> {
    return this.#native.probe(sources, withExif);
  }

  /** Gives one outcome for each of the job's outputs. */
  run(job: Job): Promise<OutputOutcome[]> {
    return this.#native.run(job);
  }

  /** Writes a file that was encoded elsewhere, whole or not at all. */
  place(chunks: readonly Uint8Array[], placement: Placement): Promise<Placed | Failure> {
    return this.#native.place({ ...placement, chunks });
  }

  /** Running and queued jobs end soon, with `cancelled`, and leave no file. */
  cancel(): void {
    this.#native.cancel();
  }

  close(): void | Promise<void> {
    this.#native.close();
    releaseMemorySoon();
  }
}
