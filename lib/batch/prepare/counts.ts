import type { Folder, Item } from '../../items/item.js';
import type { NamedFolder } from '../../naming/subject.js';
import type { PatternUse } from '../../procedures/procedure.js';

type Key = NamedFolder | undefined | 'all';

/** How many chosen items and folders each folder holds, for number fields that count down from the total. */
export class Counts {
  readonly #items = new Map<Key, number>();
  readonly #folders = new Map<Key, number>();
  readonly #seen = new Set<Folder>();

  add({ parents }: Item): void {
    increment(this.#items, parents.at(-1));
    for (const [depth, folder] of parents.entries()) {
      if (!this.#seen.has(folder)) increment(this.#folders, parents[depth - 1]);
      this.#seen.add(folder);
    }
  }

  of(folder: Key, counted: PatternUse['counts'] = 'items'): number {
    const key = typeof folder === 'object' ? ((folder as Folder).original ?? folder) : folder;
    const items = counted === 'folders' ? 0 : (this.#items.get(key) ?? 0);
    return items + (counted === 'items' ? 0 : (this.#folders.get(key) ?? 0));
  }
}

function increment(counts: Map<Key, number>, folder: Folder | undefined): void {
  for (const key of [folder, 'all'] as const) counts.set(key, (counts.get(key) ?? 0) + 1);
}
