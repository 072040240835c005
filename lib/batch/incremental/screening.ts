import path from 'node:path';
import { isFailure } from '../../engine/session.js';
import type { Item } from '../../items/item.js';
import { statusOf } from '../../items/stamp.js';
import type { Batch, PreparedExport } from '../prepare/prepare.js';
import type { Result } from '../report.js';
import { failureFrom } from '../results.js';
import type { Selection } from '../select/select.js';
import type { ChangedOnce } from './changed-once.js';
import type { Glance, Guess } from './glance.js';
import type { States } from './states.js';
import type { UpToDate } from './updates.js';

/** An output that is known to be up to date before its item is planned. */
export interface Kept extends UpToDate {
  readonly target: PreparedExport;
  readonly name: string;
}

/** Picks out the items that an update need not plan. */
export class Screening {
  /** A manifest, a table, a count and sidecars need to know more of each item. */
  readonly #isAllowed: boolean;
  readonly #changesInPlace: boolean;
  readonly #changed = new WeakSet<object>();

  constructor(
    batch: Batch,
    private readonly glance: Glance,
    private readonly changedOnce: ChangedOnce,
    private readonly states: States,
  ) {
    const updating = batch.allExports.filter(({ settings }) => settings.overwrite === 'update');
    const { mode, manifest, table } = batch.settings;
    const needsMore =
      manifest || table || batch.needs.has('count') || updating.some(({ settings }) => settings.sidecars);
    // A glance goes by dates, and would write to the state after every checkout.
    const byContent = updating.some(({ settings }) => settings.compare === 'content');
    this.#isAllowed = updating.length > 0 && mode === 'convert' && !needsMore && !byContent;
    this.#changesInPlace = updating.some(({ settings }) => settings.inPlace);
  }

  /** Called for each file in batch order. */
  beforeHeader(selection: Selection): Selection {
    const { item, exports } = selection;
    if (!this.#isAllowed || item.header || exports.length === 0) return selection;
    item.status ??= statusOf(item.source.path as string);
    const key = this.glance.keyOf(item);
    if (!key && !this.#changesInPlace) return selection;
    const guesses = exports.map((target) => this.glance.guess(item, target));
    const kept: Kept[] = [];
    for (const target of exports) {
      const guess = guesses[kept.length];
      if (!guess) return selection;
      const isOwn = target.settings.inPlace && guess.file === item.source.path;
      const [size, bytes] = isOwn
        ? [this.changedOnce.glance(item, target.settings), item.status?.size ?? 0]
        : ((key && this.glance.find(guess, key, target)) ?? []);
      if (!size || bytes === undefined) break;
      kept.push({ target, name: guess.name, width: size.width, height: size.height, bytes });
    }
    if (kept.length === exports.length) return { item, exports, kept };
    if (!key) return selection;
    const onFinished = (results: readonly Result[]): void => {
      // Only then does one guess for each export tell all that planning would.
      const isPlain = (result: Result, index: number): boolean =>
        result.status !== 'failed' &&
        result.warnings.length === 0 &&
        path.resolve(result.output) === guesses[index]?.file;
      if (results.length !== guesses.length || !results.every(isPlain)) return;
      for (const guess of guesses as Guess[]) {
        const entry = this.states.entryAt(guess);
        if (entry && guess.file !== item.source.path) this.states.record(guess, { ...entry, glance: key });
      }
    };
    return { item, exports, onFinished };
  }

  /** A file that has been changed in place is not planned again, since the steps may no longer fit it. */
  async afterHeader(selections: Selection[]): Promise<Selection[]> {
    return this.#changesInPlace
      ? Promise.all(selections.map((selection) => this.#unlessFinished(selection)))
      : selections;
  }

  wasChangedInPlace({ status }: Item): boolean {
    return status !== undefined && this.#changed.has(status);
  }

  async #unlessFinished(selection: Selection): Promise<Selection> {
    const { item, exports } = selection;
    const { header, status, name } = item;
    if (!header || isFailure(header) || !status || item.layer) return selection;
    const target = exports.find(
      (each) => each.settings.inPlace && this.glance.guess(item, each)?.file === item.source.path,
    );
    try {
      if (!target || !(await this.changedOnce.isFinished(item, target.settings, header))) return selection;
    } catch (error) {
      item.header = failureFrom(error);
      return selection;
    }
    this.#changed.add(status);
    if (exports.length > 1) return selection;
    return { item, exports, kept: [{ target, name, width: header.width, height: header.height, bytes: status.size }] };
  }
}
