import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { PixmillError } from '../../errors/pixmill-error.js';
import type { Item } from '../../items/item.js';
import { stampOf } from '../../items/stamp.js';
import { checkRecipe } from '../../recipe/check.js';
import type { CheckedExport, CheckedRecipe, Recipe } from '../../recipe/recipe.js';
import type { Observers } from '../produce/tally.js';
import type { Result } from '../report.js';
import { type RunOptions, runChosen } from '../run.js';
import type { Layout } from '../select/layout.js';

export interface WatchOptions extends Omit<Observers, 'keepResults'> {
  /** Ends the watch, whose promise then resolves. */
  signal?: AbortSignal | undefined;
  /** Seconds for which a file must stay unchanged before it is taken for complete; 2 if unset. */
  settle?: number | undefined;
}

const DEFAULT_SETTLE_SECONDS = 2;
/** Looking at a large folder takes at most a fifth of the time. */
const REST_PER_LOOK = 4;
/** A full disk or a lost share may be mended without any input changing. */
const RETRY_MILLISECONDS = 60_000;
const PASSING_CODES = new Set(['disk-full', 'write-failed', 'output-exists', 'unreadable']);

interface Sighting {
  readonly stamp: string;
  readonly since: number;
  isSettled: boolean;
  /** The failures that were reported for this state of the file. */
  failures?: Set<string>;
}

function asUpdate(recipe: CheckedRecipe): CheckedRecipe {
  const stages: CheckedExport[] = [recipe, ...(recipe.exports ?? [])];
  const other = [...stages, ...stages.flatMap((stage) => stage.procedures ?? [])]
    .map((each) => each.overwrite)
    .find((overwrite) => overwrite !== undefined && overwrite !== 'update');
  if (other === undefined) return { ...recipe, overwrite: 'update' };
  throw new PixmillError('invalid-recipe', `overwrite: a watch always updates, so remove "${other}"`);
}

/** It looks at the files again and again, since network shares send no notice of changes. */
class Watcher {
  #sightings = new Map<string, Sighting>();
  #layout: Layout | undefined;
  #retryAt = Number.POSITIVE_INFINITY;
  readonly #warnings = new Set<string>();

  constructor(
    private readonly recipe: Recipe,
    private readonly options: WatchOptions,
    private readonly settleMilliseconds: number,
  ) {}

  async run(): Promise<never> {
    // Refuses a bad recipe at once, and learns where to look.
    await this.#pass({ dryRun: true, onProgress: undefined });
    for (;;) {
      const start = performance.now();
      const hasNews = await this.#look(start);
      const rest = Math.max(this.settleMilliseconds / 4, (performance.now() - start) * REST_PER_LOOK);
      if (hasNews || start > this.#retryAt) await this.#pass().catch((error) => this.#carryOnAfter(error));
      await sleep(rest, undefined, { signal: this.options.signal });
    }
  }

  /** True when a file has settled since the last look, or a settled one has gone. */
  async #look(now: number): Promise<boolean> {
    const before = this.#sightings;
    const current = new Map<string, Sighting>();
    let hasNews = false;
    const see = (file: string): boolean => {
      const stamp = stampOf(file);
      if (stamp === '') return false;
      const known = before.get(file);
      const sighting = known?.stamp === stamp ? known : { stamp, since: performance.now(), isSettled: false };
      if (!sighting.isSettled && now - sighting.since >= this.settleMilliseconds) hasNews = sighting.isSettled = true;
      current.set(file, sighting);
      return true;
    };
    const layout = this.#layout as Layout;
    for (const file of layout.usedFiles) see(file);
    for await (const chunk of layout.listAgain()) {
      for (const { source, input, parents, header } of chunk) {
        const wasNamed = parents.length === 0;
        if (header && 'error' in header) this.#warn(`${input}: ${header.error.message}`);
        else if (!see(source.path as string) && wasNamed) this.#warn(`${input} does not exist yet`);
      }
    }
    this.#sightings = current;
    return hasNews || [...before].some(([file, { isSettled }]) => isSettled && !current.has(file));
  }

  async #pass(extras: RunOptions = {}): Promise<void> {
    this.#retryAt = Number.POSITIVE_INFINITY;
    const observers = { onResult: this.#report, onWarning: this.#warn, keepResults: false };
    await runChosen(this.recipe, { ...this.options, ...observers, ...extras }, (layout) => {
      this.#layout = layout;
      return this.#isComplete;
    });
  }

  /** A table or an overlay may be half saved just now. */
  #carryOnAfter(error: unknown): void {
    if (!(error instanceof PixmillError) || error.code === 'cancelled') throw error;
    this.#warn(error.message);
    this.#retryAt = performance.now() + RETRY_MILLISECONDS;
  }

  readonly #isComplete = ({ source }: Item): boolean => {
    const sighting = this.#sightings.get(source.path as string);
    return sighting?.isSettled === true && sighting.stamp === stampOf(source.path as string);
  };

  readonly #report = (result: Result): void => {
    if (result.status === 'skipped') return;
    const sighting = this.#sightings.get(path.resolve(result.input));
    if (result.status === 'failed' && sighting) {
      if (PASSING_CODES.has(result.error.code)) this.#retryAt = performance.now() + RETRY_MILLISECONDS;
      if (sighting.failures?.has(result.error.message)) return;
      sighting.failures = new Set(sighting.failures).add(result.error.message);
    }
    this.options.onResult?.(result);
  };

  readonly #warn = (message: string): void => {
    if (!this.#warnings.has(message)) this.options.onWarning?.(message);
    this.#warnings.add(message);
  };
}

export async function keepUpToDate(recipe: Recipe, options: WatchOptions): Promise<void> {
  const { settle = DEFAULT_SETTLE_SECONDS, signal } = options;
  if (!(settle > 0 && Number.isFinite(settle)))
    throw new PixmillError('invalid-argument', 'settle: expected a number of seconds above 0');
  const watcher = new Watcher(asUpdate(await checkRecipe(recipe)) as Recipe, options, settle * 1000);
  await watcher.run().catch((error) => {
    if (!signal?.aborted) throw error;
  });
}
