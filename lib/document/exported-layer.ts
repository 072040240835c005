import type { Header } from '../engine/header.js';
import type { SourceSpec } from '../engine/job.js';
import type { StoredLayer } from '../engine/layer.js';
import type { Document } from './document.js';
import { unclipped } from './merge.js';
import { layerFrom } from './open.js';
import { clippedTo, fitCanvasToLayer, withOnly } from './single-layer.js';

/** A layer of a file, and the list that holds it. */
interface Subject {
  readonly source: SourceSpec;
  readonly header: Header;
  readonly layer: StoredLayer;
  readonly siblings: readonly StoredLayer[];
}

const isAdjustment = ({ kind, visible }: StoredLayer): boolean => visible && kind === 'adjustment';

/** One layer and the adjustments that are clipped to it. Other clipped layers are items of their own. */
export function openLayer({ source, header, layer, siblings }: Subject): Document {
  const current = { ...layerFrom(source, layer), visible: true, blend: unclipped(layer.blend) };
  const adjustments = clippedTo(layer, siblings).filter(isAdjustment);
  const layers = [...adjustments.map((each) => layerFrom(source, each)), current];
  return {
    width: header.width,
    height: header.height,
    source,
    header,
    layers,
    current,
    isUnmerged: true,
    delay: layer.page?.delay,
  };
}

/** Makes one plain layer of what `openLayer` gave. Layers that were inserted meanwhile stay. */
export function mergeExported(document: Document): void {
  const { layers, current, isUnmerged } = document;
  document.isUnmerged = false;
  if (!isUnmerged || !layers.includes(current)) return;
  const adjustments = layers.filter((layer) => layer !== current && layer.adjustment && !layer.isInsertedCopy);
  const merged = { ...withOnly(current, document, adjustments).current, visible: current.visible };
  document.layers = layers.flatMap((layer) => (layer === current ? merged : adjustments.includes(layer) ? [] : layer));
  document.current = merged;
  if (document.fitsLayer) fitCanvasToLayer(document);
}

/** Those of these layers that adjust all that is beneath them, also from inside groups that pass through. */
function adjustmentsAmong(layers: readonly StoredLayer[]): StoredLayer[] {
  return layers.flatMap((layer) => {
    if (!layer.visible || layer.blend.clipped) return [];
    const children = layer.blend.mode === 'pass-through' ? adjustmentsAmong(layer.children) : [];
    return children.length > 0 ? [{ ...layer, style: undefined, children }] : isAdjustment(layer) ? [layer] : [];
  });
}

/** The adjustments that reach a layer from above it and above its groups, top first. Nothing if it is not among these. */
function adjustmentsOver(layer: StoredLayer, layers: readonly StoredLayer[]): StoredLayer[] | undefined {
  for (const [index, each] of layers.entries()) {
    const inner = each === layer ? [] : adjustmentsOver(layer, each.children);
    if (!inner) continue;
    const ofGroup = each === layer ? [] : clippedTo(each, layers).filter(isAdjustment);
    return [
      ...adjustmentsAmong(layers.slice(0, index)),
      ...ofGroup.map((one) => ({ ...one, blend: unclipped(one.blend) })),
      ...inner,
    ];
  }
  return undefined;
}

/**
 * One layer with all that is clipped to it, under the document's adjustments. Nothing is merged yet, so that a scale can
 * draw shapes and effects anew.
 */
export function openAsset({ source, header, layer, siblings }: Subject): Document {
  const current = { ...layerFrom(source, layer), visible: true, blend: unclipped(layer.blend) };
  const above = [...(adjustmentsOver(layer, header.layers ?? []) ?? []), ...clippedTo(layer, siblings)];
  const layers = [...above.map((each) => layerFrom(source, each)), current];
  return { width: header.width, height: header.height, source, header, layers, current };
}
