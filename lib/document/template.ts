import type { Rect } from '../engine/header.js';
import type { Ink } from '../engine/style.js';
import { canvasOf } from './canvas.js';
import { allLayers, type Document, intersectionOf, type Layer, unionOf } from './document.js';
import { extentOf } from './effects.js';
import { reuse } from './graph.js';
import { mergedLayer } from './merge.js';

// A template makes many pictures of one document. What is the same in all of them is merged, and kept by the engine.

const varies = (layer: Layer): boolean => allLayers([layer]).some((each) => each.varies);

/** Multiplying by black, and screening with white, are ordinary painting. */
function isOrdinary({ mode, paint }: Ink): boolean {
  const level = mode === 'multiply' ? 0 : mode === 'screen' ? 1 : undefined;
  return mode === 'normal' || (paint.color?.length !== 4 && paint.color?.every((sample) => sample === level) === true);
}

/** Whether the layer can be merged with its neighbours without knowing what lies beneath them. */
function standsAlone({ visible, blend, adjustment, style, children = [] }: Layer): boolean {
  if (!visible) return true;
  const { mode, ranges, knockout, lockedChannels, compositeMode, inheritsAlpha, clipAsGroup } = blend;
  if (adjustment || ranges || knockout || lockedChannels || compositeMode || inheritsAlpha || clipAsGroup === false)
    return false;
  if (mode === 'pass-through' ? !unitsOf(children).every(baseStandsAlone) : mode !== 'normal') return false;
  const coversBackdrop = (blend.fill ?? 1) === 1;
  return (style?.effects ?? []).every(({ type, position, ink, shadowInk = ink }) => {
    const isInterior = !['drop-shadow', 'outer-glow', 'stroke'].includes(type) && (position ?? 'inside') === 'inside';
    return (isInterior && coversBackdrop) || (isOrdinary(ink) && isOrdinary(shadowInk));
  });
}

const baseStandsAlone = (unit: readonly Layer[]): boolean => standsAlone(unit.at(-1) as Layer);

/** Each layer with those that are clipped to it; top first, as they are. */
function unitsOf(layers: readonly Layer[]): Layer[][] {
  const units: Layer[][] = [[]];
  for (const layer of layers) {
    units.at(-1)?.push(layer);
    if (!layer.blend.clipped) units.push([]);
  }
  return units.filter((unit) => unit.length > 0);
}

function shared(layers: readonly Layer[], canvas: Rect): Layer[] {
  const all = unionOf(layers.filter(({ visible }) => visible).map(extentOf));
  const area = all && intersectionOf(all, canvas);
  if (!area) return [];
  const merged = mergedLayer(layers, area, layers.at(-1) as Layer);
  return [{ ...merged, pixels: merged.pixels && reuse(merged.pixels) }];
}

/** `hasBackdrop`: there is more beneath these layers than transparency. */
function withStillPartsShared(layers: readonly Layer[], canvas: Rect, hasBackdrop: boolean): Layer[] {
  const runs: { layers: Layer[]; isStill: boolean }[] = [];
  let isLowest = !hasBackdrop;
  for (const unit of unitsOf(layers).toReversed()) {
    const isStill = !unit.some(varies) && (isLowest || baseStandsAlone(unit));
    isLowest &&= isStill;
    if (isStill && runs[0]?.isStill) runs[0].layers.unshift(...unit);
    else runs.unshift({ layers: unit, isStill });
  }
  const apart = (layer: Layer): Layer => {
    const { children, blend, style } = layer;
    if (!children) return { ...layer, isShared: !layer.varies };
    // A group's effects follow all of its layers, also those beyond the canvas.
    const window = style ? extentOf(layer) : canvas;
    return {
      ...layer,
      isShared: !varies(layer),
      children: withStillPartsShared(children, window, blend.mode === 'pass-through'),
    };
  };
  return runs.flatMap((run) => (run.isStill ? shared(run.layers, canvas) : run.layers.map(apart)));
}

/**
 * Merges a document that has effects, adjustments or parts that vary, once no step needs its layers. Its effects are
 * then turned, cut and scaled as the rest of the picture is.
 */
export function settle(document: Document): void {
  const { layers, current } = document;
  if (!allLayers(layers).some((layer) => layer.style || layer.adjustment || layer.varies)) return;
  const canvas = canvasOf(document);
  const isTemplate = layers.some(varies) && !allLayers(layers).some(({ blend }) => blend.knockout);
  const merged = mergedLayer(isTemplate ? withStillPartsShared(layers, canvas, false) : layers, canvas, current);
  Object.assign(document, { layers: [merged], current: merged });
}
