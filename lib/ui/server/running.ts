import type { OverwriteAction } from '../../batch/destinations.js';
import type { Result } from '../../batch/report.js';
import { run } from '../../batch/run.js';
import { asPixmillError, PixmillError } from '../../errors/pixmill-error.js';
import type { Recipe } from '../../recipe/recipe.js';
import type { Draft, RunEvent } from '../protocol.js';

const PROGRESS_MILLISECONDS = 100;
const MOST_NOTABLE = 1000;

type Answer = { action: OverwriteAction; all: boolean };

/** The one batch that the page may have running. */
export class Running {
  #abort: AbortController | undefined;
  #answer: ((answer: Answer) => void) | undefined;

  /** `signal` tells that the page has gone. */
  async start(recipe: Draft, send: (event: RunEvent) => void, signal: AbortSignal): Promise<void> {
    if (this.#abort) throw new PixmillError('invalid-argument', 'a batch is running already; wait for it or cancel it');
    this.#abort = new AbortController();
    signal.addEventListener('abort', this.cancel);
    try {
      send({ report: await this.#run(recipe, send, this.#abort.signal) });
    } catch (error) {
      const { code, message } = asPixmillError(error);
      send({ error: code === 'cancelled' ? 'Cancelled. The files that were written are whole.' : message });
    } finally {
      signal.removeEventListener('abort', this.cancel);
      this.#abort = undefined;
    }
  }

  answer(answer: Answer): void {
    this.#answer?.(answer);
  }

  readonly cancel = (): void => {
    this.#abort?.abort();
    this.answer({ action: 'skip', all: true });
  };

  async #run(
    recipe: Draft,
    send: (event: RunEvent) => void,
    signal: AbortSignal,
  ): Promise<Extract<RunEvent, { report: unknown }>['report']> {
    const notable: Result[] = [];
    let lastSent = 0;
    const { summary, warnings } = await run(recipe as Recipe, {
      signal,
      keepResults: false,
      onResult(result) {
        if (notable.length < MOST_NOTABLE && (result.status === 'failed' || result.warnings.length > 0))
          notable.push(result);
      },
      onProgress(progress) {
        if (performance.now() - lastSent < PROGRESS_MILLISECONDS) return;
        lastSent = performance.now();
        send({ progress });
      },
      onExisting: (question) =>
        new Promise((resolve) => {
          this.#answer = resolve;
          send({ question });
        }),
    });
    return { summary, warnings, notable };
  }
}
