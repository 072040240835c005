import type { Rect } from '../engine/header.js';
import type { Blend } from '../engine/layer.js';
import { canvasOf } from './canvas.js';
import {
  allLayers,
  boundsOf,
  type Document,
  intersectionOf,
  type Layer,
  NORMAL,
  newLayer,
  unionOf,
} from './document.js';
import { extentInside, extentOf } from './effects.js';
import { renderLayers } from './render.js';
import { unrenderedIn } from './unrendered.js';

export const MERGE_TYPES = ['expand', 'clip-to-image', 'clip-to-bottom-layer'] as const;
export type MergeType = (typeof MERGE_TYPES)[number];

/** Where the merge of `layers` (top first) lies; nothing if it covers no pixel. */
export function mergedArea(layers: readonly Layer[], type: MergeType, document: Document): Rect | undefined {
  const all = unionOf((type === 'clip-to-bottom-layer' ? layers.slice(-1) : layers).map(extentOf));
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
  const content = group.artboard
    ? [{ ...group, visible: true, opacity: 1, blend: NORMAL, style: undefined, stored: undefined }]
    : children;
  const area = group.artboard ? boundsOf(group) : (extentInside(group) ?? unionOf(children.map(boundsOf)));
  const merged = mergedLayer(content, area, group);
  const blend = group.blend.mode === 'pass-through' ? merged.blend : group.blend;
  const frame = group.artboard && { artboard: undefined, mask: undefined };
  return { ...group, ...merged, visible, opacity, blend, children: undefined, ...frame };
}

/**
 * One layer that shows this one with its effects, and with these layers (top first) that are clipped to it. It keeps
 * its opacity and mode; its mask and fill go into the pixels.
 */
export function withEffectsBaked(layer: Layer, clipped: readonly Layer[] = []): Layer {
  if ((!layer.style && clipped.length === 0) || (!layer.pixels && !layer.children)) return layer;
  const { fill, clipAsGroup, ...blend } = layer.blend;
  const alone = { mode: 'normal', program: blend.program, linear: blend.linear, fill, clipAsGroup };
  const area = extentOf(layer);
  const pixels =
    area.width > 0
      ? renderLayers([...clipped, { ...layer, visible: true, opacity: 1, blend: alone }], area)
      : undefined;
  return {
    ...layer,
    ...{ pixels, x: area.x, y: area.y, blend: blend.mode === 'pass-through' ? { ...blend, mode: 'normal' } : blend },
    ...{
      style: undefined,
      mask: undefined,
      children: undefined,
      artboard: undefined,
      filters: undefined,
      gamma: undefined,
    },
    unrendered: [...(layer.unrendered ?? []), ...unrenderedIn([...clipped, ...(layer.children ?? [])])],
  };
}

/** Apart from its base, a layer would be clipped to whatever comes to lie beneath it. */
export function unclipped({ clipped: _, ...blend }: Blend): Blend {
  return blend;
}

/** Cuts a layer or group to the shape of its base, for good. */
function cutTo(base: Layer, layer: Layer): Layer {
  const visible = layer.visible && base.visible;
  if (layer.children) return { ...layer, visible, children: layer.children.map((child) => cutTo(base, child)) };
  if (!layer.pixels) return layer;
  const own = newLayer(layer.name, layer.pixels, layer.x, layer.y);
  const shape = { ...base, visible: true, blend: { mode: 'dst-in' } };
  return { ...layer, visible, pixels: renderLayers([shape, own], boundsOf(layer), own) };
}

/** For a format without clipping: the same layers (top first), each clipped one cut to its base. */
export function withClippingApplied(layers: readonly Layer[]): Layer[] {
  return layers.map((given, index) => {
    const layer = given.children ? { ...given, children: withClippingApplied(given.children) } : given;
    const base = layer.blend.clipped ? layers.slice(index).find(({ blend }) => !blend.clipped) : undefined;
    return base ? cutTo(base, layer) : layer;
  });
}
