import type { Exclusion, Progress, Report, Result, StepProgress, Summary } from '../report.js';

export interface Observers {
  /** Called for each output, in batch order. */
  onResult?: ((result: Result) => void) | undefined;
  onProgress?: ((progress: Progress) => void) | undefined;
  /** Called for each item that the constraints leave out. */
  onExcluded?: ((exclusion: Exclusion) => void) | undefined;
  /** Called for each warning that concerns the recipe rather than one item. */
  onWarning?: ((message: string) => void) | undefined;
  /** False leaves `report.results` empty, so that memory does not grow with the batch. */
  keepResults?: boolean | undefined;
}

/** A part of the batch itself that follows what happens, in batch order. */
interface Listener {
  settle(result: Result): void;
  exclude(exclusion: Exclusion): void;
}

/** Counts what happens, tells the observers, and puts results back in batch order. */
export class Tally {
  /** Input files. */
  total: number | undefined;
  /** How many more items than files there are so far, since a document has many layers. */
  moreItems = 0;
  readonly listeners: Listener[] = [];
  readonly #start = performance.now();
  readonly #counts: Omit<Summary, 'seconds'>;
  readonly #results: Result[] = [];
  readonly #warnings = new Set<string>();
  readonly #waiting = new Map<number, readonly Result[] | Exclusion>();
  #delivered = 0;

  constructor(
    private readonly observers: Observers,
    dryRun: boolean,
  ) {
    this.#counts = { written: 0, skipped: 0, failed: 0, ...(dryRun && { planned: 0 }), excluded: 0, unrecognized: 0 };
  }

  readonly warn = (message: string): void => {
    if (!this.#warnings.has(message)) this.observers.onWarning?.(message);
    this.#warnings.add(message);
  };

  /** Every index from 0 up must come once. */
  settle(index: number, outcome: readonly Result[] | Exclusion): void {
    this.#waiting.set(index, outcome);
    for (let next = this.#waiting.get(this.#delivered); next; next = this.#waiting.get(this.#delivered)) {
      this.#waiting.delete(this.#delivered++);
      this.#deliver(next);
    }
    this.progress();
  }

  readonly progress = (step?: StepProgress): void => {
    const total = this.total === undefined ? undefined : this.total + this.moreItems;
    const done = Math.min(this.#delivered + this.#waiting.size, total ?? Number.POSITIVE_INFINITY);
    this.observers.onProgress?.({
      ...(step && { step }),
      ...this.#summary(),
      done,
      ...(total !== undefined && { total }),
    });
  };

  notePruned(count: number): void {
    this.#counts.pruned = count;
  }

  report(): Report {
    return { results: this.#results, warnings: [...this.#warnings], summary: this.#summary() };
  }

  #summary(): Summary {
    return { ...this.#counts, seconds: Math.round(performance.now() - this.#start) / 1000 };
  }

  #deliver(outcome: readonly Result[] | Exclusion): void {
    if ('constraint' in outcome) {
      this.#counts[outcome.constraint === 'recognized-file-format' ? 'unrecognized' : 'excluded']++;
      for (const listener of this.listeners) listener.exclude(outcome);
      this.observers.onExcluded?.(outcome);
      return;
    }
    for (const result of outcome) {
      this.#counts[result.status] = (this.#counts[result.status] ?? 0) + 1;
      if (this.observers.keepResults !== false) this.#results.push(result);
      for (const listener of this.listeners) listener.settle(result);
      this.observers.onResult?.(result);
    }
  }
}
