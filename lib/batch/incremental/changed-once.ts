import fs from 'node:fs';
import path from 'node:path';
import type { Size } from '../../engine/header.js';
import type { Item } from '../../items/item.js';
import { isInside } from '../../items/roots.js';
import { type Fingerprint, fingerprintOf } from '../../naming/fingerprint-table.js';
import type { CheckedExport, CheckedRecipe } from '../../recipe/recipe.js';
import { contentHashOf } from '../content-hash.js';
import type { Batch, ExportSettings } from '../prepare/prepare.js';
import type { Journal } from '../produce/replace-input.js';
import { firstIdsOf, idOfKey } from './first-keys.js';
import { Ledger } from './ledger.js';
import { recipeIdsOf } from './recipe-ids.js';
import { type Address, areEqual, BLANK, entryStampOf, firstStampOf, KIND, type States } from './states.js';

interface Identity {
  readonly ids: readonly string[];
  /** Stands for them in the state. */
  readonly key: Fingerprint;
}

/** What has been done to an input. */
interface History {
  readonly recipes: readonly string[];
  /** Known whenever there are recipes. */
  readonly digest?: string;
}

function withParents(folders: Iterable<string>): Set<string> {
  const all = new Set<string>();
  for (const start of folders)
    for (let folder = start; !all.has(folder); folder = path.dirname(folder)) all.add(folder);
  return all;
}

/** A limit is no part of a recipe's id: raising it changes nothing, and lowering it only the files that pass it. */
const fits = ({ size }: fs.Stats, { maxSize }: ExportSettings): boolean => maxSize === undefined || size <= maxSize;

const addressOf = ({ source }: Item): Address => ({
  root: path.dirname(source.path as string),
  file: source.path as string,
});

/**
 * In place, an update changes a file once. The digest of each result goes into the ledger before the result takes its
 * input's place, and an input whose digest is there for this recipe is finished. Two runs at once make the same result
 * from the same original, and `replaceInput` lets neither put in place what it made from anything else.
 */
export class ChangedOnce {
  readonly #ledger = new Ledger();
  readonly #identities = new Map<ExportSettings, Identity>();
  /** By the status that was taken before the header was read, which the layers of a document share. */
  readonly #histories = new WeakMap<fs.Stats, Promise<History>>();
  /** The plug-ins and other files that the recipe reads for all items. */
  readonly #files: readonly string[];
  #firstIds: ReadonlySet<string> | undefined;
  #hasReadAll = false;

  constructor(
    private readonly recipe: CheckedRecipe,
    private readonly batch: Batch,
    private readonly states: States,
    /** A file may have been moved from any of these, or from a folder above them. */
    private readonly inputFolders: ReadonlySet<string>,
    private readonly dryRun: boolean,
  ) {
    this.#files = [...(batch.settings.plugins ?? []), ...batch.usedFiles];
    for (const { settings, written } of batch.allExports) {
      if (!settings.inPlace || settings.overwrite !== 'update') continue;
      const ids = recipeIdsOf(recipe, written as CheckedExport);
      this.#identities.set(settings, { ids, key: fingerprintOf(ids.join()) });
    }
  }

  /** The picture's size, if the file is as it was when it was last found to be finished. It reads no file. */
  glance(item: Item, settings: ExportSettings): Size | undefined {
    const identity = this.#identities.get(settings);
    const entry = identity && item.status && fits(item.status, settings) && this.states.entryAt(addressOf(item));
    if (!entry || entry.kind !== KIND.changedInPlace || !areEqual(entry.key, identity.key)) return undefined;
    return entry.stamp === entryStampOf(item.status as fs.Stats, true) ? entry : undefined;
  }

  /** Whether this export has changed the item's file already. `size` is that of its picture now. */
  async isFinished(item: Item, settings: ExportSettings, size: Size): Promise<boolean> {
    const identity = this.#identities.get(settings);
    if (!identity || !item.status) return false;
    if (this.glance(item, settings)) return true;
    const { recipes, digest = '' } = await this.#historyOf(item, item.status);
    if (!this.#includes(recipes, identity) || !fits(item.status, settings)) return false;
    if (this.dryRun) return true;
    // It may have come from another folder, or be known only to the state, whose entry is about to go.
    const added = this.#ledger.add(addressOf(item).root, digest, [...recipes, ...identity.ids]);
    await added.then(
      () => this.#remember(item, identity, item.status, size),
      () => {},
    );
    return true;
  }

  journalFor(item: Item, settings: ExportSettings): Journal {
    const identity = this.#identities.get(settings) as Identity;
    const { root, file } = addressOf(item);
    return {
      announce: async (result) => {
        const { recipes } = await this.#historyOf(item, item.status as fs.Stats);
        // What other recipes did is in the result too.
        await this.#ledger.announce(root, await contentHashOf({ path: result }), [...recipes, ...identity.ids]);
      },
      confirm: (status, size) => this.#remember(item, identity, status, size),
      isDoneByOthers: async () => {
        const digest = await contentHashOf({ path: file }).catch(() => undefined);
        this.#ledger.read(root);
        return digest !== undefined && this.#includes(this.#ledger.recipesOf(digest), identity);
      },
    };
  }

  #remember(item: Item, { key }: Identity, status: fs.Stats | undefined, { width, height }: Size): void {
    if (!status) return;
    const stamp = entryStampOf(status, true);
    this.states.record(addressOf(item), { ...BLANK, key, stamp, kind: KIND.changedInPlace, width, height });
  }

  #includes(recipes: readonly string[], { ids }: Identity): boolean {
    if (recipes.some((id) => ids.includes(id))) return true;
    if (recipes.length === 0) return false;
    const { settings } = this.batch;
    const workingFolders = (): Set<string> =>
      withParents([process.cwd(), ...(settings.inputs ?? []).slice(0, 1).map((input) => path.resolve(input))]);
    this.#firstIds ??= new Set(firstIdsOf(this.recipe, this.#files, workingFolders()));
    return recipes.some((id) => this.#firstIds?.has(id));
  }

  #historyOf(item: Item, status: fs.Stats): Promise<History> {
    if (!this.#histories.has(status)) this.#histories.set(status, this.#lookUp(item, status));
    return this.#histories.get(status) as Promise<History>;
  }

  async #lookUp(item: Item, status: fs.Stats): Promise<History> {
    const { root, file } = addressOf(item);
    this.#readAll();
    // After the status was taken, so that it has the line of any run that replaced the file before that.
    this.#ledger.read(root);
    if (item.isLink || item.parents.length === 0) this.#ledger.read(path.dirname(fs.realpathSync(file)));
    const first = this.#firstRecipesOf(item, status);
    if (this.#ledger.isEmpty && first.length === 0) return { recipes: [] };
    const digest = await contentHashOf(item.source);
    return { recipes: [...this.#ledger.recipesOf(digest), ...first], digest };
  }

  #readAll(): void {
    if (this.#hasReadAll) return;
    this.#hasReadAll = true;
    for (const folder of withParents(this.inputFolders)) {
      try {
        this.#ledger.read(folder);
      } catch {
        // The files of that folder will fail, and say why.
      }
    }
  }

  /** What version 0.1 noted in the state, beside the file or in the output folder. */
  #firstRecipesOf(item: Item, status: fs.Stats): string[] {
    const { root, file } = addressOf(item);
    const folders = [...this.#identities.keys()].flatMap(({ folder }) => (folder ? path.resolve(folder) : []));
    return [root, ...folders.filter((folder) => isInside(file, folder))].flatMap((each) => {
      const entry = this.states.entryAt({ root: each, file });
      const isSame = entry?.stamp === firstStampOf(status, false);
      const isFinished = entry?.kind === KIND.beingReplaced ? !isSame : isSame;
      return entry && isFinished ? idOfKey(entry.key) : [];
    });
  }
}
