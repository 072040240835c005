import type { ItemId, Line } from '../protocol.js';

export const idOf = ({ file, layer, nth }: ItemId): ItemId => ({ file, layer, nth });

/** Stays the same from one plan to the next. */
export const keyOf = ({ file, layer, nth }: ItemId): string =>
  layer === undefined ? file : `${file}\0${layer}\0${nth ?? 1}`;

/** The lines inside the one at `index`. */
export function inside(lines: readonly Line[], index: number): readonly Line[] {
  const depth = lines[index]?.depth ?? 0;
  let end = index + 1;
  while ((lines[end]?.depth ?? 0) > depth) end++;
  return lines.slice(index + 1, end);
}

/** The index of a layer's document; for any other line, its own. */
export function documentOf(lines: readonly Line[], index: number): number {
  let found = index;
  while (lines[found]?.layer !== undefined) found--;
  return found;
}

/** Whether an entry of a recipe names this line. Without `nth` it names each layer of its path. */
export const names = (entry: ItemId, { layer, nth = 1 }: Line): boolean =>
  entry.layer === layer && Number(entry.nth ?? nth) === nth;

/** A step's list of files and layers, as far as it is filled in. */
export const entriesOf = (list: unknown): ItemId[] =>
  ([list ?? []].flat() as ItemId[]).filter((entry) => typeof entry?.file === 'string');
