import { type Document, type Layer, siblingsOf } from '../document/document.js';
import type { ParsedOptions } from '../options/spec.js';

export const LAYER_TARGETS = ['current', 'background', 'foreground', 'all'] as const;
export type LayerTarget = (typeof LAYER_TARGETS)[number];

export const LAYER_TARGET = {
  type: 'choice',
  values: LAYER_TARGETS,
  default: 'current',
  summary: "The item's layer, the one below it, the one above it, or each top-level layer",
} as const;

/** Empty when there is no such layer, and the procedure then does nothing. */
export function targetLayers(document: Document, target: LayerTarget): Layer[] {
  if (target === 'all') return [...document.layers];
  if (target === 'current') return [document.current];
  const siblings = siblingsOf(document, document.current);
  const neighbour = siblings[siblings.indexOf(document.current) + (target === 'background' ? 1 : -1)];
  return neighbour ? [neighbour] : [];
}

/** For a procedure that works on the image or on layers. */
export const TARGET_OPTIONS = {
  target: {
    type: 'choice',
    values: ['image', ...LAYER_TARGETS, 'at-position'],
    default: 'image',
    summary:
      "The whole image, the item's layer, the one below or above it, each top-level layer, or that at layerPosition",
  },
  layerPosition: { type: 'integer', min: 1, default: 1, summary: 'For the target at-position: 1 is the topmost layer' },
} as const;

/** The layers that `TARGET_OPTIONS` choose; none for the image. */
export function chosenLayers(
  document: Document,
  { target, layerPosition }: ParsedOptions<typeof TARGET_OPTIONS>,
): Layer[] {
  if (target === 'image') return [];
  return target === 'at-position'
    ? document.layers.slice(layerPosition - 1, layerPosition)
    : targetLayers(document, target);
}
