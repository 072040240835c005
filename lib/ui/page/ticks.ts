import type { Draft, ItemId, Line, Places, Step } from '../protocol.js';
import { documentOf, entriesOf, idOf, inside, names } from './lines.js';
import { absolute } from './paths.js';

// A tick is nothing but a view of the recipe's `except` constraints, so that it and the run cannot disagree.

/** One that is off leaves nothing out. One that is negated, or judges parents, is a constraint like any other. */
const isTickList = ({ type, enabled, negate, parents }: Step): boolean =>
  type === 'except' && enabled !== false && !negate && !parents;

export class Ticks {
  readonly #byFile = new Map<string, ItemId[]>();

  constructor(
    private readonly recipe: Draft,
    private readonly lines: readonly Line[],
    private readonly places: Places,
  ) {
    for (const entry of (recipe.constraints ?? []).filter(isTickList).flatMap(({ items }) => entriesOf(items))) {
      const file = absolute(entry.file, places);
      this.#byFile.get(file)?.push(entry) ?? this.#byFile.set(file, [entry]);
    }
  }

  /** Nothing for a line that neither is an item nor holds layers that are. */
  stateOf(index: number): boolean | 'mixed' | undefined {
    const items = this.#itemsOf(index);
    if (items.length === 0) return undefined;
    const unticked = items.filter((line) => this.isUnticked(line)).length;
    return unticked === 0 || (unticked < items.length && 'mixed');
  }

  isUnticked(line: Line): boolean {
    return this.#entriesFor(line).some((entry) => entry.layer === undefined || names(entry, line));
  }

  /** The recipe's constraints after a click on this line's tick. */
  toggled(index: number): Step[] | undefined {
    const line = this.lines[index] as Line;
    const entries = this.#entriesAfter(index, this.stateOf(index) !== true);
    const isOthers = ({ file }: ItemId): boolean => absolute(file, this.places) !== absolute(line.file, this.places);
    const steps = this.recipe.constraints ?? [];
    const constraints = (steps.some(isTickList) ? steps : [...steps, { type: 'except' }]).flatMap((step) => {
      if (!isTickList(step)) return step;
      const items = [...entriesOf(step.items).filter(isOthers), ...entries.splice(0)];
      return items.length > 0 ? { ...step, items } : [];
    });
    return constraints.length > 0 ? constraints : undefined;
  }

  #entriesFor({ file }: Line): readonly ItemId[] {
    return this.#byFile.size === 0 ? [] : (this.#byFile.get(absolute(file, this.places)) ?? []);
  }

  #itemsOf(index: number): readonly Line[] {
    const line = this.lines[index] as Line;
    if (line.kind === 'folder') return [];
    const items = line.isItem ? [line] : inside(this.lines, index).filter(({ isItem }) => isItem);
    return items.length === 0 && line.kind === 'document' ? [line] : items;
  }

  /** All that is to be listed of this line's file. */
  #entriesAfter(index: number, isTicked: boolean): ItemId[] {
    const line = this.lines[index] as Line;
    const whole = isTicked ? [] : [{ file: line.file }];
    if (line.kind === 'document') return whole;
    // Its layers may be unticked for the other modes.
    if (line.kind === 'file') return [...whole, ...this.#entriesFor(line).filter(({ layer }) => layer !== undefined)];
    const changed = new Set(this.#itemsOf(index));
    const layers = inside(this.lines, documentOf(this.lines, index));
    return layers.filter((each) => (changed.has(each) ? !isTicked : each.isItem && this.isUnticked(each))).map(idOf);
  }
}
