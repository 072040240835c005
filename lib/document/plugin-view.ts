import type { Header } from '../engine/header.js';
import { isGroup, type StoredLayer } from '../engine/layer.js';
import type { ImageMetadata } from '../engine/metadata.js';
import { unrenderedOf, wordingOf } from './unrendered.js';

// What constraints and fields see of a file. Plug-ins rely on these types, so they only ever gain members, and name
// none of the engine's.

interface Area {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

interface MaskView extends Area {
  readonly ref: unknown;
  readonly outside?: number;
}

export interface LayerView extends Area {
  readonly name: string;
  readonly kind: 'pixels' | 'group' | 'artboard' | 'adjustment' | 'fill' | 'text' | 'placed' | 'comp';
  /** True for an artboard and a layer comp too. */
  readonly group: boolean;
  readonly visible: boolean;
  readonly selected: boolean;
  readonly opacity: number;
  readonly tag?: 'blue' | 'green' | 'yellow' | 'orange' | 'brown' | 'red' | 'violet' | 'gray';
  readonly blend: { readonly mode: string; readonly [setting: string]: unknown };
  readonly ref: unknown;
  readonly mask?: MaskView;
  readonly filters?: readonly {
    readonly operation: string;
    readonly args: Readonly<Record<string, unknown>>;
    readonly opacity: number;
    readonly mode: string;
    readonly visible: boolean;
    readonly name: string;
    readonly clip?: boolean;
    readonly mask?: MaskView;
  }[];
  /** What it has that cannot be rendered, in words. */
  readonly unrendered: readonly string[];
  /** Top first. */
  readonly children: readonly LayerView[];
  /** For a page or frame that counts as a layer. */
  readonly page?: { readonly index: number; readonly delay: number | undefined };
}

/** `width` and `height` are upright. Members that say nothing are left out. */
export interface HeaderView {
  readonly format: string;
  readonly width: number;
  readonly height: number;
  readonly orientation: number;
  readonly model: 'grey' | 'rgb' | 'cmyk' | 'lab';
  readonly hasAlpha: boolean;
  readonly depth: number;
  readonly frames: number;
  readonly vector?: true;
  readonly delays?: readonly number[];
  readonly loop?: number;
  readonly pageSizes?: readonly { readonly width: number; readonly height: number }[];
  readonly layers?: readonly LayerView[];
  readonly hasStoredComposite?: true;
  readonly framesOfLayers?: number;
  readonly density?: { readonly x: number; readonly y: number };
  /** Only when asked for. Starts at the TIFF header. */
  readonly exif?: Buffer;
  /** Only when asked for. */
  readonly metadata?: ImageMetadata;
  readonly details?: Readonly<Record<string, unknown>>;
  readonly fileSize: number;
  readonly modifiedMs?: number;
}

const layerViews = new WeakMap<StoredLayer, LayerView>();
const headerViews = new WeakMap<Header, HeaderView>();

/** Always the same object for one layer, so that a plug-in can find it in its header's tree. */
export function layerView(stored: StoredLayer): LayerView {
  const known = layerViews.get(stored);
  if (known) return known;
  const { name, kind, x, y, width, height, visible, selected, opacity, blend, ref, tag, mask, filters, page } = stored;
  const view = {
    ...{ name, kind, group: isGroup(stored), x, y, width, height, visible, selected, opacity, blend, ref },
    ...(tag && { tag }),
    ...(mask && { mask }),
    ...(filters && { filters }),
    ...(page && { page }),
    unrendered: unrenderedOf(stored).map(wordingOf),
    children: stored.children.map(layerView),
  };
  layerViews.set(stored, view);
  return view;
}

export function headerView(header: Header): HeaderView {
  if (!header.layers) return header as Omit<Header, 'layers'>;
  const view = headerViews.get(header) ?? { ...header, layers: header.layers.map(layerView) };
  headerViews.set(header, view);
  return view;
}
