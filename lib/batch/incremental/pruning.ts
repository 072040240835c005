import fs from 'node:fs';
import path from 'node:path';
import { isInside, type Root } from '../../items/roots.js';
import { entryStatusOf, statusOf } from '../../items/stamp.js';
import { FingerprintTable, fingerprintOf } from '../../naming/fingerprint-table.js';
import { foldName } from '../../naming/unique.js';
import type { InputGuard } from '../destinations/input-guard.js';
import type { Exclusion, Result } from '../report.js';
import { isAsWritten } from './own-outputs.js';
import type { Owners } from './owners.js';
import { type Entry, KIND, type States, UNFINISHED } from './states.js';

/** Failures that may be of a whole folder, whose files are then unknown. */
const UNSEEN_CODES = new Set(['not-found', 'unreadable']);

const isEmpty = (folder: string): boolean => fs.readdirSync(folder).every((name) => name.startsWith('.'));

function removeEmptyFolders(folder: string, root: string): void {
  try {
    for (let at = folder; isInside(at, root); at = path.dirname(at)) fs.rmdirSync(at);
  } catch {
    // It holds something.
  }
}

/** `prune`: removes what a folder's state lists and this run has not made, or found up to date. */
export class Pruning {
  readonly #made = new FingerprintTable();
  /** The inputs whose outputs are unknown, since they were not worked on. */
  readonly #failed = new Set<string>();
  #unseen: string | undefined;

  constructor(
    private readonly roots: ReadonlySet<string>,
    private readonly states: States,
    private readonly owners: Owners,
    private readonly warn: (message: string) => void,
  ) {}

  settle(result: Result): void {
    if (result.output !== undefined) this.#made.set(fingerprintOf(foldName(path.resolve(result.output))), 1);
    if (result.status !== 'failed') return;
    this.#failed.add(path.resolve(result.input));
    if (UNSEEN_CODES.has(result.error.code)) this.#unseen ??= `${result.input} cannot be read`;
  }

  /** A link to a folder on a drive that is gone passes for a stray file. */
  exclude({ input, constraint }: Exclusion): void {
    if (constraint === 'recognized-file-format' && !statusOf(input)) this.#unseen ??= `${input} leads nowhere`;
  }

  /** For a run that has seen all its inputs. Gives how many files go. */
  async prune(inputs: readonly Root[], guard: InputGuard, dryRun: boolean): Promise<number> {
    // That is what a drive which is not mounted looks like.
    const empty = this.#unseen ? undefined : inputs.find(({ input, isFolder }) => isFolder && isEmpty(input));
    const doubt = this.#unseen ?? (empty ? `${empty.input} is empty` : inputs.length === 0 && 'there are no inputs');
    if (doubt) {
      this.warn(`nothing was pruned, since ${doubt}`);
      return 0;
    }
    let count = 0;
    for (const root of this.roots) {
      for (const file of this.#staleIn(root)) {
        if (!(await guard.isInput(file)) && (dryRun || this.#remove(file, root))) count++;
      }
    }
    return count;
  }

  #staleIn(root: string): Set<string> {
    const spared = new Set([...this.#failed].flatMap((file) => Object.values(this.owners.of(root, file))));
    // An output of several inputs has no owner.
    if (spared.size > 0) spared.add(0);
    const isPrunable = (file: string, entry: Entry): boolean =>
      (entry.kind === KIND.apart || entry.kind === KIND.amongInputs) &&
      entry.stamp !== UNFINISHED &&
      !spared.has(entry.place) &&
      !spared.has(entry.likeness) &&
      entryStatusOf(file)?.isFile() === true &&
      isAsWritten(file, entry) &&
      // A state comes with a checkout, so its names are not trusted to stay inside.
      isInside(fs.realpathSync(file), fs.realpathSync(root));
    const stale = new Set<string>();
    this.states.eachFile(root, (file) => {
      const entry = this.#made.get(fingerprintOf(foldName(file))) ? undefined : this.states.entryAt({ root, file });
      if (entry && isPrunable(file, entry)) stale.add(file);
    });
    return stale;
  }

  #remove(file: string, root: string): boolean {
    try {
      fs.unlinkSync(file);
    } catch (error) {
      this.warn(
        `${file} cannot be pruned (${(error as NodeJS.ErrnoException).code}); check the folder's owner and mode`,
      );
      return false;
    }
    this.states.forget({ root, file });
    removeEmptyFolders(path.dirname(file), root);
    return true;
  }
}
