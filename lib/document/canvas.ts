import type { Rect, Size } from '../engine/header.js';
import type { Color } from '../options/color.js';
import { roundHalfEven } from '../options/length.js';
import {
  allLayers,
  boundsOf,
  type Document,
  intersectionOf,
  type Layer,
  newLayer,
  reframe,
  storedAreaOf,
} from './document.js';
import { crop, extend, kernelOf, loadLayer, type Pixels, type Resampling, resize, sameSize, solid } from './graph.js';
import { TRANSPARENT, withFilters } from './render.js';

// Changes of geometry that several procedures are made of.

/** Keeps a rounding error from adding a row of pixels. */
const SLACK = 1e-6;

/** A layer's own pixels, or its mask's. */
interface Surface {
  x: number;
  y: number;
  pixels?: Pixels | undefined;
}

export function canvasOf({ width, height }: Document): Rect {
  return { x: 0, y: 0, width, height };
}

function surfacesOf(layers: readonly Layer[]): Surface[] {
  return allLayers(layers).flatMap((layer) => (layer.mask ? [layer, layer.mask] : [layer]));
}

/** A file's live filters are part of its picture, so they go into the pixels before anything else changes those. */
export function bakeFileFilters(layers: readonly Layer[]): void {
  for (const layer of layers) {
    if (layer.children) bakeFileFilters(layer.children);
    const stored = { ...layer, filters: layer.filters?.filter((filter) => !filter.effect) };
    const baked = withFilters(stored);
    if (baked !== stored) Object.assign(layer, baked, { filters: layer.filters?.filter((filter) => filter.effect) });
  }
}

/** A shape or smart object that is enlarged is drawn from its source, as long as its pixels are still the file's. */
function redrawn({ op, source, args, width, height }: Pixels, size: Size): Pixels | undefined {
  if (op !== 'load-layer' || !source || (size.width <= width && size.height <= height)) return undefined;
  return loadLayer(source, size, { ...(args.ref as object), ...size });
}

/** Draws a shape that is still the file's at the very place that a scale gives it, which may be between pixels. */
function redrawShape(layer: Layer, exact: Rect): boolean {
  const { op, source, args } = layer.pixels as Pixels;
  if (op !== 'load-layer' || !source || (args.ref as Partial<Size>).width !== undefined) return false;
  const [x, y] = [Math.floor(exact.x + SLACK), Math.floor(exact.y + SLACK)];
  const side = (length: number): number => Math.max(1, Math.ceil(length - SLACK));
  const size = { width: side(exact.x + exact.width - x), height: side(exact.y + exact.height - y) };
  const part = {
    x: (x - exact.x) / exact.width,
    y: (y - exact.y) / exact.height,
    width: size.width / exact.width,
    height: size.height / exact.height,
  };
  Object.assign(layer, { x, y, pixels: loadLayer(source, size, { ...(args.ref as object), ...size, part }) });
  return true;
}

/** A stroke or a spread goes round any alpha at all, so it would go round the ringing of a sharper kernel too. */
function followsFaintestEdge({ style }: Layer): boolean {
  return style?.effects.some(({ type, spread, precise }) => type === 'stroke' || spread || precise) ?? false;
}

/** Scales layers, their effects and their offsets so that what was at `from` on the canvas comes to be at `to`. */
export function scaleLayers(layers: readonly Layer[], from: Rect, to: Rect, how: Resampling): void {
  if (!sameSize(from, to)) bakeFileFilters(layers);
  const mapX = (x: number): number => to.x + roundHalfEven(((x - from.x) * to.width) / from.width);
  const mapY = (y: number): number => to.y + roundHalfEven(((y - from.y) * to.height) / from.height);
  const [across, down] = [to.width / from.width, to.height / from.height];
  const scale = Math.sqrt(across * down);
  const [drawn, done] = [new Set<Surface>(), new Set<Surface>()];
  for (const layer of allLayers(layers)) {
    const { style, stored, mask } = layer;
    if (style && scale !== 1) layer.style = { ...style, scale: style.scale * scale };
    if (kernelOf(how) === 'nearest' || stored?.blend.program !== 'photoshop') continue;
    if (stored.kind === 'fill' || stored.kind === 'placed') drawn.add(layer);
    if (stored.kind !== 'fill') continue;
    if (mask) drawn.add(mask);
    const { x, y, width, height } = boundsOf(layer);
    const exact = {
      x: to.x + (x - from.x) * across,
      y: to.y + (y - from.y) * down,
      width: width * across,
      height: height * down,
    };
    if (layer.pixels && (scale > 1 || (scale < 1 && layer.staysVector)) && redrawShape(layer, exact)) done.add(layer);
  }
  const outlined = new Set(surfacesOf(allLayers(layers).filter(followsFaintestEdge)));
  for (const surface of surfacesOf(layers)) {
    if (done.has(surface)) continue;
    const { x, y, pixels } = surface;
    [surface.x, surface.y] = [mapX(x), mapY(y)];
    if (!pixels) continue;
    // Edges are rounded rather than sizes, so that layers which touched still touch.
    const width = Math.max(1, mapX(x + pixels.width) - surface.x);
    const height = Math.max(1, mapY(y + pixels.height) - surface.y);
    surface.pixels =
      (drawn.has(surface) && redrawn(pixels, { width, height })) ||
      resize(pixels, { width, height }, outlined.has(surface) && kernelOf(how) !== 'nearest' ? 'linear' : how);
  }
}

export function scaleDocument(document: Document, { width, height }: Size, how: Resampling): void {
  scaleLayers(document.layers, canvasOf(document), { x: 0, y: 0, width, height }, how);
  const stored = storedAreaOf(document);
  const across = (length: number): number => roundHalfEven((length * width) / document.width);
  const down = (length: number): number => roundHalfEven((length * height) / document.height);
  document.storedArea = {
    x: across(stored.x),
    y: down(stored.y),
    width: across(stored.width),
    height: down(stored.height),
  };
  Object.assign(document, { width, height });
}

/** Cuts away what lies outside `area`. */
export function cropLayers(layers: readonly Layer[], area: Rect): void {
  bakeFileFilters(layers);
  for (const layer of allLayers(layers)) {
    const kept = layer.pixels && intersectionOf(boundsOf(layer), area);
    layer.pixels = kept && layer.pixels && crop(layer.pixels, { ...kept, x: kept.x - layer.x, y: kept.y - layer.y });
    if (kept) [layer.x, layer.y] = [kept.x, kept.y];
  }
}

export function cropDocument(document: Document, area: Rect): void {
  cropLayers(document.layers, area);
  reframe(document, area);
}

/** Grows a layer's pixels to `area`, which holds them all. */
export function extendLayer(layer: Layer, area: Rect, fill: Color): void {
  if (!layer.pixels) return;
  layer.pixels = extend(layer.pixels, area, layer.x - area.x, layer.y - area.y, fill);
  [layer.x, layer.y] = [area.x, area.y];
}

/** Grows the canvas to `area`, which holds all of it. `fill` covers the added part only. */
export function extendDocument(document: Document, area: Rect, fill: Color): void {
  const canvas = canvasOf(document);
  if (sameSize(canvas, area)) return;
  cropLayers(document.layers, canvas);
  const bottom = document.layers.at(-1);
  const takesFill =
    bottom?.visible &&
    bottom.pixels &&
    sameSize(bottom.pixels, canvas) &&
    bottom.opacity === 1 &&
    !bottom.mask &&
    !bottom.style;
  if (takesFill) {
    extendLayer(bottom, area, fill);
  } else if (fill[3] > 0) {
    const border = newLayer('Fill', solid(canvas, TRANSPARENT));
    extendLayer(border, area, fill);
    document.layers.push(border);
  }
  reframe(document, area);
}
