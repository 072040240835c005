import path from 'node:path';
import type { OutputRequest } from '../../document/job-builder.js';
import type { Header, Size } from '../../engine/header.js';
import type { Job, OutputOutcome } from '../../engine/job.js';
import { isFailure } from '../../engine/session.js';
import { PixmillError } from '../../errors/pixmill-error.js';
import type { Item } from '../../items/item.js';
import { isInside } from '../../items/roots.js';
import { statusOf } from '../../items/stamp.js';
import type { CheckedRecipe } from '../../recipe/recipe.js';
import type { Batch, ExportSettings } from '../prepare/prepare.js';
import { ChangedOnce } from './changed-once.js';
import { Glance } from './glance.js';
import { Memory } from './memory.js';
import { OutputKeys } from './output-keys.js';
import { contentOf, namingOf, ownOutputsOf } from './own-outputs.js';
import { Owners } from './owners.js';
import { Pruning } from './pruning.js';
import { Screening } from './screening.js';
import { type Address, areEqual, BLANK, type Entry, entryStampOf, KIND, type Owner, States } from './states.js';

const MOST_ANSWER_PIXELS = 16;

/** Where an output goes. */
export interface Spot extends Address {
  readonly item: Item;
  readonly settings: ExportSettings;
  readonly owner: Owner | undefined;
  /** Something is there already. */
  readonly isTaken: boolean;
}

/** Keeps the state in step with the making of one output. */
export interface Tracker {
  begin(): void;
  end(outcome: OutputOutcome | undefined): void;
}

/** An output that needs no work. */
export interface UpToDate extends Size {
  readonly bytes: number;
}

/** What a run knows from earlier ones: all of it with `overwrite: update`, and otherwise only which files they wrote. */
export class Updates {
  readonly owners: Owners;
  readonly changedOnce: ChangedOnce;
  readonly screening: Screening;
  readonly memory: Memory | undefined;
  readonly pruning: Pruning | undefined;
  readonly isOutput: (file: string) => boolean;
  /** Filled by the listing, if outputs may land there. */
  readonly inputFolders = new Set<string>();
  readonly #states: States;
  readonly #keys: OutputKeys;
  /** The output folder of each export that updates; nothing for one that writes beside its inputs. */
  readonly #roots: readonly (string | undefined)[];

  constructor(
    recipe: CheckedRecipe,
    private readonly batch: Batch,
    private readonly dryRun: boolean,
    warn: (message: string) => void,
  ) {
    this.#states = new States(dryRun, warn);
    this.#keys = new OutputKeys(batch);
    this.#roots = batch.allExports
      .filter(({ settings }) => settings.overwrite === 'update')
      .map(({ settings: { besideInput, folder } }) => (besideInput || !folder ? undefined : path.resolve(folder)));
    this.owners = new Owners(this.#states);
    const all = batch.allExports.map(({ settings }) => settings);
    const byContent = all.some(({ compare }) => compare === 'content');
    this.memory = this.#roots.length > 0 ? new Memory(this.#roots[0], byContent, this.#keys, this.#states) : undefined;
    const pruned = new Set(all.flatMap(({ prune, folder }) => (prune && folder ? path.resolve(folder) : [])));
    this.pruning = pruned.size > 0 ? new Pruning(pruned, this.#states, this.owners, warn) : undefined;
    this.changedOnce = new ChangedOnce(recipe, batch, this.#states, this.inputFolders, dryRun);
    const glance = new Glance(recipe, batch, this.#keys.surroundings, this.#states);
    this.screening = new Screening(batch, glance, this.changedOnce, this.#states);
    this.isOutput = ownOutputsOf(batch, this.#states);
    if (batch.settings.mode === 'convert') this.#keepNumbers();
  }

  track(spot: Spot, request: OutputRequest): Tracker | UpToDate | undefined {
    const { root, file, item, settings, owner, isTaken } = spot;
    const input = item.source.path ?? '';
    if (settings.overwrite !== 'update') {
      const isRerun = settings.overwrite === 'skip' || settings.overwrite === 'replace';
      const mayBeListed = isRerun && (path.dirname(file) === path.dirname(input) || this.#isInInputFolder(file));
      return mayBeListed ? this.#trackerOf(spot, { ...BLANK, kind: KIND.ofRerun }) : undefined;
    }
    const { path: _path, replace: _replace, sync: _sync, sameAs: _sameAs, ...work } = request;
    const byContent = settings.compare === 'content';
    const { key } = this.#keys.of(work, byContent);
    const known = isTaken ? this.#states.entryAt(spot) : undefined;
    const status = known && statusOf(file);
    const isIntact =
      known &&
      status &&
      (entryStampOf(status, settings.keepDate) === known.stamp || (byContent && contentOf(file) === known.content));
    if (isIntact && areEqual(known.key, key)) {
      // Every checkout has other dates, and should leave the state as it is.
      const hasMoved = owner && (owner.place !== known.place || (!byContent && owner.likeness !== known.likeness));
      if (hasMoved) this.#states.record(spot, { ...known, ...owner });
      return { width: known.width, height: known.height, bytes: status.size };
    }
    const left = this.screening.wasChangedInPlace(item) && this.#leftAsItIs(spot, request);
    if (left) return left;
    const kind = isInside(input, root) || this.#isInInputFolder(file) ? KIND.amongInputs : KIND.apart;
    return this.#trackerOf(spot, { ...BLANK, ...owner, key, kind });
  }

  /** Runs a job by which a step learns something of an item, such as where to trim it. A small answer is remembered. */
  readonly run = async (job: Job): Promise<OutputOutcome[]> => {
    const { width = 0, height = 0 } = job.nodes.at(-1) ?? {};
    const [source] = job.sources;
    if (this.dryRun || !this.memory || !source?.path || height !== 1 || width > MOST_ANSWER_PIXELS)
      return this.batch.session.run(job);
    const known = this.memory.recall({ source }, job);
    if (typeof known === 'string') {
      const data = Buffer.from(known, 'base64');
      return [{ width, height, channels: 4, bytes: data.length, data, warnings: [], pipeline: 'remembered' }];
    }
    const outcomes = await this.batch.session.run(job);
    const [outcome] = outcomes as [OutputOutcome];
    if (!isFailure(outcome) && outcome.data && outcome.warnings.length === 0)
      this.memory.remember({ source }, job, Buffer.from(outcome.data).toString('base64'));
    return outcomes;
  };

  close(): void {
    this.#states.close();
  }

  #isInInputFolder(file: string): boolean {
    return this.inputFolders.has(path.dirname(file));
  }

  /** Another output of an input that this recipe has since replaced, so that the original is gone. */
  #leftAsItIs(spot: Spot, { pages }: OutputRequest): UpToDate | undefined {
    const status = statusOf(spot.file);
    const { width, height } = this.#states.entryAt(spot) ?? BLANK;
    const size = width > 0 ? { width, height } : (pages[0] ?? (spot.item.header as Header));
    if (status) return { width: size.width, height: size.height, bytes: status.size };
    if (this.batch.steps.length === 0) return undefined;
    const cause = `this recipe has changed it in place, so ${path.basename(spot.file)} would get its procedures twice`;
    throw new PixmillError('input-changed', `${cause}; make that output with a recipe that lacks them`);
  }

  #trackerOf(spot: Spot, entry: Entry): Tracker {
    const { root, file, settings, isTaken } = spot;
    const states = this.#states;
    const isAmongInputs = entry.kind !== KIND.apart;
    const known = isTaken && isAmongInputs ? states.entryAt(spot) : undefined;
    const naming = isAmongInputs ? namingOf(settings) : 0;
    return {
      begin() {
        // Said beforehand, or after a kill the output would pass for an input.
        if (!isAmongInputs) return;
        states.record(spot, { ...entry, key: BLANK.key, naming });
        states.flush(root);
      },
      end(outcome) {
        const status = outcome && !isFailure(outcome) && statusOf(file);
        if (status) {
          const { width, height } = outcome;
          const [stamp, content] = [
            entryStampOf(status, settings.keepDate),
            isAmongInputs || settings.compare === 'content' ? contentOf(file) : 0,
          ];
          states.record(spot, { ...entry, stamp, width, height, content, naming });
        } else if (isAmongInputs) states.record(spot, known ?? BLANK);
        if (isAmongInputs) states.flush(root);
      },
    };
  }

  #keepNumbers(): void {
    const uses = new Map<string, number>();
    for (const counter of this.batch.counters) {
      const hasOwnFolder = this.#roots.includes(counter.outputFolder);
      if (!hasOwnFolder && !this.#roots.includes(undefined)) continue;
      const id = `${counter.extension} ${counter.text}`;
      const use = uses.get(id + counter.outputFolder) ?? 0;
      uses.set(id + counter.outputFolder, use + 1);
      const rootOf = (file: string): string => (hasOwnFolder ? counter.outputFolder : path.dirname(file));
      this.owners.keepNumbers(counter, `${use} ${id}`, rootOf);
    }
  }
}
