import path from 'node:path';
import { formatOfExtension } from '../../formats/format.js';
import type { Item } from '../../items/item.js';
import { joined } from '../../items/roots.js';
import { statusOf } from '../../items/stamp.js';
import { extensionOf } from '../../naming/extension.js';
import { type Fingerprint, fingerprintOf, fingerprintOfNumbers } from '../../naming/fingerprint-table.js';
import { compilePattern, type Pattern } from '../../naming/pattern.js';
import { sanitiseFileName, sanitiseFolderName } from '../../naming/sanitise.js';
import { definesPlugins } from '../../procedures/on-demand.js';
import { procedures } from '../../procedures/procedure.js';
import type { CheckedRecipe, CheckedStep } from '../../recipe/recipe.js';
import { isBeside, keptParents } from '../destinations/output-folders.js';
import { subjectOf } from '../plan/work.js';
import type { Batch, PreparedExport } from '../prepare/prepare.js';
import { type Address, areEqual, type Entry, entryStampOf, type States } from './states.js';

/** Keys of a recipe that say what is run on and how. */
const RUNNING_KEYS = new Set('inputs jobs maxMemory maxPixels failFast timeout isolate queue sync'.split(' '));

/** Where an export is likely to put an item. */
export interface Guess extends Address {
  readonly name: string;
}

/** A pattern may hold a counter, the date or another file's name. */
function hasPattern(step: CheckedStep): boolean {
  const specs = Object.entries(procedures.find(step.type)?.options ?? {});
  return specs.some(([name, spec]) => spec.type === 'pattern' && (step[name] ?? spec.default) !== undefined);
}

/** Whether all that becomes of an item follows from the recipe and the item's own file. */
function isSelfContained(recipe: CheckedRecipe, batch: Batch): boolean {
  const steps = [recipe, ...(recipe.exports ?? [])].flatMap((stage) => stage.procedures ?? []);
  const filters = [batch, ...batch.exports].flatMap((stage) => stage.filters);
  return (
    batch.allExports.length === batch.exports.length &&
    batch.exports.every(({ settings }) => settings.overwrite === 'update' && settings.exportMode === 'each-item') &&
    filters.every(({ needsHeader, type }) => !needsHeader || type === 'recognized-file-format') &&
    !steps.some(hasPattern) &&
    !definesPlugins()
  );
}

/**
 * Finds an output up to date without opening or planning its input. It guesses the output's path from names alone, and
 * the entry there says whether this recipe made it from the file as it is now. A wrong guess only costs the saving.
 */
export class Glance {
  /** Nothing where the recipe rules a glance out. */
  readonly #recipeKey: Fingerprint | undefined;
  /** Copies, since rendering uses up numbers, and fields that need a header would complain. */
  readonly #patterns = new Map<PreparedExport, Pattern | undefined>();
  readonly #folders = new Map<PreparedExport, { parents: unknown; root: string; folder: string }>();

  constructor(
    recipe: CheckedRecipe,
    batch: Batch,
    surroundings: Fingerprint,
    private readonly states: States,
  ) {
    const text = JSON.stringify(Object.entries(recipe).filter(([key]) => !RUNNING_KEYS.has(key)));
    this.#recipeKey = isSelfContained(recipe, batch) ? fingerprintOf(text, surroundings) : undefined;
    for (const target of batch.exports) {
      const { name, folder = '.' } = target.settings;
      const settings = { mode: batch.settings.mode, extension: '', outputFolder: path.resolve(folder) };
      this.#patterns.set(target, name ? compilePattern(name, settings) : undefined);
    }
  }

  guess(item: Item, target: PreparedExport): Guess | undefined {
    const own = extensionOf(item.name);
    const { lowercaseExtension, originalExtension } = target.settings;
    const named = originalExtension && formatOfExtension(own)?.can.save ? undefined : target.format;
    const extension = named?.extension ?? (lowercaseExtension ? own.toLowerCase() : own);
    const subject = subjectOf(item);
    try {
      const stem = this.#patterns.get(target)?.render(subject, extension, () => {}) ?? subject.name.stem;
      const name = sanitiseFileName(stem, extension);
      const { root, folder } = this.#folderOf(item, target);
      return { root, file: joined(folder, name), name };
    } catch {
      return undefined;
    }
  }

  /** What the entry of an item's output is to hold; nothing if there can be no glance. */
  keyOf({ source, status }: Item): Fingerprint | undefined {
    if (!this.#recipeKey || !status) return undefined;
    const ofFile = fingerprintOf(source.path as string, this.#recipeKey);
    return fingerprintOfNumbers([status.size, status.mtimeMs, status.ctimeMs], ofFile);
  }

  /** The output's entry and size, if it is up to date. */
  find(guess: Guess, key: Fingerprint, { settings }: PreparedExport): [Entry, number] | undefined {
    const entry = this.states.entryAt(guess);
    const status = entry && areEqual(entry.glance, key) ? statusOf(guess.file) : undefined;
    return entry && status && entryStampOf(status, settings.keepDate) === entry.stamp
      ? [entry, status.size]
      : undefined;
  }

  #folderOf(item: Item, target: PreparedExport): { root: string; folder: string } {
    const known = this.#folders.get(target);
    // The files of one folder share that list.
    if (known?.parents === item.parents) return known;
    const { settings } = target;
    const root = isBeside(settings)
      ? path.dirname(item.source.path as string)
      : path.resolve(settings.folder as string);
    const names = keptParents(item.parents, settings).map(({ name }) => sanitiseFolderName(name));
    const found = { parents: item.parents, root, folder: path.join(root, ...names) };
    this.#folders.set(target, found);
    return found;
  }
}
