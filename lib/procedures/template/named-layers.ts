import { allLayers, type Document, type Layer } from '../../document/document.js';
import { layersNamed } from '../../document/layer-address.js';
import { suggest } from '../../errors/suggest.js';
import type { ProcedureContext } from '../procedure.js';

export const LAYER_NAME = {
  type: 'pattern',
  summary: "A layer's name, or its path such as Group/Child; in the layer modes, the item's layer if unset",
} as const;

function missing(document: Document, name: string): Error {
  const names = allLayers(document.layers).map((layer) => layer.name);
  return new Error(`there is no layer "${name}"; ${suggest(name, names, '"pixmill info" lists the layers')}`);
}

/** The layers that a step of a template is about. An empty name, as from an empty cell, is none. */
export function layersFor({ document, mode, row }: ProcedureContext, name: string | undefined): Layer[] {
  if (name === '') return [];
  const layers = name === undefined ? [document.current] : layersNamed(document.layers, name);
  // An exported layer or group has only a part of the document.
  const isElsewhere = (): boolean =>
    mode === 'export-layers' && layersNamed(document.header.layers ?? [], name ?? '').length > 0;
  if (layers.length === 0 && !isElsewhere()) throw missing(document, name ?? '');
  if (row) for (const layer of layers) layer.varies = true;
  return layers;
}
