import type { Header } from '../engine/header.js';
import type { SourceSpec } from '../engine/job.js';
import { isGroup, type StoredLayer } from '../engine/layer.js';
import { allLayers, type Document, type Layer, newLayer } from './document.js';
import { filtersFrom } from './filters.js';
import { load, loadLayer } from './graph.js';

export interface OpenOptions {
  /** `auto` takes a layered document's stored flat picture where it has a real one. */
  readonly composite?: 'auto' | 'layers';
  readonly page?: number;
}

export function layerFrom(source: SourceSpec, stored: StoredLayer): Layer {
  const { name, x, y, visible, opacity, blend, tag, mask } = stored;
  const layer: Layer = { name, x, y, visible, opacity, blend, tag, filters: filtersFrom(source, stored), stored };
  if (isGroup(stored)) layer.children = stored.children.map((child) => layerFrom(source, child));
  else if (stored.page) layer.pixels = load(source, stored, stored.page.index);
  else if (stored.width > 0 && stored.height > 0) layer.pixels = loadLayer(source, stored, stored.ref);
  if (mask)
    layer.mask = { pixels: loadLayer(source, mask, mask.ref), x: mask.x, y: mask.y, outside: mask.outside ?? 0 };
  return layer;
}

/** The document that a header describes. Nothing is decoded. */
export function openDocument(
  source: SourceSpec,
  header: Header,
  { composite = 'auto', page = 0 }: OpenOptions = {},
): Document {
  const size = header.pageSizes?.[page] ?? header;
  const stored = composite === 'auto' && header.hasStoredComposite ? undefined : header.layers;
  const layers = stored?.map((layer) => layerFrom(source, layer)) ?? [newLayer('Image', load(source, size, page))];
  const current = allLayers(layers).find((layer) => layer.stored?.selected) ?? (layers[0] as Layer);
  return { width: size.width, height: size.height, layers, current, source, header };
}
