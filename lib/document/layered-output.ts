import type { Rect, Size } from '../engine/header.js';
import type { MetadataPolicy } from '../engine/job.js';
import { type Blend, type ColorTag, isGroup, type StoredFilter, type Unrendered } from '../engine/layer.js';
import { boundsOf, type Document, type Layer, type Mask } from './document.js';
import { type Pixels, solid } from './graph.js';
import type { OutputRequest } from './job-builder.js';
import { withClippingApplied, withEffectsBaked } from './merge.js';
import { render, TRANSPARENT, withFilters } from './render.js';
import { unrenderedOf, wordingOf } from './unrendered.js';

// What a format that holds layers is given to write: `SaveRequest::layers` in native/formats/format.h.
//
// The members `ref` and `origin` are there only when the saver has the file that they point into, as
// `SaveRequest::original`. What a saver cannot keep, it notes in `SaveRequest::losses`.

/** Pixels at a place on the canvas. */
export interface OutputPixels extends Rect {
  /**
   * An index for `SaveRequest::layerPixels`; absent for a group and for a layer that covers no pixel. Layers may
   * differ in depth, colour model and profile: page 0, the flat picture, has those of the document. Of a mask, the
   * first band counts.
   */
  readonly pixels?: number;
  /** The stored `ref`, when the pixels are not edited. They may have moved. The saver may copy the stored bytes. */
  readonly ref?: unknown;
}

export interface OutputMask extends OutputPixels {
  /** What the mask is beyond its pixels, from 0 to 1. */
  readonly outside: number;
}

/** A group's rectangle is that of everything in it. */
export interface OutputLayer extends OutputPixels {
  readonly name: string;
  readonly visible: boolean;
  readonly selected: boolean;
  readonly opacity: number;
  /** As its own program has it. Modes that several programs share have one name, that of CSS where CSS has one. */
  readonly blend: Blend;
  readonly tag?: ColorTag | undefined;
  /** The `ref` of the stored layer that this one began as, edited or not: where its other properties are. */
  readonly origin?: unknown;
  /** An enabled mask. A disabled one is in the stored layer only. */
  readonly mask?: OutputMask;
  /** Live filters that are not in the pixels. */
  readonly filters?: readonly StoredFilter[] | undefined;
  /** What the lengths of the stored effects are to be multiplied by; absent when the layer has none, or no longer. */
  readonly styleScale?: number;
  /** What the stored layer has that is not in its pixels, in words. Without `origin`, it is lost. */
  readonly unrendered: readonly string[];
  /** Top first. Only a group has it. */
  readonly children?: readonly OutputLayer[];
}

/** Its size is the canvas's. */
export interface OutputTree extends Size {
  /** Top first. */
  readonly layers: readonly OutputLayer[];
  /** False once the canvas is scaled, cut or turned: stored guides, paths and channels then no longer fit. */
  readonly sameCanvas: boolean;
  /** For metadata that a saver copies from the original, and that `SaveRequest::metadata` does not cover. */
  readonly metadata: MetadataPolicy;
}

export interface LayeredOutputOptions {
  /** The native format that will be written. */
  readonly format: string;
  /** `srgb` changes every layer's pixels, so that none can be copied. */
  readonly profile?: 'keep' | 'srgb' | undefined;
  readonly metadata?: MetadataPolicy | undefined;
}

/** These store no flat picture. Asking for one would make the engine hold each edited layer, for it to share. */
const WITHOUT_FLAT_PICTURE = new Set(['xcf']);
const WITHOUT_CLIPPING = new Set(['xcf']);

export type LayeredOutput = Required<Pick<OutputRequest, 'pages' | 'layerPixels' | 'metadataSource'>> & {
  readonly layers: OutputTree;
};

const isRedrawn = ({ args }: Pixels): boolean => (args.ref as Partial<Size>).width !== undefined;

function onlyInPhotoshop({ style, adjustment, children }: Layer): Unrendered[] {
  return [
    ...(style ? [{ code: children ? 'effects' : 'editable-effects', detail: '' }] : []),
    ...(adjustment ? [{ code: 'adjustment', detail: adjustment.settings.type }] : []),
  ];
}

/** The members of an `OutputRequest` that save a document with its layers. */
export function layeredOutput(
  document: Document,
  { format, profile, metadata = 'all' }: LayeredOutputOptions,
): LayeredOutput {
  const { source, header, width, height } = document;
  const layerPixels: Pixels[] = [];
  const storedLayers = new Set(format === header.format ? withDescendants(header.layers ?? []) : []);

  const describePixels = (pixels: Pixels, x: number, y: number, mayCopy: boolean): OutputPixels => ({
    x,
    y,
    width: pixels.width,
    height: pixels.height,
    pixels: layerPixels.push(pixels) - 1,
    ...(mayCopy &&
      pixels.op === 'load-layer' &&
      pixels.source === source &&
      !isRedrawn(pixels) && { ref: pixels.args.ref }),
  });
  const describeMask = ({ pixels, x, y, outside }: Mask): OutputMask => ({
    ...describePixels(pixels, x, y, storedLayers.size > 0),
    outside,
  });
  // A saver can only copy the live filters that the stored layer has, so any other set goes into the pixels.
  const keepsFilters = ({ stored, filters = [] }: Layer): boolean =>
    stored !== undefined &&
    storedLayers.has(stored) &&
    filters.length === stored.filters?.length &&
    filters.every((filter, index) => filter.args === stored.filters?.[index]?.args);
  const describeLayer = (given: Layer): OutputLayer => {
    const origin = given.stored && storedLayers.has(given.stored) ? given.stored : undefined;
    const isStored = origin !== undefined;
    const filtered = keepsFilters(given) ? given : withFilters(given);
    // Only its own file can hold a layer's effects. A group stays a group.
    const layer = (origin && !isGroup(origin)) || given.children ? filtered : withEffectsBaked(filtered);
    const filters = keepsFilters(given) ? given.stored?.filters : undefined;
    const { name, visible, opacity, blend, tag, pixels, mask, children, stored } = layer;
    return {
      ...(pixels
        ? describePixels(pixels, layer.x, layer.y, isStored && profile !== 'srgb')
        : { ...boundsOf(layer), ...(origin && !isGroup(origin) && { ref: origin.ref }) }),
      ...{ name, visible, opacity, blend, tag, filters },
      selected: stored?.selected ?? false,
      unrendered: [...unrenderedOf(stored), ...(isStored ? [] : onlyInPhotoshop(given))].map(wordingOf),
      ...(isStored && layer.style && { styleScale: layer.style.scale }),
      ...(origin && { origin: origin.ref }),
      ...(mask && { mask: describeMask(mask) }),
      ...(children && { children: children.map(describeLayer) }),
    };
  };

  const sameCanvas = width === header.width && height === header.height && !document.canvasMoved;
  const top = WITHOUT_CLIPPING.has(format) ? withClippingApplied(document.layers) : document.layers;
  const layers = { width, height, sameCanvas, metadata, layers: top.map(describeLayer) };
  const flat = WITHOUT_FLAT_PICTURE.has(format) ? solid(document, TRANSPARENT) : render(document);
  return { pages: [flat], layerPixels, layers, metadataSource: source };
}

function withDescendants<Node extends { readonly children: readonly Node[] }>(nodes: readonly Node[]): Node[] {
  return nodes.flatMap((node) => [node, ...withDescendants(node.children)]);
}
