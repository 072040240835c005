import { buildJob } from '../document/job-builder.js';
import type { OutputOutcome } from '../engine/job.js';
import { defaultThreads } from '../engine/session.js';
import type { Item } from '../items/item.js';
import { isPending, type Planned, type Planning, planItem } from './plan-item.js';
import type { Result } from './report.js';
import { about, resultOf } from './results.js';
import { type Selection, select } from './select.js';
import type { Tally } from './tally.js';
import { Window } from './window.js';

/** Enough that the engine's threads never wait for JavaScript, even when a job takes microseconds. */
const QUEUED_PER_THREAD = 16;

const isCancelled = (result: Result): boolean => result.status === 'failed' && result.error.code === 'cancelled';

/** Takes items from the listing through planning to the engine, a bounded number at a time. */
export class Runner {
  readonly #window: Window;
  #turn = Promise.resolve();
  #count = 0;
  #isStopping = false;

  constructor(
    private readonly planning: Planning,
    private readonly tally: Tally,
  ) {
    const { session, settings } = planning.batch;
    // The pool may have more threads than this batch asked for, and queued jobs cannot be taken back.
    const isStrict = settings.failFast || session.threads < defaultThreads();
    this.#window = new Window(session.threads * (isStrict ? 1 : QUEUED_PER_THREAD));
  }

  async run(files: AsyncIterable<Item[]>, signal: AbortSignal | undefined): Promise<void> {
    try {
      for await (const chunk of select(this.planning.batch, files)) {
        for (const selection of chunk) {
          while (this.#window.isFull) await this.#window.change();
          if (this.#isStopping || this.#window.hasFailed || signal?.aborted) return;
          this.#start(selection);
        }
      }
    } finally {
      await this.#window.drain();
    }
  }

  #start(selection: Selection): void {
    const index = this.#count++;
    const { item, excludedBy } = selection;
    if (excludedBy !== undefined) {
      this.tally.settle(index, { ...about(item), constraint: excludedBy });
      return;
    }
    const planned = planItem(selection, this.#turn, this.planning);
    this.#turn = planned.then(() => {});
    this.#window.add(planned.then((outputs) => this.#finish(index, item, outputs)));
  }

  async #finish(index: number, item: Item, planned: readonly Planned[]): Promise<void> {
    const results = this.#isStopping ? [] : await this.#produce(item, planned);
    this.#stopIfFailed(results);
    this.tally.settle(
      index,
      results.filter((result) => !isCancelled(result)),
    );
  }

  async #produce(item: Item, planned: readonly Planned[]): Promise<Result[]> {
    const { session, settings } = this.planning.batch;
    const requests = planned.filter(isPending).map(({ request }) => request);
    this.#stopIfFailed(planned);
    const outcomes = requests.length === 0 ? [] : await session.run(buildJob(requests, { exact: settings.exact }));
    return planned.map((each) =>
      isPending(each) ? resultOf(item, each.output, each.warnings, outcomes.shift() as OutputOutcome) : each,
    );
  }

  #stopIfFailed(outputs: readonly Planned[]): void {
    if (this.planning.batch.settings.failFast && outputs.some((each) => !isPending(each) && each.status === 'failed'))
      this.#isStopping = true;
  }
}
