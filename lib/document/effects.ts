import type { Rect } from '../engine/header.js';
import type { Ink, LayerEffect } from '../engine/style.js';
import { areaOfMask, boundsOf, intersectionOf, type Layer, type Style, unionOf } from './document.js';
import type { Placed } from './filters.js';
import { loadLayer, operation, type Pixels } from './graph.js';

// Layer effects as what the compositor paints: coats of ink, each with a picture of where it shows.

/** `Effect` in native/ops/composite/stack.h. */
export interface Coat {
  readonly stage: 'beneath' | 'interior' | 'above';
  readonly side: 'outside' | 'inside' | 'both';
  readonly replaces: boolean;
  readonly mode: string;
  readonly opacity: number;
  /** Absent for an overlay, which is everywhere. */
  readonly coverage?: Placed;
  readonly band: number;
  /** Either a picture, or one colour or a ramp. */
  readonly paint?: Placed;
  readonly table?: Pixels;
}

/** What effects follow: a picture's alpha, or a mask. */
export interface Shape extends Placed {
  readonly isMask: boolean;
}

const RAMP = { width: 256, height: 1 };
const COLOR = { width: 1, height: 1 };

function sideOf({ type, position, showsThrough }: LayerEffect): Coat['side'] {
  if (position) return position === 'center' ? 'both' : position;
  return showsThrough ? 'both' : type === 'drop-shadow' || type === 'outer-glow' ? 'outside' : 'inside';
}

function stageOf({ type }: LayerEffect): Coat['stage'] {
  if (type === 'drop-shadow' || type === 'outer-glow') return 'beneath';
  return type === 'inner-shadow' || type === 'stroke' || type === 'bevel' ? 'above' : 'interior';
}

function grown({ x, y, width, height }: Rect, by: number): Rect {
  return { x: x - by, y: y - by, width: width + 2 * by, height: height + 2 * by };
}

/** All that an effect may cover, of a shape within `bounds`. */
function reachOf(effect: LayerEffect, bounds: Rect, scale: number): Rect {
  if (sideOf(effect) === 'inside') return bounds;
  const { size, soften = 0, position, offset = [0, 0] } = effect;
  const area = grown(bounds, Math.ceil(((position === 'center' ? size / 2 : size) + soften) * scale));
  // Halves round away from zero, as in the engine.
  const [dx = 0, dy = 0] = offset.map((length) => Math.sign(length) * Math.round(Math.abs(length * scale)));
  return { ...area, x: area.x + dx, y: area.y + dy };
}

function maskedBounds(layer: Layer, bounds: Rect | undefined): Rect | undefined {
  return bounds && layer.mask?.outside === 0 ? intersectionOf(bounds, areaOfMask(layer.mask)) : bounds;
}

/** What a group's layers cover. In Photoshop's, what is hidden, masked or clipped away does not count. */
export function extentInside({ children = [], blend }: Layer): Rect | undefined {
  if (blend.program !== 'photoshop') return unionOf(children.map(extentOf));
  const shown = children.filter(
    (child, index) => child.visible && (!child.blend.clipped || index === children.length - 1),
  );
  return unionOf(
    shown.flatMap((child) => (child.style ? extentOf(child) : (maskedBounds(child, extentOf(child)) ?? []))),
  );
}

/** A layer's bounds with the reach of its effects, and a group's with those of its layers. */
export function extentOf(layer: Layer): Rect {
  const { children, artboard, style } = layer;
  const own = (children && !artboard && extentInside(layer)) || boundsOf(layer);
  const shape = style && own.width > 0 && (style.maskHides ? own : maskedBounds(layer, own));
  if (!shape) return own;
  return unionOf([own, ...style.effects.map((effect) => reachOf(effect, shape, style.scale))]) ?? own;
}

/** A shape's own outline, over the pixels that it was cut to. */
export function outlineOf({ source, ref }: Style, { pixels, x, y }: Placed): Shape {
  const { width, height, args } = pixels;
  const part = (args.ref as { readonly part?: Rect } | undefined)?.part;
  return {
    pixels: loadLayer(source, pixels, { ...(ref as object), outline: true, width, height, part }),
    x,
    y,
    isMask: true,
  };
}

function paintOf(
  style: Style,
  effect: LayerEffect,
  { paint }: Ink,
  bounds: Rect,
  area: Rect,
): Pick<Coat, 'paint' | 'table'> {
  const { source, scale } = style;
  if (paint.type === 'color') return { table: loadLayer(source, COLOR, { paint, ...COLOR }) };
  if (paint.type === 'gradient' && (effect.type.endsWith('glow') || paint.style === 'shape-burst'))
    return { table: loadLayer(source, RAMP, { paint, ...RAMP }) };
  const shares = paint.followsLayer ? style.box : style.canvas;
  const spanned = {
    x: Math.round(bounds.x + shares.x * bounds.width) - area.x,
    y: Math.round(bounds.y + shares.y * bounds.height) - area.y,
    width: Math.max(1, Math.round(shares.width * bounds.width)),
    height: Math.max(1, Math.round(shares.height * bounds.height)),
  };
  // Around a stroke, the gradient ends a pixel short.
  const box = paint.followsLayer && sideOf(effect) !== 'inside' ? grown(reachOf(effect, spanned, scale), -1) : spanned;
  const [dx, dy] = style.origin;
  const origin = paint.followsLayer ? [bounds.x + dx * scale - area.x, bounds.y + dy * scale - area.y] : [box.x, box.y];
  const { x, y, width, height } = area;
  return { paint: { pixels: loadLayer(source, area, { paint, width, height, box, origin, scale }), x, y } };
}

/** The coats that show within `window`, bottom first. `bounds` are those that the style's shares are of. */
export function coatsOf(style: Style, shape: Shape, bounds: Rect, window: Rect): Coat[] {
  const { scale } = style;
  const { pixels, isMask } = shape;
  const shapeArea = { x: shape.x, y: shape.y, width: pixels.width, height: pixels.height };
  return style.effects.flatMap((effect) => {
    const area = intersectionOf(reachOf(effect, shapeArea, scale), window);
    if (!area) return [];
    const args = { effect, scale, isMask, x: shape.x - area.x, y: shape.y - area.y };
    const coverage = !effect.type.endsWith('overlay') && {
      coverage: { pixels: operation('layer-effect', area, [pixels], args), x: area.x, y: area.y },
    };
    return [effect.ink, effect.shadowInk ?? []].flat().map((ink, band) => ({
      stage: stageOf(effect),
      side: sideOf(effect),
      replaces: effect.type === 'stroke' && !effect.overprint,
      mode: ink.mode,
      opacity: ink.opacity,
      band,
      ...coverage,
      ...paintOf(style, effect, ink, bounds, area),
    }));
  });
}
