import { type Document, type Layer, siblingsOf } from '../document/document.js';

export const LAYER_TARGETS = ['current', 'background', 'foreground', 'all'] as const;
export type LayerTarget = (typeof LAYER_TARGETS)[number];

export const LAYER_TARGET = {
  type: 'choice',
  values: LAYER_TARGETS,
  default: 'current',
  summary: "The item's layer, the one below it, the one above it, or each top-level layer",
} as const;

export const IMAGE_OR_LAYER_TARGET = {
  type: 'choice',
  values: ['image', ...LAYER_TARGETS],
  default: 'image',
  summary: "The whole image, the item's layer, the one below it, the one above it, or each top-level layer",
} as const;

/** Empty when there is no such layer, and the procedure then does nothing. */
export function targetLayers(document: Document, target: LayerTarget): Layer[] {
  if (target === 'all') return [...document.layers];
  if (target === 'current') return [document.current];
  const siblings = siblingsOf(document, document.current);
  const neighbour = siblings[siblings.indexOf(document.current) + (target === 'background' ? 1 : -1)];
  return neighbour ? [neighbour] : [];
}
