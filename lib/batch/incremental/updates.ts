import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { buildJob, type OutputRequest } from '../../document/job-builder.js';
import type { Job, OutputOutcome } from '../../engine/job.js';
import { jsonOf } from '../../engine/job-text.js';
import { isFailure } from '../../engine/session.js';
import type { Item } from '../../items/item.js';
import { isInside } from '../../items/roots.js';
import { type Fingerprint, fingerprintOf } from '../../naming/fingerprint-table.js';
import { packageVersion } from '../../package/root.js';
import type { CheckedRecipe } from '../../recipe/recipe.js';
import type { Batch } from '../prepare.js';
import { stampOf, statusOf } from './stamp.js';
import { StateFile } from './state-file.js';

/** Keys of a recipe that say what is run on and how, and not what becomes of a picture. */
const RUNNING_KEYS = new Set('inputs plugins jobs maxMemory failFast timeout isolate queue sync overwrite'.split(' '));
const NO_KEY = { high: 0, low: 0 };
const UNFINISHED = 0;
const MOST_ANSWER_PIXELS = 16;

const KIND = {
  apart: 0,
  /** A listing of the inputs would meet it, and must pass over it. */
  amongInputs: 1,
  /** An input that was about to be replaced. The stamp is from before, so any other means that it has been. */
  beingReplaced: 2,
};

/** What is known of one output. */
interface Entry {
  /** Stands for all that the output was made from. */
  readonly key: Fingerprint;
  /** Stands for the file that was written; `UNFINISHED` before that. */
  readonly stamp: number;
  readonly kind: number;
}

/** Where an output goes. */
export interface Spot {
  /** The folder that keeps its state. */
  readonly root: string;
  readonly file: string;
  readonly item: Item;
  /** Something is there already. */
  readonly isTaken: boolean;
  readonly replacesInput: boolean;
}

/** Keeps the state in step with the making of one output. */
export interface Tracker {
  begin(): void;
  end(wasWritten: boolean): void;
}

function nameWithin(root: string, file: string): string {
  const name = file.slice(root.length + (root.endsWith(path.sep) ? 0 : 1));
  return path.sep === '/' ? name : name.replaceAll(path.sep, '/');
}

const digestOf = (bytes: Uint8Array): string => createHash('sha256').update(bytes).digest('base64');

function digestOfFile(file: string): string {
  try {
    return digestOf(fs.readFileSync(file));
  } catch {
    return '';
  }
}

/** With `keepDate`, size and date would not tell one output from another. */
function outputStampOf(file: string, isBackdated: boolean): number | undefined {
  const status = statusOf(file);
  return status && fingerprintOf(`${status.size} ${status.mtimeMs} ${isBackdated ? status.ctimeMs : ''}`).low | 1;
}

/**
 * `overwrite: update`. An output's key stands for the job that would make it and for the files that this job reads, so
 * it follows whatever the recipe, a table or a counter does to that output, and nothing that they do to others.
 */
export class Updates {
  readonly #states = new Map<string, StateFile>();
  /** What no job shows: the program, its plug-ins, and the contents of fonts. */
  readonly #surroundings: Fingerprint;
  /** An input that has been replaced plans another job than it did before, so its key stands for the recipe. */
  readonly #inPlaceKey: Fingerprint;
  readonly #usedFiles: ReadonlySet<string>;
  readonly #roots: readonly (string | undefined)[];

  constructor(
    recipe: CheckedRecipe,
    private readonly batch: Batch,
    private readonly dryRun: boolean,
    private readonly warn: (message: string) => void,
  ) {
    this.#usedFiles = new Set(batch.usedFiles);
    const digests = [...(batch.settings.plugins ?? []), ...this.#usedFiles].map(digestOfFile);
    this.#surroundings = fingerprintOf([packageVersion(), ...digests].join());
    const shaping = JSON.stringify(recipe, (key, value) => (RUNNING_KEYS.has(key) ? undefined : value));
    this.#inPlaceKey = fingerprintOf(shaping, digests.length > 0 ? fingerprintOf(digests.join()) : undefined);
    this.#roots = batch.allExports
      .filter(({ settings }) => settings.overwrite === 'update')
      .map(({ settings: { besideInput, folder } }) => (besideInput || !folder ? undefined : path.resolve(folder)));
  }

  /** Whether a file among the inputs is only what an earlier update wrote there. */
  readonly isOutput = (file: string): boolean =>
    this.#roots.some((root = path.dirname(file)) => {
      const entry = isInside(file, root) ? this.#entryOf(root, file) : undefined;
      if (entry?.kind !== KIND.amongInputs) return false;
      return entry.stamp === UNFINISHED || [false, true].some((dated) => outputStampOf(file, dated) === entry.stamp);
    });

  /** Nothing when the output is up to date. */
  track({ root, file, item, isTaken, replacesInput }: Spot, request: OutputRequest): Tracker | undefined {
    const key = replacesInput ? this.#inPlaceKey : this.#keyOf(request);
    // Doing an input over for a change of its mode or owner would harm it.
    const stampNow = (): number | undefined => outputStampOf(file, request.modifiedMs !== undefined && !replacesInput);
    const kind = !replacesInput && isInside(item.source.path ?? '', root) ? KIND.amongInputs : KIND.apart;
    const state = this.#stateOf(root);
    const record = (entry: Entry): void => {
      state.set(nameWithin(root, file), [entry.key.high, entry.key.low, entry.stamp, entry.kind]);
    };

    const known = this.#entryOf(root, file);
    const stamp = isTaken && known?.key.high === key.high && known.key.low === key.low ? stampNow() : undefined;
    if (known?.kind === KIND.beingReplaced && stamp !== undefined && stamp !== known.stamp) {
      if (!this.dryRun) record({ key, stamp, kind });
      return undefined;
    }
    if (known?.kind !== KIND.beingReplaced && stamp !== undefined && stamp === known?.stamp) return undefined;

    // Said beforehand, or after a kill an output would pass for an input, or an input be changed twice.
    const isAnnounced = replacesInput || kind === KIND.amongInputs;
    return {
      begin() {
        if (!isAnnounced) return;
        const before = replacesInput && { key, stamp: stampNow() ?? UNFINISHED, kind: KIND.beingReplaced };
        record(before || { key: NO_KEY, stamp: UNFINISHED, kind });
        state.flush();
      },
      end(wasWritten) {
        const written = wasWritten ? stampNow() : undefined;
        if (written !== undefined) record({ key, stamp: written, kind });
        else if (isAnnounced) record((isTaken && known) || { key: NO_KEY, stamp: UNFINISHED, kind: KIND.apart });
        if (isAnnounced) state.flush();
      },
    };
  }

  /**
   * Runs a job by which a step learns something of an item, such as where to trim it. A small answer is remembered, or
   * finding that nothing has changed would take a decode of every input.
   */
  readonly run = async (job: Job): Promise<OutputOutcome[]> => {
    const { width = 0, height = 0 } = job.nodes.at(-1) ?? {};
    const input = job.sources[0]?.path;
    if (this.dryRun || !input || height !== 1 || width > MOST_ANSWER_PIXELS) return this.batch.session.run(job);
    const state = this.#stateOf(this.#roots[0] ?? path.dirname(input));
    const question = this.#fingerprintOf(job);
    // No output's name starts with a slash.
    const name = `/${question.high}/${question.low}`;
    const { high, low } = this.#withStamps(job, question);
    const known = state.get(name);
    if (known?.[0] === high && known[1] === low) {
      const data = Buffer.from(known.slice(2).buffer);
      return [{ width, height, channels: 4, bytes: data.length, data, warnings: [], pipeline: 'remembered' }];
    }
    const outcomes = await this.batch.session.run(job);
    const [outcome] = outcomes as [OutputOutcome];
    if (!isFailure(outcome) && outcome.data && outcome.warnings.length === 0)
      state.set(name, [high, low, ...new Int32Array(Uint8Array.from(outcome.data).buffer)]);
    return outcomes;
  };

  close(): void {
    for (const state of this.#states.values()) state.close();
  }

  #stateOf(root: string): StateFile {
    if (!this.#states.has(root)) this.#states.set(root, new StateFile(root, this.warn));
    return this.#states.get(root) as StateFile;
  }

  #entryOf(root: string, file: string): Entry | undefined {
    const values = this.#stateOf(root).get(nameWithin(root, file));
    if (!values) return undefined;
    const [high = 0, low = 0, stamp = UNFINISHED, kind = KIND.apart] = values;
    return { key: { high, low }, stamp, kind };
  }

  #keyOf({ path: _path, replace: _replace, sync: _sync, sameAs: _sameAs, ...request }: OutputRequest): Fingerprint {
    const job = buildJob([request], { exact: this.batch.settings.exact });
    return this.#withStamps(job, this.#fingerprintOf(job));
  }

  #fingerprintOf(job: Job): Fingerprint {
    const text = jsonOf(job, (special) => (typeof special === 'number' ? String(special) : digestOf(special)));
    return fingerprintOf(text, this.#surroundings);
  }

  #withStamps({ sources }: Job, ofJob: Fingerprint): Fingerprint {
    const stamps = sources.map(({ path: file }) => file && !this.#usedFiles.has(file) && stampOf(file));
    return fingerprintOf(stamps.join(), ofJob);
  }
}
