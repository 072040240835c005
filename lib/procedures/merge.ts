import { allLayers, type Layer, siblingsOf } from '../document/document.js';
import { MERGE_TYPES, type MergeType, mergedArea, mergedLayer, normalAmong, unclipped } from '../document/merge.js';
import { defineProcedure, type ProcedureContext } from './procedure.js';
import { targetLayers } from './targets.js';

const mergeType = {
  type: 'choice',
  values: MERGE_TYPES,
  default: 'expand',
  summary: 'How far the result reaches: over all the layers, no further than the canvas, or over the lowest',
} as const;

/** The result meets what is beneath it as the lower layer did, and is otherwise like the current one. */
function mergeWithNeighbour(
  { document, warn }: ProcedureContext,
  side: 'background' | 'foreground',
  type: MergeType,
): void {
  const { current } = document;
  const [neighbour] = targetLayers(document, side);
  if (!neighbour) return;
  const [upper, lower] = side === 'background' ? [current, neighbour] : [neighbour, current];
  if (lower.adjustment) {
    warn(`layer "${upper.name}" was not merged, since the layer beneath it is an adjustment`);
    return;
  }
  const pair: Layer[] = [
    { ...upper, visible: true, blend: lower.blend.clipped ? unclipped(upper.blend) : upper.blend },
    { ...lower, visible: true, blend: normalAmong([lower]) },
  ];
  const merged = mergedLayer(pair, mergedArea(pair, type, document), pair[upper === current ? 0 : 1] as Layer);
  // The lower layer's fill and knockout are not part of how the result blends.
  const { fill: _, knockout: __, ...blend } = lower.blend;
  document.current = { ...merged, visible: current.visible, ...(blend.mode !== 'pass-through' && { blend }) };
  const siblings = siblingsOf(document, current);
  siblings.splice(siblings.indexOf(upper), 2, document.current);
}

export const mergeBackground = defineProcedure({
  name: 'merge-background',
  summary: "Merges the item's layer with the one below it",
  options: { mergeType },
  needsLayers: true,
  apply: (context, options) => mergeWithNeighbour(context, 'background', options.mergeType),
});

export const mergeForeground = defineProcedure({
  name: 'merge-foreground',
  summary: "Merges the item's layer with the one above it",
  options: { mergeType },
  needsLayers: true,
  apply: (context, options) => mergeWithNeighbour(context, 'foreground', options.mergeType),
});

export const mergeVisibleLayers = defineProcedure({
  name: 'merge-visible-layers',
  summary: 'Merges the visible layers into one, and removes the hidden ones',
  options: {
    mergeType,
    keepHidden: { type: 'boolean', default: false, summary: 'Keeps hidden top-level layers and groups' },
  },
  needsLayers: true,
  wholeImage: true,
  apply({ document }, { mergeType: type, keepHidden }) {
    const { layers, current } = document;
    const shown = layers.filter((layer) => layer.visible);
    const lowest = shown.at(-1);
    if (!lowest) return;
    const merged = mergedLayer(layers, mergedArea(shown, type, document), lowest);
    document.layers = layers.flatMap((layer) =>
      layer === lowest ? [merged] : keepHidden && !layer.visible ? [layer] : [],
    );
    if (!allLayers(document.layers).includes(current)) document.current = merged;
  },
});
