import fs from 'node:fs';
import path from 'node:path';
import type { OutputRequest } from '../document/job-builder.js';
import type { Placement } from '../engine/job.js';
import { removeLeftovers } from '../engine/leftovers.js';
import { PixmillError } from '../errors/pixmill-error.js';
import type { Folder, Item } from '../items/item.js';
import { sanitiseExtension, sanitiseFolderName, sanitiseStem } from '../naming/sanitise.js';
import { UniqueNames } from '../naming/unique.js';
import type { Naming } from '../procedures/procedure.js';
import type { Tracker, Updates } from './incremental/updates.js';
import type { InputGuard } from './input-guard.js';
import type { ExportSettings } from './prepare.js';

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
  readonly replacesInput?: boolean;
  /** With `overwrite: update`. It gives nothing when the output is up to date. */
  readonly track?: (request: OutputRequest) => Tracker | undefined;
}

interface OutputFolder {
  readonly shown: string;
  readonly absolute: string;
  /** Nothing can be in the way in a folder that this run creates. */
  readonly isNew: boolean;
  /** The export's own folder, absolute. */
  readonly root: string;
}

function statusOf(file: string): fs.Stats | undefined {
  try {
    return fs.lstatSync(file, { throwIfNoEntry: false });
  } catch {
    // Writing there will fail too, and say why.
    return undefined;
  }
}

export interface DestinationSettings {
  readonly guard: InputGuard;
  readonly ask: OverwriteQuestion | undefined;
  readonly updates: Updates | undefined;
  readonly dryRun: boolean;
}

/** Besides what a user can choose: an output takes the place of its own input. */
type Action = OverwriteAction | 'replace-input';

/** Turns rendered names into paths: sanitised, unique within the run, and settled against what is on disk. */
export class Destinations {
  readonly #names = new UniqueNames();
  readonly #roots = new Map<string, OutputFolder>();
  readonly #subfolders = new WeakMap<Folder, Map<string, OutputFolder>>();
  #answerForAll: OverwriteAction | undefined;
  #tidying = Promise.resolve();

  constructor(private readonly run: DestinationSettings) {}

  /** Resolves when the folders so far are rid of what killed runs left in them. */
  get tidied(): Promise<void> {
    return this.#tidying;
  }

  /** Calls must come one at a time, in batch order. */
  async claim(wish: Wish): Promise<Destination> {
    const folder = this.#folderFor(wish);
    const extension = sanitiseExtension(wish.extension);
    const stem = sanitiseStem(wish.stem, extension);
    const isFree = (name: string): boolean => folder.isNew || !statusOf(path.join(folder.absolute, name));
    const nextFreeName = (from: string): string => this.#names.claim(folder.absolute, from, extension, isFree).name;
    const sync = (wish.settings.sync || wish.settings.inPlace) && { sync: true };
    const at = (name: string, placement: Placement = {}): Destination => ({
      output: path.join(folder.shown, name),
      placement: { path: path.join(folder.absolute, name), ...sync, ...placement },
    });

    const { name, conflict } = this.#names.claim(folder.absolute, stem, extension);
    const file = path.join(folder.absolute, name);
    const existing = folder.isNew ? undefined : statusOf(file);
    const action = existing && (await this.#actionFor(wish, file, path.join(folder.shown, name), existing));
    const updates = wish.settings.overwrite === 'update' ? this.run.updates : undefined;
    let chosen = name;
    if (action === 'rename-new')
      chosen = updates ? await this.#nextNameToUpdate(folder, stem, extension) : nextFreeName(stem);
    // The input that stands in the way may still want its own name.
    if (chosen !== name && wish.settings.inPlace) this.#names.release(folder.absolute, name);
    if (conflict) wish.warn(`another output is named ${stem}.${extension}, so this one is ${chosen}`);

    if (action === 'skip') return { output: at(name).output };
    if (action === 'rename-existing')
      return at(name, { moveExistingTo: path.join(folder.absolute, nextFreeName(stem)) });
    const replacesInput = action === 'replace-input';
    const isTaken = chosen === name ? action !== undefined : !isFree(chosen);
    const destination = { ...at(chosen, isTaken ? { replace: true } : {}), replacesInput };
    if (!updates) return destination;
    const spot = {
      root: folder.root,
      file: path.join(folder.absolute, chosen),
      item: wish.item,
      isTaken,
      replacesInput,
    };
    return { ...destination, track: (request) => updates.track(spot, request) };
  }

  /** An update that has to step aside must step to the same name every time. */
  async #nextNameToUpdate({ absolute }: OutputFolder, stem: string, extension: string): Promise<string> {
    for (;;) {
      const { name } = this.#names.claim(absolute, stem, extension);
      const file = path.join(absolute, name);
      const existing = statusOf(file);
      if (!existing || (!existing.isDirectory() && !(await this.run.guard.isInput(file)))) return name;
    }
  }

  async #actionFor({ item, settings, warn }: Wish, file: string, shown: string, existing: fs.Stats): Promise<Action> {
    const { guard, ask } = this.run;
    const { inPlace } = settings;
    const overwrite = settings.overwrite === 'update' ? 'replace' : settings.overwrite;
    if (overwrite === 'skip' || overwrite === 'rename-new') return overwrite;
    if (existing.isDirectory()) return 'rename-new';
    const isAsked = overwrite === undefined || overwrite === 'ask';
    if (isAsked && !inPlace && !ask) return 'rename-new';

    if (await guard.isInput(file)) {
      const isOwn = (await guard.entryOf(file)) === (await guard.entryOf(item.source.path ?? ''));
      if (inPlace && isOwn) return isAsked || overwrite === 'replace' ? 'replace-input' : overwrite;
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

  #folderFor({ item, naming, subfolders, settings, warn }: Wish): OutputFolder {
    const isBeside = settings.besideInput || settings.folder === undefined;
    const isKept = (parent: Folder): boolean =>
      isBeside && !parent.isDocument ? parent.layer !== undefined : !parent.isInput || settings.keepInputFolder;
    const own = naming.keepsFolders ? naming.parents.filter(isKept) : [];
    return (subfolders ? [...subfolders.before, ...own, ...subfolders.after] : own).reduce(
      (within, folder) => this.#subfolder(within, folder, warn),
      this.#root(isBeside ? path.dirname(item.input) : settings.folder),
    );
  }

  #folderAt(shown: string, absolute: string, root = absolute): OutputFolder {
    const isNew = !statusOf(absolute);
    if (!isNew && !this.run.dryRun) this.#tidying = this.#tidying.then(() => removeLeftovers(absolute));
    return { shown, absolute, isNew, root };
  }

  #root(shown: string): OutputFolder {
    if (!this.#roots.has(shown)) this.#roots.set(shown, this.#folderAt(shown, path.resolve(shown)));
    return this.#roots.get(shown) as OutputFolder;
  }

  /** A folder claims its name once in each place, however many exports put it there. */
  #subfolder(within: OutputFolder, folder: Folder, warn: Wish['warn']): OutputFolder {
    const identity = folder.original ?? folder;
    const places = this.#subfolders.get(identity) ?? new Map<string, OutputFolder>();
    const key = `${within.absolute}\0${folder.name}`;
    const known = places.get(key);
    if (known) return known;

    const wanted = sanitiseFolderName(folder.name);
    const { name, conflict } = this.#names.claim(within.absolute, wanted, '');
    if (conflict) warn(`another output is named ${wanted}, so this folder is ${name}`);
    const subfolder = this.#folderAt(path.join(within.shown, name), path.join(within.absolute, name), within.root);
    this.#subfolders.set(identity, places.set(key, subfolder));
    return subfolder;
  }
}
