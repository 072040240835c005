import type { OverwriteAction } from '../../batch/destinations/destinations.js';
import type { Progress, Result } from '../../batch/report.js';
import { type RunOptions, runWitnessed } from '../../batch/run.js';
import { asPixmillError, PixmillError } from '../../errors/pixmill-error.js';
import type { Recipe } from '../../recipe/recipe.js';
import type { Draft, RunEvent, Story } from '../protocol.js';
import { Storyteller } from './story.js';

const PROGRESS_MILLISECONDS = 100;
const MOST_NOTABLE = 1000;

type Answer = { action: OverwriteAction; all: boolean };
type Send = (event: RunEvent) => void;

export interface RunRequest {
  readonly recipe?: Draft;
  /** How many items its plan takes. */
  readonly total?: number;
}

/** The one batch that the page may have running. */
export class Running {
  #abort: AbortController | undefined;
  #question: { readonly output: string; readonly resolve: (answer: Answer) => void } | undefined;
  #unseen: Promise<Story> | undefined;

  /** `pageGone` cancels the batch, whose story then waits for the next page. */
  async start(request: RunRequest, send: Send, pageGone: AbortSignal): Promise<void> {
    if (this.#abort) throw new PixmillError('invalid-argument', 'a batch is running already; wait for it or cancel it');
    this.#abort = new AbortController();
    const ending = this.#run(request, send, this.#abort.signal, pageGone);
    const abandon = (): void => {
      this.#unseen = ending.then(({ story }) => story);
      this.cancel();
    };
    pageGone.addEventListener('abort', abandon);
    try {
      send(await ending);
    } finally {
      pageGone.removeEventListener('abort', abandon);
      this.#abort = undefined;
    }
  }

  /** Gives it once. */
  takeUnseen(): Promise<Story> | undefined {
    const story = this.#unseen;
    this.#unseen = undefined;
    return story;
  }

  answer({ action, all, question }: Answer & { question?: string }): void {
    if (question === undefined || question === this.#question?.output) this.#question?.resolve({ action, all });
  }

  cancel(): void {
    this.#abort?.abort();
    this.answer({ action: 'skip', all: true });
  }

  async #run(
    { recipe = {}, total }: RunRequest,
    send: Send,
    signal: AbortSignal,
    pageGone: AbortSignal,
  ): Promise<RunEvent> {
    const teller = new Storyteller(total);
    const notable: Result[] = [];
    let progress: Progress | undefined;
    const ticker = setInterval(() => {
      if (progress) send({ progress, story: teller.soFar() });
      progress = undefined;
    }, PROGRESS_MILLISECONDS);
    const options: RunOptions = {
      signal,
      keepResults: false,
      onWarning: (message) => teller.note('warning', message),
      onResult(result) {
        if (notable.length < MOST_NOTABLE && (result.status === 'failed' || result.warnings.length > 0))
          notable.push(result);
      },
      onProgress(latest) {
        progress = latest;
      },
      onExisting: (output) =>
        new Promise((resolve) => {
          if (signal.aborted) return resolve({ action: 'skip', all: true });
          this.#question = { output, resolve };
          send({ question: output, story: teller.soFar() });
        }),
    };
    // What a cancelled batch still skips or finishes for want of an answer is no part of how far it got.
    const onFinished: typeof teller.witness.onFinished = (selection, results) => {
      const isReal = !signal.aborted || results.some(({ status }) => status === 'written');
      if (isReal) teller.witness.onFinished?.(selection, results);
    };
    try {
      const { summary, warnings } = await runWitnessed(recipe as Recipe, options, { ...teller.witness, onFinished });
      const story = teller.soFar();
      const wasCutShort = recipe.failFast && story.failed > 0 && story.done !== story.total;
      return { report: { summary, warnings, notable }, story: teller.ended(wasCutShort ? 'failure' : 'done') };
    } catch (error) {
      const { code, message } = asPixmillError(error);
      if (code === 'cancelled') {
        const story = teller.ended(pageGone.aborted ? 'page-closed' : 'cancelled');
        return { error: 'Cancelled. The files that were written are whole.', story };
      }
      teller.note('error', message);
      return { error: message, story: teller.ended('error') };
    } finally {
      clearInterval(ticker);
    }
  }
}
