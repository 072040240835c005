import { bakeFileFilters, canvasOf } from '../../document/canvas.js';
import { allLayers, boundsOf, type Document, type Layer, reframe } from '../../document/document.js';
import type { Effect, Placed } from '../../document/filters.js';
import { operation, sameSize } from '../../document/graph.js';
import { mergedGroup, mergedLayer } from '../../document/merge.js';
import type { ArgumentsOf, OperationName } from '../../engine/operations.js';
import type { PlainOptions } from '../../options/check.js';
import type { OptionSpecs, ParsedOptions } from '../../options/spec.js';
import { type Procedure, type ProcedureContext, type ProcedureSetup, procedures } from '../procedure.js';
import { chosenLayers, TARGET_OPTIONS } from '../targets.js';
import { BLEND_MODES, blended } from './blending.js';

/** What every filter takes besides its own options. */
export const FILTER_OPTIONS = {
  target: {
    type: 'choice',
    values: TARGET_OPTIONS.target.values,
    summary: "What is filtered: by default the whole image in convert, and the item's layer in the layer modes",
  },
  layerPosition: TARGET_OPTIONS.layerPosition,
  blendMode: { type: 'choice', values: BLEND_MODES, default: 'replace', summary: 'How the result meets the original' },
  opacity: { type: 'number', min: 0, max: 1, default: 1, summary: 'How much of the result shows' },
  visible: { type: 'boolean', default: true, summary: 'A hidden filter changes nothing' },
  name: { type: 'string', summary: 'What merge-filters can choose a pending filter by' },
  merge: {
    type: 'boolean',
    default: true,
    summary: 'Changes the pixels now; otherwise the filter is pending, and runs after later steps',
  },
} as const;
type Common = ParsedOptions<typeof FILTER_OPTIONS>;

/** An operation's own argument keeps its name, so the common option of that name becomes, say, `filterOpacity`. */
export type WithFilterOptions<Specs> = Specs & {
  [Key in keyof typeof FILTER_OPTIONS as Key extends keyof Specs
    ? `filter${Capitalize<Key>}`
    : Key]: (typeof FILTER_OPTIONS)[Key];
};

const keyFor = (key: string, own: OptionSpecs): string =>
  key in own ? `filter${key.charAt(0).toUpperCase()}${key.slice(1)}` : key;

/** An effect that depends on the item, such as on its other layers. */
export type EffectForItem = (context: ProcedureContext, placed: Placed) => Effect | Promise<Effect>;

export interface FilterDeclaration<Specs extends OptionSpecs = OptionSpecs> {
  readonly name: string;
  readonly summary: string;
  readonly options?: Specs;
  /** The result has a size of its own, which the engine must tell and which the canvas takes on. */
  readonly resizes?: boolean;
  /** Runs once. A file's live filters can use only the filters that have it. */
  effect?(options: ParsedOptions<Specs>): Effect;
  /** Instead of `effect`, or before it is tried: for what needs files or the item. */
  prepare?(options: ParsedOptions<Specs>, setup: ProcedureSetup): Promise<EffectForItem>;
}

export interface Filter extends Procedure {
  readonly filter: FilterDeclaration;
}

interface Prepared extends Common {
  readonly effectFor: EffectForItem;
}

/** The effect of an engine operation that keeps size and place. */
export function inPlace<Name extends OperationName>(op: Name, args: ArgumentsOf<Name>): Effect {
  return (placed) => ({ ...placed, pixels: operation(op, placed.pixels, [placed.pixels], args) });
}

export function chain(...effects: Effect[]): Effect {
  return (placed) => effects.reduce((result, effect) => effect(result), placed);
}

/** The one layer that all the image shows. Visible layers are merged for it; hidden ones stay. */
export function imageAsLayer(document: Document): Layer {
  const { layers, current } = document;
  const shown = layers.filter((layer) => layer.visible);
  const [only] = shown;
  const isWhole = only?.pixels && only.x === 0 && only.y === 0 && sameSize(only.pixels, document);
  if (shown.length === 1 && only && isWhole && !only.mask && !only.style && only.opacity === 1) return only;
  const merged = mergedLayer(layers, canvasOf(document), current);
  document.layers = [merged, ...layers.filter((layer) => !layer.visible)];
  if (!allLayers(document.layers).includes(current)) document.current = merged;
  return merged;
}

/** Makes a layer or a group plain pixels that show its file's filters. Nothing if it covers no pixel. */
export function rasterised(layer: Layer): Placed | undefined {
  Object.assign(layer, mergedGroup(layer));
  bakeFileFilters([layer]);
  return layer.pixels && { pixels: layer.pixels, x: layer.x, y: layer.y };
}

async function filterLayer(context: ProcedureContext, layer: Layer, name: string, prepared: Prepared): Promise<void> {
  const { blendMode: mode, opacity, visible, merge } = prepared;
  const placed = rasterised(layer);
  if (!placed) return;
  const effect = blended(await prepared.effectFor(context, placed), mode, opacity);
  if (merge) {
    Object.assign(layer, effect(placed));
    return;
  }
  const filter = { operation: name, name: prepared.name ?? name, args: {}, mode, opacity, visible, effect };
  layer.filters = [...(layer.filters ?? []), filter];
}

/** A filter as a procedure that is not in any list. */
export function filterProcedure<Specs extends OptionSpecs>(filter: FilterDeclaration<Specs>): Filter {
  const { name, summary, resizes = false } = filter;
  const own = filter.options ?? {};
  const common = Object.entries(FILTER_OPTIONS).map(([key, spec]) => [keyFor(key, own), spec]);
  return {
    name,
    summary,
    filter: filter as FilterDeclaration,
    options: { ...own, ...Object.fromEntries(common) },
    readsPixels: resizes,
    async prepare(options: PlainOptions, setup): Promise<Prepared> {
      const values = Object.keys(FILTER_OPTIONS).map((key) => [key, options[keyFor(key, own)]]);
      const prepared = Object.fromEntries(values) as Common;
      if (resizes && !prepared.merge) throw new Error('it may change the size, so it cannot be pending; remove merge');
      if (filter.prepare)
        return { ...prepared, effectFor: await filter.prepare(options as ParsedOptions<Specs>, setup) };
      const effect = filter.effect?.(options as ParsedOptions<Specs>) as Effect;
      return { ...prepared, effectFor: () => effect };
    },
    async apply(context, prepared: Prepared) {
      const { document, mode } = context;
      const { target = mode === 'convert' ? 'image' : 'current', layerPosition } = prepared;
      if (!prepared.visible && prepared.merge) return;
      const layers = target === 'image' ? [imageAsLayer(document)] : chosenLayers(document, { target, layerPosition });
      for (const layer of layers) await filterLayer(context, layer, name, prepared);
      if (resizes && target === 'image') reframe(document, boundsOf(layers[0] as Layer));
    },
  };
}

/** Adds a procedure that changes a layer's pixels, and takes the options that all filters have. */
export function defineFilter<const Name extends string, const Specs extends OptionSpecs = Record<never, never>>(
  declaration: FilterDeclaration<Specs> & { readonly name: Name },
): { name: Name; options?: WithFilterOptions<Specs> } {
  const procedure = filterProcedure(declaration);
  procedures.add(procedure, 'apply');
  return { name: declaration.name };
}
