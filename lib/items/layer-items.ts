import type { Header } from '../engine/header.js';
import { isGroup, type StoredLayer } from '../engine/layer.js';
import { nameOf } from '../naming/extension.js';
import type { Folder, Item } from './item.js';

function pageLayer(header: Header, page: number, fileName: string): StoredLayer {
  const { width, height } = header.pageSizes?.[page] ?? header;
  const name = header.frames === 1 ? fileName : `${header.delays ? 'Frame' : 'Page'} ${page + 1}`;
  return {
    ...{ name, x: 0, y: 0, width, height, kind: 'pixels', visible: true, selected: false, opacity: 1 },
    ...{ blend: { mode: 'normal' }, ref: undefined, unrendered: [], children: [] },
    page: { index: page, delay: header.delays?.[page] },
  };
}

/** A file as the layer modes see it: one canvas with layers. Pages and frames are layers, the first on top. */
export function asLayered(header: Header, fileName: string): Header {
  const { delays: _, pageSizes = [header], hasStoredComposite: __, ...rest } = header;
  if (header.layers) return { ...rest, frames: 1, ...(header.frames > 1 && { framesOfLayers: header.frames }) };
  return {
    ...rest,
    frames: 1,
    width: pageSizes.reduce((most, { width }) => Math.max(most, width), 0),
    height: pageSizes.reduce((most, { height }) => Math.max(most, height), 0),
    layers: Array.from({ length: header.frames }, (_, page) => pageLayer(header, page, fileName)),
  };
}

/** What a document's top-level layers are inside. With `ownFolder`, their outputs go into a folder of its name. */
export function parentsInside(file: Item, ownFolder: boolean): Folder[] {
  return [...file.parents, { name: nameOf(file.name).stem, isDocument: true, isInput: !ownFolder }];
}

/** The items of a document: top first, each group after what is in it. An empty group is none, but an artboard is. */
export function layerItemsOf(file: Item, siblings: readonly StoredLayer[], parents: readonly Folder[]): Item[] {
  return siblings.flatMap((layer) => {
    const item = { ...file, name: layer.name, parents, layer, siblings };
    if (!isGroup(layer)) return [item];
    if (layer.children.length === 0 && layer.kind === 'group') return [];
    return [...layerItemsOf(file, layer.children, [...parents, { name: layer.name, layer }]), item];
  });
}
