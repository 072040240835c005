import type fs from 'node:fs';
import path from 'node:path';
import type { OutputRequest } from '../../document/job-builder.js';
import type { Header } from '../../engine/header.js';
import type { Placement } from '../../engine/job.js';
import { PixmillError } from '../../errors/pixmill-error.js';
import type { Folder, Item } from '../../items/item.js';
import { joined } from '../../items/roots.js';
import { entryStatusOf } from '../../items/stamp.js';
import { sanitiseExtension, sanitiseStem } from '../../naming/sanitise.js';
import { type Claim, UniqueNames, withExtension } from '../../naming/unique.js';
import type { Naming } from '../../procedures/procedure.js';
import type { Tracker, Updates, UpToDate } from '../incremental/updates.js';
import type { ExportSettings } from '../prepare/prepare.js';
import type { Replacement } from '../produce/replace-input.js';
import type { InputGuard } from './input-guard.js';
import { isBeside, keptParents, type OutputFolder, OutputFolders } from './output-folders.js';

export type OverwriteAction = 'replace' | 'skip' | 'rename-new' | 'rename-existing';

/** Answers `overwrite: ask` for one existing file; with `all`, for the rest of the batch too. */
export type OverwriteQuestion = (output: string) => Promise<{ action: OverwriteAction; all?: boolean }>;

/** Folders that patterns make, outermost first: some before the item's own folders, and some after them. */
export interface Subfolders {
  readonly before: readonly Folder[];
  readonly after: readonly Folder[];
}

export interface Wish {
  readonly item: Item;
  readonly naming: Naming;
  readonly subfolders?: Subfolders | undefined;
  readonly stem: string;
  readonly extension: string;
  readonly settings: ExportSettings;
  warn(message: string): void;
}

export interface Destination {
  /** As the user would write it. */
  readonly output: string;
  /** Absent when the output is skipped. */
  readonly placement?: Placement;
  /** Only when the output takes the place of its own input. */
  readonly replacement?: Replacement;
  /** The name that it could not have; `isConflict` if that is another output's, and not a file's on disk. */
  readonly renamed?: { readonly from: string; readonly isConflict: boolean };
  /** Where a run keeps a state: how to keep it, or that there is nothing to do. */
  readonly track?: (request: OutputRequest) => Tracker | UpToDate | undefined;
}

export interface DestinationSettings {
  readonly guard: InputGuard;
  readonly ask: OverwriteQuestion | undefined;
  readonly updates: Updates | undefined;
  /** The exports that put several items in one file, and so read them only when all have been planned. */
  readonly combining: readonly ExportSettings[];
  readonly dryRun: boolean;
}

const REPLACING = new Set<ExportSettings['overwrite']>([undefined, 'ask', 'replace', 'update']);

const ignore = (): void => {};

function destinationAt({ shown, absolute }: OutputFolder, name: string, placement: Placement, wish: Wish): Destination {
  const sync = (wish.settings.sync || wish.settings.inPlace) && { sync: true };
  return { output: joined(shown, name), placement: { path: joined(absolute, name), ...sync, ...placement } };
}

/** Turns rendered names into paths: sanitised, unique within the run, and settled against what is on disk. */
export class Destinations {
  readonly #names = new UniqueNames();
  readonly #folders = new OutputFolders(this.#names);
  #answerForAll: OverwriteAction | undefined;
  #lastReplaced: string | undefined;

  constructor(private readonly run: DestinationSettings) {}

  /** Resolves when the folders so far are rid of what killed runs left in them. */
  get tidied(): Promise<void> {
    return this.#folders.tidied;
  }

  /** Calls of this and of `keep` must come one at a time, in batch order. */
  async claim(wish: Wish): Promise<Destination> {
    const { item, naming, subfolders, settings, warn } = wish;
    const own = naming.keepsFolders ? keptParents(naming.parents, settings) : [];
    const folders = subfolders ? [...subfolders.before, ...own, ...subfolders.after] : own;
    const folder = this.#folders.of(item, settings, folders, warn);
    if (!this.run.dryRun) this.#folders.tidy(folder);
    const extension = sanitiseExtension(wish.extension);
    const stem = sanitiseStem(wish.stem, extension);
    if (settings.inPlace && REPLACING.has(settings.overwrite) && item.source.path !== this.#lastReplaced) {
      // An input may keep a name that no new file would get.
      const rendered = withExtension(wish.stem, wish.extension);
      const name = rendered === path.basename(item.input) ? rendered : withExtension(stem, extension);
      if (await this.run.guard.isOwn(joined(folder.absolute, name), item)) return this.#inPlace(wish, folder, name);
      const wasMeantTo = isBeside(settings) && !settings.format && !settings.name && !item.layer;
      if (wasMeantTo && !name.toLowerCase().endsWith(path.extname(item.name).toLowerCase()))
        warn(`it cannot be written as it is named, so it stays as it was, and the result is a new ${extension} file`);
    }
    return this.#apart(wish, folder, stem, extension);
  }

  /** For an output that stays as it is. It gives its path as the user would write it. */
  keep(item: Item, settings: ExportSettings, name: string): string {
    const folder = this.#folders.of(item, settings, keptParents(item.parents, settings), ignore);
    this.#names.take(folder.absolute, name);
    return joined(folder.shown, name);
  }

  async #inPlace(wish: Wish, folder: OutputFolder, name: string): Promise<Destination> {
    const { item, settings, warn } = wish;
    const { guard, combining, updates } = this.run;
    // Whether or not another name differs from it only in case, this one is the input's.
    this.#names.take(folder.absolute, name);
    this.#lastReplaced = item.source.path;
    const destination = destinationAt(folder, name, { replace: true }, wish);
    if (guard.isUsed(item)) {
      warn('the recipe itself reads it, so it was not replaced');
      return { output: destination.output };
    }
    if (combining.some((other) => other !== settings)) {
      const cause = 'an export that joins several items has yet to read it';
      throw new PixmillError('input-protected', `${cause}; give that export a recipe of its own`);
    }
    const once = settings.overwrite === 'update' ? updates?.changedOnce : undefined;
    const { width, height, fileSize } = item.header as Header;
    if (await once?.isFinished(item, settings, { width, height }))
      return { ...destination, track: () => ({ width, height, bytes: fileSize }) };
    return { ...destination, replacement: { before: item.status, journal: once?.journalFor(item, settings) } };
  }

  async #apart(wish: Wish, folder: OutputFolder, stem: string, extension: string): Promise<Destination> {
    const { item, settings, warn } = wish;
    const { updates } = this.run;
    const statusAt = (name: string): fs.Stats | undefined =>
      folder.isNew ? undefined : entryStatusOf(joined(folder.absolute, name));
    const nextFreeName = (): string =>
      this.#names.claim(folder.absolute, stem, extension, (name) => !statusAt(name)).name;
    const isUpdate = settings.overwrite === 'update';
    // A file of several items has no one picture whose name it could be.
    const isOwned = isUpdate && settings.exportMode === 'each-item';
    const owner = isOwned ? updates?.owners.of(folder.root, item.source.path ?? '', item.status) : undefined;
    const nextClaim = (): Claim =>
      owner && updates
        ? updates.owners.claim(this.#names, folder, stem, extension, owner)
        : this.#names.claim(folder.absolute, stem, extension);

    const { name, conflict } = nextClaim();
    const existing = statusAt(name);
    const action = existing && (await this.#actionFor(wish, folder, name, existing));
    let chosen = name;
    if (action === 'rename-new') chosen = isUpdate ? await this.#nextNameToUpdate(folder, nextClaim) : nextFreeName();
    // The input that stands in the way may still want its own name.
    if (chosen !== name && settings.inPlace) this.#names.release(folder.absolute, name);
    if (conflict) warn(`another output is named ${stem}.${extension}, so this one is ${chosen}`);

    if (action === 'skip') return { output: joined(folder.shown, name) };
    if (action === 'rename-existing')
      return destinationAt(folder, name, { moveExistingTo: joined(folder.absolute, nextFreeName()) }, wish);
    const isTaken = (chosen === name ? existing : statusAt(chosen)) !== undefined;
    const placed = destinationAt(folder, chosen, isTaken ? { replace: true } : {}, wish);
    const wanted = withExtension(stem, extension);
    const destination = chosen === wanted ? placed : { ...placed, renamed: { from: wanted, isConflict: conflict } };
    if (!updates) return destination;
    const spot = { root: folder.root, file: joined(folder.absolute, chosen), item, settings, owner, isTaken };
    return { ...destination, track: (request) => updates.track(spot, request) };
  }

  /** An update that has to step aside must step to the same name every time. */
  async #nextNameToUpdate({ absolute }: OutputFolder, nextClaim: () => Claim): Promise<string> {
    for (;;) {
      const { name } = nextClaim();
      const file = joined(absolute, name);
      const existing = entryStatusOf(file);
      if (!existing || (!existing.isDirectory() && !(await this.run.guard.isInput(file)))) return name;
    }
  }

  async #actionFor(wish: Wish, folder: OutputFolder, name: string, existing: fs.Stats): Promise<OverwriteAction> {
    const { item, settings, warn } = wish;
    const { guard, ask } = this.run;
    const { inPlace } = settings;
    const overwrite = settings.overwrite === 'update' ? 'replace' : settings.overwrite;
    if (overwrite === 'skip' || overwrite === 'rename-new') return overwrite;
    if (existing.isDirectory()) return 'rename-new';
    const isAsked = overwrite === undefined || overwrite === 'ask';
    if (isAsked && !inPlace && !ask) return 'rename-new';

    const [file, shown] = [joined(folder.absolute, name), joined(folder.shown, name)];
    if (await guard.isInput(file)) {
      const isOwn = await guard.isOwn(file, item);
      if (inPlace && isOwn && overwrite === 'rename-existing') return overwrite;
      if (inPlace) warn(`${shown} is another input, so it was not replaced`);
      if (inPlace || isAsked) return 'rename-new';
      const wayOut = `choose another folder or name${isOwn ? ', or set `inPlace` to give up the original' : ''}`;
      throw new PixmillError('input-protected', `its output ${shown} is an input; ${wayOut}`);
    }
    return isAsked ? this.#answerFor(shown) : overwrite;
  }

  async #answerFor(output: string): Promise<OverwriteAction> {
    if (this.#answerForAll || !this.run.ask) return this.#answerForAll ?? 'rename-new';
    const { action, all } = await this.run.ask(output);
    if (all) this.#answerForAll = action;
    return action;
  }
}
