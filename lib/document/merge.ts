import type { Blend, Rect } from '../engine/header.js';
import { canvasOf } from './canvas.js';
import { allLayers, boundsOf, type Document, type Layer, NORMAL, newLayer, unionOf } from './document.js';
import { unrenderedIn } from './open.js';
import { intersectionOf, renderLayers } from './render.js';

export const MERGE_TYPES = ['expand', 'clip-to-image', 'clip-to-bottom-layer'] as const;
export type MergeType = (typeof MERGE_TYPES)[number];

/** Where the merge of `layers` (top first) lies; nothing if it covers no pixel. */
export function mergedArea(layers: readonly Layer[], type: MergeType, document: Document): Rect | undefined {
  const all = unionOf((type === 'clip-to-bottom-layer' ? layers.slice(-1) : layers).map(boundsOf));
  return all && type === 'clip-to-image' ? intersectionOf(all, canvasOf(document)) : all;
}

/** The normal mode of the program that these layers are from, since GIMP's mixes in linear light. */
export function normalAmong(layers: readonly Layer[]): Blend {
  const isLinear = ({ blend }: Layer): boolean => blend.program === 'gimp' && !blend.legacy && !blend.compositeSpace;
  return allLayers(layers).some(isLinear) ? { mode: 'normal', program: 'gimp' } : NORMAL;
}

/** One plain layer that shows `area` of `layers`. It has the name, tag and colour space of `like`. */
export function mergedLayer(layers: readonly Layer[], area: Rect | undefined, like: Layer): Layer {
  const { name, tag, x, y } = like;
  const common = { tag, blend: normalAmong(layers), unrendered: unrenderedIn(layers) };
  if (!area) return { name, x, y, visible: true, opacity: 1, ...common };
  return { ...newLayer(name, renderLayers(layers, area, like), area.x, area.y), ...common };
}

/** A group as one layer, which meets what is beneath it as the group did. A layer stays as it is. */
export function mergedGroup(group: Layer): Layer {
  const { children, visible, opacity } = group;
  if (!children) return group;
  const merged = mergedLayer(children, unionOf(children.map(boundsOf)), group);
  const blend = group.blend.mode === 'pass-through' ? merged.blend : group.blend;
  return { ...group, ...merged, visible, opacity, blend, children: undefined };
}

/** Apart from its base, a layer would be clipped to whatever comes to lie beneath it. */
export function unclipped({ clipped: _, ...blend }: Blend): Blend {
  return blend;
}
