import type { Rect } from '../engine/header.js';
import type { Blend } from '../engine/layer.js';
import type { Color } from '../options/color.js';
import { boundsOf, type Document, type Layer } from './document.js';
import { effectOf, type Placed } from './filters.js';
import { crop, extend, operation, type Pixels, solid } from './graph.js';

export const TRANSPARENT: Color = [0, 0, 0, 0];

/** One entry of a `composite` operation's `layers`, which are bottom first. Offsets are on the result. */
interface CompositeLayer {
  /** Hidden layers are listed, without pixels, because layers clipped to them are hidden too. */
  readonly visible: boolean;
  readonly x: number;
  readonly y: number;
  readonly opacity: number;
  readonly blend: Blend;
  /** An index into the operation's inputs. */
  readonly input?: number;
  readonly children?: readonly CompositeLayer[];
  readonly mask?: { readonly input: number; readonly x: number; readonly y: number; readonly outside: number };
}

export function intersectionOf(a: Rect, b: Rect): Rect | undefined {
  const [x, y] = [Math.max(a.x, b.x), Math.max(a.y, b.y)];
  const [width, height] = [Math.min(a.x + a.width, b.x + b.width) - x, Math.min(a.y + a.height, b.y + b.height) - y];
  return width > 0 && height > 0 ? { x, y, width, height } : undefined;
}

/** What `area` shows of pixels that sit at `x`, `y`; `fill` is where they do not reach. */
export function windowOn(pixels: Pixels, x: number, y: number, area: Rect, fill: Color = TRANSPARENT): Pixels {
  const shown = intersectionOf({ x, y, width: pixels.width, height: pixels.height }, area);
  if (!shown) return solid(area, fill);
  return extend(
    crop(pixels, { ...shown, x: shown.x - x, y: shown.y - y }),
    area,
    shown.x - area.x,
    shown.y - area.y,
    fill,
  );
}

/** Whether the layer, with nothing beneath it, looks just like its pixels. */
function showsAsItIs({ opacity, mask, blend }: Layer): boolean {
  if (opacity < 1 || mask) return false;
  if (blend.program === 'gimp') return blend.mode !== 'dissolve';
  return blend.mode === 'normal' && Object.keys(blend).every((key) => ['mode', 'program', 'clipped'].includes(key));
}

/** The layer with its visible filters baked in, which merges a group. Those that cannot be rendered are dropped. */
export function withFilters(layer: Layer): Layer {
  const filters = layer.filters?.filter((filter) => filter.visible && effectOf(filter));
  if (!filters?.length) return layer;
  const { x, y, ...size } = boundsOf(layer);
  const pixels = layer.children && size.width > 0 ? renderLayers(layer.children, { x, y, ...size }) : layer.pixels;
  if (!pixels) return layer;
  let placed: Placed = { pixels, x, y };
  for (const filter of filters) {
    const selection = filter.selection && { ...filter.selection, x: x + filter.selection.x, y: y + filter.selection.y };
    placed = effectOf(filter)?.(placed, selection) ?? placed;
  }
  const blend = layer.blend.mode === 'pass-through' ? { ...layer.blend, mode: 'normal' } : layer.blend;
  return { ...layer, ...placed, blend, children: undefined, filters: undefined };
}

/** `area` of these layers (top first) as one picture, in the colour space of `reference`. */
export function renderLayers(layers: readonly Layer[], area: Rect, reference?: Layer): Pixels {
  const only = layers.length === 1 && layers[0]?.visible ? withFilters(layers[0]) : undefined;
  if (only?.pixels && showsAsItIs(only)) return windowOn(only.pixels, only.x, only.y, area);

  const inputs: Pixels[] = [];
  let colorInput: number | undefined;
  const describe = (layer: Layer): CompositeLayer => {
    const { visible, opacity, blend, pixels, children, mask, x, y } = layer.visible ? withFilters(layer) : layer;
    const placed = { visible, opacity, blend, x: x - area.x, y: y - area.y };
    if (!visible) return placed;
    if (layer === reference) colorInput = undefined;
    if (pixels) colorInput ??= inputs.length;
    return {
      ...placed,
      ...(pixels && { input: inputs.push(pixels) - 1 }),
      ...(children && { children: children.toReversed().map(describe) }),
      ...(mask && {
        mask: { input: inputs.push(mask.pixels) - 1, x: mask.x - area.x, y: mask.y - area.y, outside: mask.outside },
      }),
    };
  };
  const described = layers.toReversed().map(describe);
  if (inputs.length === 0) return solid(area, TRANSPARENT);
  return operation('composite', area, inputs, { layers: described, colorInput: colorInput ?? 0 });
}

/** The whole canvas as one picture. */
export function render({ layers, width, height, current }: Document): Pixels {
  return renderLayers(layers, { x: 0, y: 0, width, height }, current);
}
