import type { Rect } from '../engine/header.js';
import type { StoredLayer } from '../engine/layer.js';
import { canvasOf, scaleLayers } from './canvas.js';
import { boundsOf, copyLayer, type Document, type Layer, reframe, storedAreaOf } from './document.js';
import { mergedGroup, unclipped, withEffectsBaked } from './merge.js';
import { layerFrom } from './open.js';

// The working image of an exported layer: the document's canvas, with that layer alone on it.

/** A visible copy of one layer with its effects, or of a group as one layer, on a canvas like the document's. */
export function withOnly(
  layer: Layer,
  document: Omit<Document, 'layers' | 'current'>,
  clipped: readonly Layer[] = [],
): Document {
  const merged = mergedGroup(withEffectsBaked(copyLayer(layer), clipped));
  const current = { ...merged, visible: true, blend: unclipped(merged.blend) };
  return { ...document, layers: [current], current, delay: layer.stored?.page?.delay };
}

const clipping = new WeakMap<object, boolean>();

/** Remembered, since each of thousands of siblings may ask. */
function hasClipping(siblings: readonly Pick<Layer, 'blend'>[]): boolean {
  if (!clipping.has(siblings))
    clipping.set(
      siblings,
      siblings.some(({ blend }) => blend.clipped),
    );
  return clipping.get(siblings) === true;
}

/** The layers (top first) that are clipped to one of these siblings. */
export function clippedTo<Node extends Pick<Layer, 'blend'>>(base: Node, siblings: readonly Node[]): Node[] {
  const own = base.blend.clipped || !hasClipping(siblings) ? 0 : Math.max(0, siblings.indexOf(base));
  let top = own;
  while (siblings[top - 1]?.blend.clipped) top--;
  return siblings.slice(top, own);
}

/** A layer of the file, where it would lie had it been on this canvas all along. */
export function broughtIn(stored: StoredLayer, document: Document): Layer {
  const layer = layerFrom(document.source, stored);
  const { width, height } = document.header;
  scaleLayers([layer], { x: 0, y: 0, width, height }, storedAreaOf(document), 'lanczos3');
  return layer;
}

const sameRect = (a: Rect, b: Rect): boolean =>
  a.x === b.x && a.y === b.y && a.width === b.width && a.height === b.height;

/** Cuts the canvas to the current layer. No picture is smaller than one pixel. */
export function fitCanvasToLayer(document: Document): void {
  const { x, y, width, height } = boundsOf(document.current);
  reframe(document, { x, y, width: Math.max(1, width), height: Math.max(1, height) });
  document.fitsLayer = true;
}

/**
 * Runs `change`. A canvas that fits its layer then follows that layer where it is moved, scaled or cut, unless the
 * change gave the canvas a size of its own or merged the layer with others.
 */
export async function keepingCanvasOnLayer(document: Document, change: () => void | Promise<void>): Promise<void> {
  const { current, width, height, storedArea } = document;
  await change();
  if (!document.fitsLayer || sameRect(boundsOf(document.current), canvasOf(document))) return;
  const keptCanvas = width === document.width && height === document.height && storedArea === document.storedArea;
  if (keptCanvas && document.current === current) fitCanvasToLayer(document);
  else document.fitsLayer = false;
}

/** What "the image" means to a layer that is placed in it: the file's canvas, even while ours is cut to one layer. */
export function imageAreaOf(document: Document): Rect {
  return document.fitsLayer ? storedAreaOf(document) : canvasOf(document);
}
