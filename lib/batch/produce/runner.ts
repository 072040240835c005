import { defaultThreads } from '../../engine/session.js';
import type { Item } from '../../items/item.js';
import type { Kept } from '../incremental/screening.js';
import { type Planning, planItem, useUpNumbers } from '../plan/plan-item.js';
import { isPending, type Planned } from '../plan/planned.js';
import type { Result } from '../report.js';
import { about, upToDateResult } from '../results.js';
import { type Selection, select } from '../select/select.js';
import { produce } from './produce.js';
import type { Tally } from './tally.js';
import { Window } from './window.js';

/** Enough that the engine's threads never wait for JavaScript, even when a job takes microseconds. */
const QUEUED_PER_THREAD = 16;

const isCancelled = (result: Result): boolean => result.status === 'failed' && result.error.code === 'cancelled';

/** Takes items from the listing through planning to the engine, a bounded number at a time. */
export class Runner {
  readonly #window: Window;
  #turn = Promise.resolve();
  /** False once `#turn` is known to have come. */
  #isPlanning = false;
  #count = 0;
  #isStopping = false;

  constructor(
    private readonly planning: Planning,
    private readonly tally: Tally,
  ) {
    const { session, settings, steps, exports, needs } = planning.batch;
    // The pool may have more threads than this batch asked for, and queued jobs cannot be taken back.
    const isStrict = settings.failFast || session.threads < defaultThreads();
    // An item whose pixels a plug-in has edited holds them until it is written, as one does its hashed bytes.
    const mayHoldPixels =
      needs.has('output-hash') || [...steps, ...exports.flatMap((each) => each.steps)].some((step) => step.readsPixels);
    const size = session.threads * (isStrict ? 1 : mayHoldPixels ? 2 : QUEUED_PER_THREAD);
    this.#window = new Window(session.backlog && !mayHoldPixels ? session.backlog : size);
  }

  /** False if it stopped before the last item. */
  async run(files: AsyncIterable<Item[]>, signal: AbortSignal | undefined): Promise<boolean> {
    try {
      for await (const chunk of select(this.planning.batch, files, this.planning.witness)) {
        this.tally.moreItems += chunk.length - new Set(chunk.map(({ item }) => item.source)).size;
        for (const selection of chunk) {
          while (this.#window.isFull) await this.#window.change();
          if (this.#isStopping || this.#window.hasFailed || signal?.aborted) return false;
          this.planning.witness?.onSelected?.(selection);
          if (selection.kept && this.#isPlanning) await this.#turn;
          if (selection.kept) this.#keep(selection, selection.kept);
          else this.#start(selection);
        }
      }
      await this.#turn;
      const last: Planned[] = [];
      for (const gatherer of this.planning.combiners.values()) last.push(...(await gatherer.finish()));
      if (last.length > 0) this.#window.add(this.#finish(this.#count++, last));
    } finally {
      await this.#window.drain();
    }
    return !this.#isStopping && !signal?.aborted;
  }

  #keep(selection: Selection, kept: readonly Kept[]): void {
    const { item } = selection;
    const { batch, destinations, witness } = this.planning;
    this.#isPlanning = false;
    const results = kept.map((each) => {
      if (batch.counters.length > 0) useUpNumbers(item, each.target);
      return upToDateResult(item, destinations.keep(item, each.target.settings, each.name), each, []);
    });
    witness?.onFinished?.(selection, results);
    this.tally.settle(this.#count++, results);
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
    this.#isPlanning = true;
    this.#window.add(planned.then((outputs) => this.#finish(index, outputs, selection)));
  }

  async #finish(index: number, planned: readonly Planned[], selection?: Selection): Promise<void> {
    const { batch, records } = this.planning;
    const wasStopping = this.#isStopping;
    this.#stopIfFailed(planned);
    const results = wasStopping ? [] : await produce(planned, batch, selection && records?.unanswered(selection.item));
    this.#stopIfFailed(results);
    selection?.onFinished?.(results);
    if (!wasStopping) this.planning.witness?.onFinished?.(selection, results);
    this.tally.settle(
      index,
      results.filter((result) => !isCancelled(result)),
    );
  }

  #stopIfFailed(outputs: readonly Planned[]): void {
    if (this.planning.batch.settings.failFast && outputs.some((each) => !isPending(each) && each.status === 'failed'))
      this.#isStopping = true;
  }
}
