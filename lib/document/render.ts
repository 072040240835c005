import type { Rect } from '../engine/header.js';
import type { Arguments } from '../engine/job.js';
import type { AdjustmentSettings, Blend } from '../engine/layer.js';
import type { Color } from '../options/color.js';
import {
  areaOfMask,
  boundsOf,
  type Document,
  intersectionOf,
  type Layer,
  NORMAL,
  newLayer,
  type Style,
} from './document.js';
import { coatsOf, extentInside, outlineOf, type Shape } from './effects.js';
import { effectOf, type Placed } from './filters.js';
import { crop, extend, operation, type Pixels, reuse, solid } from './graph.js';

export const TRANSPARENT: Color = [0, 0, 0, 0];

/** An index into a `composite` operation's inputs, at a place on its result. */
interface Use {
  readonly input: number;
  readonly x: number;
  readonly y: number;
}

/** One entry of a `composite` operation's `layers`, which are bottom first. */
interface CompositeLayer extends Partial<Use> {
  /** Hidden layers are listed, without pixels, because layers clipped to them are hidden too. */
  readonly visible: boolean;
  readonly opacity: number;
  readonly blend: Blend;
  readonly children?: readonly CompositeLayer[];
  readonly mask?: Use & { readonly outside: number };
  readonly background?: readonly number[];
  readonly gamma?: number;
  /** In place of an input. `table` is the input that it looks colours up in. */
  readonly adjustment?: AdjustmentSettings;
  readonly table?: number;
  /** `Style` in native/ops/composite/stack.h. */
  readonly style?: Arguments;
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
function showsAsItIs({ opacity, mask, blend, style, adjustment }: Layer): boolean {
  if (opacity < 1 || mask || style || adjustment) return false;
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

/** A group with effects as pixels, which is what its effects follow. */
function withContentRendered(layer: Layer): Layer {
  const area = layer.children && layer.style && (layer.artboard ? boundsOf(layer) : extentInside(layer));
  if (!area) return layer;
  const content = { ...layer, opacity: 1, blend: NORMAL, style: undefined, mask: layer.artboard && layer.mask };
  const blend = layer.blend.mode === 'pass-through' ? { ...layer.blend, mode: 'normal' } : layer.blend;
  const pixels = renderLayers([content], area);
  return { ...layer, pixels, x: area.x, y: area.y, blend, children: undefined, artboard: undefined };
}

function shapeOf({ mask }: Layer, style: Style, own: Placed): Shape {
  if (style.followsOutline) return outlineOf(style, own);
  const pixels = style.ignoresTransparency ? solid(own.pixels, [0, 0, 0, 255]) : own.pixels;
  if (!mask || style.maskHides) return { ...own, pixels, isMask: false };
  const masked = { ...newLayer('', pixels, own.x, own.y), mask };
  const area = (mask.outside === 0 && intersectionOf(boundsOf(masked), areaOfMask(mask))) || boundsOf(masked);
  return { pixels: renderLayers([masked], area), x: area.x, y: area.y, isMask: false };
}

/** The arguments and inputs of one `composite` operation. */
class Stack {
  readonly inputs: Pixels[] = [];
  /** The input whose colour space the result has. Absent while there is no picture. */
  colorInput: number | undefined;

  constructor(
    private readonly area: Rect,
    private readonly reference: Layer | undefined,
  ) {}

  describe(given: Layer): CompositeLayer {
    const layer = given.visible ? withContentRendered(withFilters(given)) : given;
    const { visible, opacity, blend, pixels, children, mask, x, y, style, adjustment, artboard, gamma } = layer;
    const placed = { visible, opacity, blend, x: x - this.area.x, y: y - this.area.y };
    if (!visible) return placed;
    const use = (part: Placed): Use => this.#use(part, given.isShared);
    if (adjustment) {
      const table = adjustment.table && { table: use({ pixels: adjustment.table, x, y }).input };
      return {
        ...placed,
        adjustment: adjustment.settings,
        ...table,
        ...(mask && { mask: { ...use(mask), outside: mask.outside } }),
      };
    }
    if (pixels && (given === this.reference || this.colorInput === undefined)) this.colorInput = this.inputs.length;
    return {
      ...placed,
      ...(pixels && use({ pixels, x, y })),
      ...(children && { children: children.toReversed().map((child) => this.describe(child)) }),
      ...(mask && { mask: { ...use(mask), outside: mask.outside } }),
      ...(artboard?.background && { background: artboard.background }),
      ...(gamma && { gamma }),
      ...(pixels && style && { style: this.#describeStyle(given, style, { pixels, x, y }) }),
    };
  }

  #use({ pixels, x, y }: Placed, isShared = false): Use {
    return { input: this.inputs.push(isShared ? reuse(pixels) : pixels) - 1, x: x - this.area.x, y: y - this.area.y };
  }

  #describeStyle(layer: Layer, style: Style, own: Placed): Arguments {
    const { sharedShape } = layer;
    const hasSharedShape = sharedShape?.of === own.pixels;
    const shape = shapeOf(layer, style, hasSharedShape ? { ...own, pixels: sharedShape.pixels } : own);
    const isShared = layer.isShared || hasSharedShape;
    const coats = coatsOf(style, shape, boundsOf(layer), this.area).map(({ coverage, paint, table, ...coat }) => ({
      ...coat,
      coverage: coverage && this.#use(coverage, isShared),
      paint: paint && this.#use(paint, isShared),
      table: table && this.inputs.push(table) - 1,
    }));
    const { interiorAsGroup, maskHides, ignoresTransparency } = style;
    return {
      coats,
      interiorAsGroup,
      maskHides,
      ignoresTransparency,
      outline: shape.isMask ? this.#use(shape, isShared) : undefined,
    };
  }
}

/** `area` of these layers (top first) as one picture, in the colour space of `reference`. */
export function renderLayers(layers: readonly Layer[], area: Rect, reference?: Layer): Pixels {
  const only = layers.length === 1 && layers[0]?.visible ? withFilters(layers[0]) : undefined;
  if (only?.pixels && showsAsItIs(only)) return windowOn(only.pixels, only.x, only.y, area);

  const stack = new Stack(area, reference);
  const described = layers.toReversed().map((layer) => stack.describe(layer));
  const { inputs, colorInput } = stack;
  if (inputs.length === 0) return solid(area, TRANSPARENT);
  // Without a picture there may still be an artboard's background.
  if (colorInput === undefined) inputs.push(solid({ width: 1, height: 1 }, TRANSPARENT));
  return operation('composite', area, inputs, { layers: described, colorInput: colorInput ?? inputs.length - 1 });
}

/** The whole canvas as one picture. */
export function render({ layers, width, height, current }: Document): Pixels {
  return renderLayers(layers, { x: 0, y: 0, width, height }, current);
}
