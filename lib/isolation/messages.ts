import type { Job, SourceSpec } from '../engine/job.js';

/** The batch that a piece of work belongs to. */
export interface Scope {
  /** Work with the same id shares prepared overlays and open documents. */
  readonly id: string;
  readonly maxPixels: number;
  /** Seconds. */
  readonly timeout?: number | undefined;
}

export interface ChildSettings {
  readonly threads: number;
  readonly maxMemory: number | undefined;
  /** Absolute paths. */
  readonly plugins: readonly string[];
}

export type Task = { readonly job: Job } | { readonly sources: readonly SourceSpec[]; readonly withExif: boolean };

export interface Request {
  readonly id: number;
  readonly scope: Scope;
  readonly task: Task;
}

export type Reply = 'ready' | { readonly id: number; readonly answers: object[] };
