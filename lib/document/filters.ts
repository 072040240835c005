import type { SourceSpec } from '../engine/job.js';
import type { StoredFilter, StoredLayer } from '../engine/layer.js';
import { loadLayer, type Pixels } from './graph.js';

// Filters that are not baked into a layer's pixels: a file's live filters, and a recipe's with `merge: false`.

/** Pixels at a place on the canvas. */
export interface Placed {
  readonly pixels: Pixels;
  readonly x: number;
  readonly y: number;
}

/** What a filter does, within `selection` if there is one. The result may reach further than the input. */
export type Effect = (placed: Placed, selection?: Placed) => Placed;

export interface LayerFilter extends StoredFilter {
  /** Only a recipe's filter has it. A file's is found by its `operation`. */
  readonly effect?: Effect;
  /** Its place counts from the layer's top left corner. */
  readonly selection?: Placed;
}

type EffectFinder = (filter: StoredFilter) => Effect | undefined;

let findEffect: EffectFinder = () => undefined;
const found = new WeakMap<object, Effect | undefined>();

/** The procedures, which know every operation by name, call this once. */
export function findEffectsWith(finder: EffectFinder): void {
  findEffect = finder;
}

/** Nothing for a filter that cannot be rendered. */
export function effectOf(filter: LayerFilter): Effect | undefined {
  if (filter.effect) return filter.effect;
  if (!found.has(filter.args)) found.set(filter.args, findEffect(filter));
  return found.get(filter.args);
}

export function filtersFrom(source: SourceSpec, { filters, x, y }: StoredLayer): LayerFilter[] | undefined {
  return filters?.map(({ mask, ...filter }) =>
    mask
      ? { ...filter, selection: { pixels: loadLayer(source, mask, mask.ref), x: mask.x - x, y: mask.y - y } }
      : filter,
  );
}
