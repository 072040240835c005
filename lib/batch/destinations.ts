import fs from 'node:fs';
import path from 'node:path';
import type { Placement } from '../engine/job.js';
import { PixmillError } from '../errors/pixmill-error.js';
import type { Folder, Item } from '../items/item.js';
import { sanitiseExtension, sanitiseFolderName, sanitiseStem } from '../naming/sanitise.js';
import { UniqueNames } from '../naming/unique.js';
import type { Naming } from '../procedures/procedure.js';
import type { InputGuard } from './input-guard.js';
import type { ExportSettings } from './prepare.js';

export type OverwriteAction = 'replace' | 'skip' | 'rename-new' | 'rename-existing';

/** Answers `overwrite: ask` for one existing file; with `all`, for the rest of the batch too. */
export type OverwriteQuestion = (output: string) => Promise<{ action: OverwriteAction; all?: boolean }>;

export interface Wish {
  readonly item: Item;
  readonly naming: Naming;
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
}

interface OutputFolder {
  readonly shown: string;
  readonly absolute: string;
  /** Nothing can be in the way in a folder that this run creates. */
  readonly isNew: boolean;
}

function statusOf(file: string): fs.Stats | undefined {
  try {
    return fs.lstatSync(file, { throwIfNoEntry: false });
  } catch {
    // Writing there will fail too, and say why.
    return undefined;
  }
}

const folderAt = (shown: string, absolute: string): OutputFolder => ({ shown, absolute, isNew: !statusOf(absolute) });

/** Turns rendered names into paths: sanitised, unique within the run, and settled against what is on disk. */
export class Destinations {
  readonly #names = new UniqueNames();
  readonly #roots = new Map<string, OutputFolder>();
  readonly #subfolders = new WeakMap<Folder, Map<string, OutputFolder>>();
  #answerForAll: OverwriteAction | undefined;

  constructor(
    private readonly guard: InputGuard,
    private readonly ask: OverwriteQuestion | undefined,
  ) {}

  /** Calls must come one at a time, in batch order. */
  async claim(wish: Wish): Promise<Destination> {
    const folder = this.#folderFor(wish);
    const extension = sanitiseExtension(wish.extension);
    const stem = sanitiseStem(wish.stem, extension);
    const isFree = (name: string): boolean => folder.isNew || !statusOf(path.join(folder.absolute, name));
    const nextFreeName = (from: string): string => this.#names.claim(folder.absolute, from, extension, isFree).name;
    const at = (name: string, placement: Placement = {}): Destination => ({
      output: path.join(folder.shown, name),
      placement: { path: path.join(folder.absolute, name), ...placement },
    });

    const { name, conflict } = this.#names.claim(folder.absolute, stem, extension);
    const file = path.join(folder.absolute, name);
    const existing = folder.isNew ? undefined : statusOf(file);
    const action = existing && (await this.#actionFor(wish, file, path.join(folder.shown, name), existing));
    const chosen = action === 'rename-new' ? nextFreeName(stem) : name;
    // The input that stands in the way may still want its own name.
    if (chosen !== name && wish.settings.inPlace) this.#names.release(folder.absolute, name);
    if (conflict) wish.warn(`another output is named ${stem}.${extension}, so this one is ${chosen}`);

    if (action === 'skip') return { output: at(name).output };
    if (action === 'rename-existing')
      return at(name, { moveExistingTo: path.join(folder.absolute, nextFreeName(stem)) });
    return at(chosen, action === 'replace' ? { replace: true, sync: wish.settings.inPlace } : {});
  }

  async #actionFor(
    { item, settings, warn }: Wish,
    file: string,
    shown: string,
    existing: fs.Stats,
  ): Promise<OverwriteAction> {
    const { overwrite, inPlace } = settings;
    if (overwrite === 'skip' || overwrite === 'rename-new') return overwrite;
    if (existing.isDirectory()) return 'rename-new';
    const isAsked = overwrite === undefined || overwrite === 'ask';
    if (isAsked && !inPlace && !this.ask) return 'rename-new';

    if (await this.guard.isInput(file)) {
      const isOwn = (await this.guard.entryOf(file)) === (await this.guard.entryOf(item.source.path ?? ''));
      if (inPlace && isOwn) return isAsked ? 'replace' : overwrite;
      if (inPlace) warn(`${shown} is another input, so it was not replaced`);
      if (inPlace || isAsked) return 'rename-new';
      const wayOut = isOwn
        ? 'add --in-place to replace it, or choose another folder or name'
        : 'choose another folder or name';
      throw new PixmillError('input-protected', `its output ${shown} is an input; ${wayOut}`);
    }
    return isAsked ? this.#answerFor(shown) : overwrite;
  }

  async #answerFor(output: string): Promise<OverwriteAction> {
    if (this.#answerForAll || !this.ask) return this.#answerForAll ?? 'rename-new';
    const { action, all } = await this.ask(output);
    if (all) this.#answerForAll = action;
    return action;
  }

  #folderFor({ item, naming, settings, warn }: Wish): OutputFolder {
    const isBeside = settings.besideInput || settings.folder === undefined;
    let folder = this.#root(isBeside ? path.dirname(item.input) : settings.folder);
    if (!naming.keepsFolders) return folder;
    for (const parent of naming.parents) {
      const isKept =
        isBeside && !parent.isDocument ? parent.layer !== undefined : !parent.isInput || settings.keepInputFolder;
      if (isKept) folder = this.#subfolder(folder, parent, warn);
    }
    return folder;
  }

  #root(shown: string): OutputFolder {
    if (!this.#roots.has(shown)) this.#roots.set(shown, folderAt(shown, path.resolve(shown)));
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
    const subfolder = folderAt(path.join(within.shown, name), path.join(within.absolute, name));
    this.#subfolders.set(identity, places.set(key, subfolder));
    return subfolder;
  }
}
