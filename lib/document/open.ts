import type { Header } from '../engine/header.js';
import type { SourceSpec } from '../engine/job.js';
import { isGroup, type StoredLayer } from '../engine/layer.js';
import { allLayers, type Document, type Layer, moveLayer, newLayer } from './document.js';
import { filtersFrom } from './filters.js';
import { load, loadLayer, solid } from './graph.js';

export interface OpenOptions {
  /** `auto` takes a layered document's stored flat picture where it has a real one. */
  readonly composite?: 'auto' | 'layers';
  readonly page?: number;
}

/** Photoshop's default for "Blend Text Colors Using Gamma", which no file records. */
const TEXT_GAMMA = 1.45;

/** What a layer of this kind has beside pixels and children. */
function partsOf(source: SourceSpec, stored: StoredLayer): Partial<Layer> {
  switch (stored.kind) {
    case 'artboard':
      return { artboard: { background: stored.content?.background ?? undefined } };
    case 'comp':
      // Like an artboard, it is cut to its frame.
      return {
        artboard: { background: undefined },
        mask: { pixels: solid(stored, [255, 255, 255, 255]), x: 0, y: 0, outside: 0 },
      };
    case 'adjustment': {
      const { content: settings, ref } = stored;
      const table = settings?.table && loadLayer(source, settings.table, { ...(ref as object), ...settings.table });
      return settings ? { adjustment: { settings, table } } : {};
    }
    case 'text':
      return stored.blend.program === 'photoshop' && !stored.blend.linear ? { gamma: TEXT_GAMMA } : {};
    default:
      return {};
  }
}

export function layerFrom(source: SourceSpec, stored: StoredLayer): Layer {
  const { name, x, y, visible, opacity, blend, tag, mask } = stored;
  const layer: Layer = { name, x, y, visible, opacity, blend, tag, filters: filtersFrom(source, stored), stored };
  Object.assign(layer, partsOf(source, stored));
  if (stored.style) layer.style = { ...stored.style, source, ref: stored.ref };
  if (isGroup(stored)) layer.children = stored.children.map((child) => layerFrom(source, child));
  else if (stored.page) layer.pixels = load(source, stored, stored.page.index);
  else if (stored.width > 0 && stored.height > 0) layer.pixels = loadLayer(source, stored, stored.ref);
  if (mask)
    layer.mask = { pixels: loadLayer(source, mask, mask.ref), x: mask.x, y: mask.y, outside: mask.outside ?? 0 };
  if (stored.shift) moveLayer(layer, ...stored.shift);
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
