import { copyLayer, siblingsOf } from '../document/document.js';
import { defineProcedure } from './procedure.js';
import { chosenLayers, TARGET_OPTIONS } from './targets.js';

export const duplicateLayer = defineProcedure({
  name: 'duplicate-layer',
  summary: 'Adds a copy of a layer, which later steps can target as the foreground or background',
  options: {
    target: {
      type: 'choice',
      values: ['current', 'background', 'foreground', 'all', 'at-position'],
      default: 'current',
      summary: 'The layer to copy',
    },
    layerPosition: TARGET_OPTIONS.layerPosition,
    position: {
      type: 'choice',
      values: ['foreground', 'background', 'top', 'bottom'],
      default: 'foreground',
      summary: 'Just above the layer, just below it, or at an end of the stack',
    },
  },
  apply({ document }, { position, ...choice }) {
    for (const layer of chosenLayers(document, choice)) {
      const copy = { ...copyLayer(layer), name: `${layer.name} copy` };
      const siblings = position === 'top' || position === 'bottom' ? document.layers : siblingsOf(document, layer);
      const own = siblings.indexOf(layer);
      siblings.splice({ foreground: own, background: own + 1, top: 0, bottom: siblings.length }[position], 0, copy);
    }
  },
});
