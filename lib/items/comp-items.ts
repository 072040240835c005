import type { Header } from '../engine/header.js';
import type { LayerComp, StoredLayer } from '../engine/layer.js';
import type { Item } from './item.js';

/** The document's layers as the comp has them. They are moved when they are opened, by their `shift`. */
function layersOf({ states }: LayerComp, layers: readonly StoredLayer[]): StoredLayer[] {
  const byRef = new Map(states.map((state) => [JSON.stringify(state.ref), state]));
  const inState = (layer: StoredLayer): StoredLayer => {
    const { visible = layer.visible, shift, appearance } = byRef.get(JSON.stringify(layer.ref)) ?? {};
    const { opacity, blend, style } = appearance ?? layer;
    const lacks = appearance?.lacksEffects ? [{ code: 'effect', detail: 'one of its effects' }] : [];
    const unrendered = [...layer.unrendered.filter(({ code }) => !appearance || !code.startsWith('effect')), ...lacks];
    return {
      ...layer,
      visible,
      opacity,
      blend,
      style,
      unrendered,
      ...(shift && { shift }),
      children: layer.children.map(inState),
    };
  };
  return layers.map(inState);
}

/** One item for each layer comp of a document. `parents` are those of its top-level layers. */
export function compItemsOf(file: Item, header: Header, parents: Item['parents']): Item[] {
  const { width, height, layers = [], layerComps = [] } = header;
  return layerComps.map((comp) => {
    const layer: StoredLayer = {
      ...{ kind: 'comp', name: comp.name, x: 0, y: 0, width, height, visible: true, selected: false, opacity: 1 },
      ...{ blend: { mode: 'normal' }, ref: undefined, unrendered: [], children: layersOf(comp, layers) },
    } as StoredLayer;
    return { ...file, name: comp.name, parents, layer };
  });
}
