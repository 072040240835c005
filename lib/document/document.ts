import type { Header, Rect } from '../engine/header.js';
import type { Density, SourceSpec } from '../engine/job.js';
import type { AdjustmentSettings, Blend, ColorTag, StoredLayer } from '../engine/layer.js';
import type { MetadataEdit } from '../engine/metadata.js';
import type { StoredStyle } from '../engine/style.js';
import type { LayerFilter } from './filters.js';
import type { Pixels } from './graph.js';

export interface Mask {
  /** One grey channel. */
  pixels: Pixels;
  x: number;
  y: number;
  /** What the mask is beyond its pixels, from 0 to 1. */
  outside: number;
}

/** Layer effects. Their paints, and the layer's outline, come from `source`. */
export interface Style extends StoredStyle {
  readonly source: SourceSpec;
  readonly ref: unknown;
}

export interface Adjustment {
  readonly settings: AdjustmentSettings;
  readonly table?: Pixels | undefined;
}

/** A layer, or with `children` a group. Offsets are on the canvas, inside groups too. */
export interface Layer {
  name: string;
  x: number;
  y: number;
  visible: boolean;
  opacity: number;
  blend: Blend;
  /** Absent for a group, and for a layer that covers no pixel. */
  pixels?: Pixels | undefined;
  /** Top first. */
  children?: Layer[] | undefined;
  mask?: Mask | undefined;
  tag?: ColorTag | undefined;
  /** Filters that are not baked into `pixels` yet, first applied first. */
  filters?: readonly LayerFilter[] | undefined;
  /** Effects that are not baked into `pixels`. */
  style?: Style | undefined;
  /** In place of pixels: a change to all that is beneath it. */
  adjustment?: Adjustment | undefined;
  /** On a group, whose mask is then its frame. The background is red, green and blue from 0 to 1. */
  artboard?: { readonly background: readonly number[] | undefined } | undefined;
  /** What the soft edges of text are mixed with. */
  gamma?: number | undefined;
  /** Once its content is replaced: where its pixels would lie on the file's canvas. */
  replaced?: Rect;
  /** A shape that is drawn anew when it is made smaller, too. */
  staysVector?: boolean;
  /** In a template: it is not the same in every picture that is made of it. */
  varies?: boolean;
  /** Pixels that differ from job to job, and others of the same alpha that do not: its effects are then made once. */
  sharedShape?: { readonly of: Pixels; readonly pixels: Pixels } | undefined;
  /** Its pixels and effects are the same in many jobs, so the engine keeps them. */
  isShared?: boolean;
  /** Warnings about what is missing from `pixels`, because it was merged in and cannot be rendered. */
  unrendered?: readonly string[] | undefined;
  /** The layer as its file has it. */
  stored?: StoredLayer | undefined;
  /** Laid beside another layer by an insert, which must not find it again. */
  isInsertedCopy?: boolean;
}

/** What procedures work on: layers with their geometry. It holds no pixels, only how to make them. */
export interface Document {
  width: number;
  height: number;
  /** Top first. */
  layers: Layer[];
  /** The layer that the item is about, and that procedures mean unless told otherwise. */
  current: Layer;
  /** Set by a procedure; otherwise the file's own is kept. */
  density?: Density | undefined;
  metadataEdits?: readonly MetadataEdit[];
  /** Set by whatever shifts, turns or mirrors the whole canvas, after which the file's guides and paths are wrong. */
  canvasMoved?: boolean;
  /** Where the file's own canvas lies on this one, once that is cut, extended or scaled. */
  storedArea?: Rect;
  /** The exported layer or group is not yet merged with its effects, since a step is about to change what is in it. */
  isUnmerged?: boolean;
  /** The canvas is cut to the current layer, and stays with it. */
  fitsLayer?: boolean;
  /** Milliseconds, when this is one frame of an animation. */
  delay?: number | undefined;
  readonly source: SourceSpec;
  readonly header: Header;
}

export const NORMAL: Blend = { mode: 'normal' };

export function newLayer(name: string, pixels: Pixels, x = 0, y = 0): Layer {
  return { name, x, y, visible: true, opacity: 1, blend: NORMAL, pixels };
}

/** Every layer and group, each group before its children. */
export function allLayers(layers: readonly Layer[]): Layer[] {
  const all: Layer[] = [];
  const add = (layer: Layer): void => {
    all.push(layer);
    layer.children?.forEach(add);
  };
  layers.forEach(add);
  return all;
}

/** Where each layer was last seen; null is the top level. It spares a search of the whole tree for each layer. */
const lastGroups = new WeakMap<Layer, Layer | null>();

function noteGroups(layers: readonly Layer[], group: Layer | null): void {
  for (const layer of layers) {
    lastGroups.set(layer, group);
    if (layer.children) noteGroups(layer.children, layer);
  }
}

/** Outermost first; nothing unless the layer is where it was last seen, or at the top level. */
function lastPlaceOf(document: Document, layer: Layer): Layer[] | undefined {
  const group = lastGroups.get(layer);
  if (!group?.children?.includes(layer)) return document.layers.includes(layer) ? [] : undefined;
  return lastPlaceOf(document, group)?.concat(group);
}

/** Outermost first. */
export function groupsAround(document: Document, layer: Layer): Layer[] {
  const known = lastPlaceOf(document, layer);
  if (known) return known;
  noteGroups(document.layers, null);
  return lastPlaceOf(document, layer) ?? [];
}

/** The list that holds `layer`: the document's own, or a group's children. */
export function siblingsOf(document: Document, layer: Layer): Layer[] {
  return groupsAround(document, layer).at(-1)?.children ?? document.layers;
}

/** Gives a quick test of whether one of the document's present layers is still in it, in its group or at the top. */
export function watchLayers(document: Document): (layer: Layer) => boolean {
  noteGroups(document.layers, null);
  return (layer) => lastPlaceOf(document, layer) !== undefined;
}

export function storedAreaOf({ storedArea, width, height }: Document): Rect {
  return storedArea ?? { x: 0, y: 0, width, height };
}

export function unionOf(boxes: readonly Rect[]): Rect | undefined {
  const [first, ...rest] = boxes.filter((box) => box.width > 0 && box.height > 0);
  return (
    first &&
    rest.reduce((a, b) => {
      const [x, y] = [Math.min(a.x, b.x), Math.min(a.y, b.y)];
      const [right, bottom] = [Math.max(a.x + a.width, b.x + b.width), Math.max(a.y + a.height, b.y + b.height)];
      return { x, y, width: right - x, height: bottom - y };
    }, first)
  );
}

export function intersectionOf(a: Rect, b: Rect): Rect | undefined {
  const [x, y] = [Math.max(a.x, b.x), Math.max(a.y, b.y)];
  const [width, height] = [Math.min(a.x + a.width, b.x + b.width) - x, Math.min(a.y + a.height, b.y + b.height) - y];
  return width > 0 && height > 0 ? { x, y, width, height } : undefined;
}

export function areaOfMask({ x, y, pixels: { width, height } }: Mask): Rect {
  return { x, y, width, height };
}

/** Without its effects. */
export function boundsOf({ x, y, pixels, children, artboard, mask }: Layer): Rect {
  if (artboard && mask) return areaOfMask(mask);
  return unionOf(children?.map(boundsOf) ?? []) ?? { x, y, width: pixels?.width ?? 0, height: pixels?.height ?? 0 };
}

/** Moves a layer with its mask, or a group with all that is in it. */
export function moveLayer(layer: Layer, dx: number, dy: number): void {
  for (const part of allLayers([layer]).flatMap((each) => (each.mask ? [each, each.mask] : [each]))) {
    part.x += dx;
    part.y += dy;
  }
}

/** Makes `area` of the canvas the whole canvas. Layers keep their pixels. */
export function reframe(document: Document, area: Rect): void {
  for (const layer of document.layers) moveLayer(layer, -area.x, -area.y);
  if (area.x !== 0 || area.y !== 0) document.canvasMoved = true;
  const stored = storedAreaOf(document);
  document.storedArea = { ...stored, x: stored.x - area.x, y: stored.y - area.y };
  document.width = area.width;
  document.height = area.height;
}

export function copyLayer(layer: Layer): Layer {
  return { ...layer, mask: layer.mask && { ...layer.mask }, children: layer.children?.map(copyLayer) };
}

export function copyDocument(document: Document): Document {
  const layers = document.layers.map(copyLayer);
  const current = allLayers(layers)[allLayers(document.layers).indexOf(document.current)];
  return { ...document, layers, current: current ?? copyLayer(document.current) };
}
