import fs from 'node:fs/promises';
import path from 'node:path';
import type { Item } from '../../items/item.js';
import { isInside, joined, realPathOf } from '../../items/roots.js';
import { entryStatusOf, isSameFile, statusOf } from '../../items/stamp.js';
import { foldName } from '../../naming/unique.js';

/** Whether two paths that differ at most in case are one entry, which only the disk can tell. */
const areOneEntry = (a: string, b: string): boolean => a === b || isSameFile(entryStatusOf(a), entryStatusOf(b));

/** Tells whether a file that is in an output's way is one of the batch's inputs, whatever path leads to it. */
export class InputGuard {
  /** Real paths, by their folded form. */
  #inputs: Promise<Map<string, string[]>> | undefined;
  readonly #filesForAll: readonly string[];
  #lastFolder = { given: '', real: '' };

  /** `outputFolders` are real paths; without them, outputs may be anywhere. */
  constructor(
    private readonly list: () => AsyncIterable<Item[]>,
    private readonly usedFiles: ReadonlySet<string>,
    private readonly outputFolders: readonly string[] | undefined,
  ) {
    this.#filesForAll = [...usedFiles];
  }

  async isInput(file: string): Promise<boolean> {
    // Only a run that replaces files pays for this second listing.
    this.#inputs ??= this.#collect();
    const inputs = await this.#inputs;
    if (inputs.size === 0) return false;
    const entry = await this.#entryOf(file);
    return inputs.get(foldName(entry))?.some((input) => areOneEntry(input, entry)) ?? false;
  }

  /** Whether writing to `file` would replace this very item. */
  async isOwn(file: string, { source: { path: input = '' } }: Item): Promise<boolean> {
    if (file === input) return true;
    return areOneEntry(file, input) && foldName(await this.#entryOf(file)) === foldName(await this.#entryOf(input));
  }

  /** Whether an item is also an overlay or the like that all items need. */
  isUsed({ status }: Item): boolean {
    return this.#filesForAll.some((file) => isSameFile(status, statusOf(file)));
  }

  /** The directory entry that writing to `file` would replace: links are followed in its folder, not in its name. */
  async #entryOf(file: string): Promise<string> {
    const given = path.dirname(file);
    if (given !== this.#lastFolder.given) this.#lastFolder = { given, real: await realPathOf(given) };
    return joined(this.#lastFolder.real, path.basename(file));
  }

  async #collect(): Promise<Map<string, string[]>> {
    const inputs = new Map<string, string[]>();
    const folders = this.outputFolders?.map(foldName);
    const add = async (file: string, mayBeLink: boolean): Promise<void> => {
      const target = mayBeLink ? await fs.realpath(file).catch(() => file) : undefined;
      for (const entry of [await this.#entryOf(file), ...(target ? [target] : [])]) {
        const folded = foldName(entry);
        if (folders?.some((folder) => isInside(folded, folder)) ?? true)
          inputs.set(folded, [...(inputs.get(folded) ?? []), entry]);
      }
    };
    for (const file of this.usedFiles) await add(file, true);
    for await (const chunk of this.list()) {
      for (const { source, isLink, parents } of chunk) await add(source.path as string, isLink || parents.length === 0);
    }
    return inputs;
  }
}
