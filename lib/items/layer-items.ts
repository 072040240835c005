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

/**
 * The items of a document: top first, each group after what is in it. An empty group is none.
 * With `ownFolder`, their outputs go into a folder of the document's name.
 */
export function layerItemsOf(file: Item, layers: readonly StoredLayer[], ownFolder: boolean): Item[] {
  const itemsOf = (siblings: readonly StoredLayer[], parents: readonly Folder[]): Item[] =>
    siblings.flatMap((layer) => {
      const item = { ...file, name: layer.name, parents, layer };
      if (!isGroup(layer)) return [item];
      return layer.children.length === 0
        ? []
        : [...itemsOf(layer.children, [...parents, { name: layer.name, layer }]), item];
    });
  return itemsOf(layers, [...file.parents, { name: nameOf(file.name).stem, isDocument: true, isInput: !ownFolder }]);
}
