import path from 'node:path';
import { removeLeftovers } from '../../engine/leftovers.js';
import type { Folder, Item } from '../../items/item.js';
import { joined } from '../../items/roots.js';
import { entryStatusOf } from '../../items/stamp.js';
import { sanitiseFolderName } from '../../naming/sanitise.js';
import type { UniqueNames } from '../../naming/unique.js';
import type { ExportSettings } from '../prepare/prepare.js';

export interface OutputFolder {
  readonly shown: string;
  readonly absolute: string;
  /** Nothing can be in the way in a folder that this run creates. */
  readonly isNew: boolean;
  /** The export's own folder, absolute. */
  readonly root: string;
  /** Absent for the export's own folder. */
  readonly within?: OutputFolder;
}

export const isBeside = (settings: ExportSettings): boolean => settings.besideInput || settings.folder === undefined;

/** Those of an item's folders that become folders of its outputs. */
export function keptParents(parents: readonly Folder[], settings: ExportSettings): Folder[] {
  return parents.filter((parent) =>
    isBeside(settings) && !parent.isDocument ? parent.layer !== undefined : !parent.isInput || settings.keepInputFolder,
  );
}

/** The folders that a run writes to. Their names are sanitised, and unique among the names of `names`. */
export class OutputFolders {
  readonly #roots = new Map<string, OutputFolder>();
  readonly #subfolders = new WeakMap<Folder, Map<string, OutputFolder>>();
  readonly #tidy = new WeakSet<OutputFolder>();
  #tidying = Promise.resolve();

  constructor(private readonly names: UniqueNames) {}

  /** Resolves when the folders so far are rid of what killed runs left in them. */
  get tidied(): Promise<void> {
    return this.#tidying;
  }

  /** `folders` go below the export's own, outermost first. */
  of(item: Item, settings: ExportSettings, folders: readonly Folder[], warn: (message: string) => void): OutputFolder {
    let within = this.#root(isBeside(settings) ? path.dirname(item.input) : (settings.folder as string));
    for (const folder of folders) within = this.#subfolder(within, folder, warn);
    return within;
  }

  tidy(folder: OutputFolder): void {
    if (this.#tidy.has(folder)) return;
    this.#tidy.add(folder);
    if (folder.within) this.tidy(folder.within);
    if (!folder.isNew) this.#tidying = this.#tidying.then(() => removeLeftovers(folder.absolute));
  }

  #root(given: string): OutputFolder {
    const known = this.#roots.get(given);
    if (known) return known;
    const absolute = path.resolve(given);
    const root = { shown: path.join(given, '.'), absolute, isNew: !entryStatusOf(absolute), root: absolute };
    this.#roots.set(given, root);
    return root;
  }

  /** A folder claims its name once in each place, however many exports put it there. */
  #subfolder(within: OutputFolder, folder: Folder, warn: (message: string) => void): OutputFolder {
    const identity = folder.original ?? folder;
    const places = this.#subfolders.get(identity) ?? new Map<string, OutputFolder>();
    const key = `${within.absolute}\0${folder.name}`;
    const known = places.get(key);
    if (known) return known;

    const wanted = sanitiseFolderName(folder.name);
    const { name, conflict } = this.names.claim(within.absolute, wanted, '');
    if (conflict) warn(`another output is named ${wanted}, so this folder is ${name}`);
    const absolute = joined(within.absolute, name);
    const subfolder = {
      shown: joined(within.shown, name),
      absolute,
      isNew: !entryStatusOf(absolute),
      root: within.root,
      within,
    };
    this.#subfolders.set(identity, places.set(key, subfolder));
    return subfolder;
  }
}
