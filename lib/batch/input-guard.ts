import fs from 'node:fs/promises';
import path from 'node:path';
import type { Item } from '../items/item.js';
import { isInside, realPathOf } from '../items/roots.js';

/** Case is ignored everywhere, since even Linux mounts disks that ignore it; a false match only refuses a write. */
const fold = (file: string): string => file.normalize().toLowerCase();

/** Tells whether a file that is in an output's way is one of the batch's inputs, whatever path leads to it. */
export class InputGuard {
  #inputs: Promise<Set<string>> | undefined;
  #lastFolder = { given: '', real: '' };

  /** `outputFolders` are real paths; without them, outputs may be anywhere. */
  constructor(
    private readonly list: () => AsyncIterable<Item[]>,
    private readonly usedFiles: Iterable<string>,
    private readonly outputFolders: readonly string[] | undefined,
  ) {}

  async isInput(file: string): Promise<boolean> {
    // Only a run that replaces files pays for this second listing.
    this.#inputs ??= this.#collect();
    return (await this.#inputs).has(await this.entryOf(file));
  }

  /** The directory entry that writing to `file` would replace: links are followed in its folder, not in its name. */
  async entryOf(file: string): Promise<string> {
    const given = path.dirname(file);
    if (given !== this.#lastFolder.given) this.#lastFolder = { given, real: await realPathOf(given) };
    return fold(path.join(this.#lastFolder.real, path.basename(file)));
  }

  async #collect(): Promise<Set<string>> {
    const inputs = new Set<string>();
    const add = async (file: string, mayBeLink: boolean): Promise<void> => {
      const target = mayBeLink ? await fs.realpath(file).catch(() => file) : undefined;
      for (const entry of [await this.entryOf(file), ...(target ? [fold(target)] : [])]) {
        if (this.outputFolders?.some((folder) => isInside(entry, fold(folder))) ?? true) inputs.add(entry);
      }
    };
    for (const file of this.usedFiles) await add(file, true);
    for await (const chunk of this.list()) {
      for (const { source, isLink, parents } of chunk) await add(source.path as string, isLink || parents.length === 0);
    }
    return inputs;
  }
}
