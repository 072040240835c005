import type { Draft, ItemId, ItemRow, Step } from '../protocol.js';
import { lastPart } from './words.js';

/** One line of the tree: an item, or the folder, document or group above some. */
export interface Line {
  readonly key: string;
  readonly depth: number;
  readonly name: string;
  readonly item?: ItemRow;
}

export const keyOf = ({ file, layer }: ItemId): string => `${file}\0${layer ?? ''}`;

/** The names from the input folder down to the item. */
function namesOf({ file, layer }: ItemId, folders: readonly string[]): string[] {
  const folder = folders.find((each) => file.startsWith(each) && /[\\/]/.test(file.charAt(each.length)));
  const names = folder
    ? [lastPart(folder), ...file.slice(folder.length + 1).split(file.charAt(folder.length))]
    : [lastPart(file)];
  return layer === undefined ? names : [...names, ...layer.split('/')];
}

export function linesOf(rows: readonly ItemRow[], inputs: readonly string[], collapsed: ReadonlySet<string>): Line[] {
  // A list of thousands of files has no folders among it worth searching for each row.
  const files = new Set(rows.map(({ file }) => file));
  const folders = inputs.filter((input) => !files.has(input));
  const lines: Line[] = [];
  let open: string[] = [];
  for (const [index, item] of rows.entries()) {
    const names = namesOf(item, folders);
    const keys = names.slice(0, -1).map((_, depth) => names.slice(0, depth + 1).join('\0'));
    const hiddenFrom = keys.findIndex((key) => collapsed.has(key));
    for (const [depth, key] of keys.entries()) {
      if (open[depth] !== key && (hiddenFrom < 0 || depth <= hiddenFrom))
        lines.push({ key, depth, name: names[depth] ?? '' });
    }
    open = keys;
    if (hiddenFrom < 0) lines.push({ key: String(index), depth: keys.length, name: names.at(-1) ?? '', item });
  }
  return lines;
}

const isTickList = ({ type, negate }: Step): boolean => type === 'except' && !negate;

export function untickedIn({ constraints = [] }: Draft): ItemId[] {
  return [constraints.find(isTickList)?.items ?? []].flat() as ItemId[];
}

/** The recipe's constraints with this item ticked or not. They hold the ticks, so that the command line honours them. */
export function constraintsWithTick(recipe: Draft, { file, layer }: ItemId, isTicked: boolean): Step[] | undefined {
  const others = untickedIn(recipe).filter((each) => keyOf(each) !== keyOf({ file, layer }));
  const items = isTicked ? others : [...others, { file, layer }];
  const constraints = [
    ...(recipe.constraints ?? []).filter((step) => !isTickList(step)),
    ...(items.length > 0 ? [{ type: 'except', items }] : []),
  ];
  return constraints.length > 0 ? constraints : undefined;
}
