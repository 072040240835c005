import { allLayers } from '../../document/document.js';
import { withFilters } from '../../document/render.js';
import { defineProcedure } from '../procedure.js';
import { chosenLayers } from '../targets.js';
import { FILTER_OPTIONS } from './filter.js';

export const mergeFilters = defineProcedure({
  name: 'merge-filters',
  summary: "Bakes pending filters, and a GIMP document's live filters, into the pixels",
  options: {
    target: FILTER_OPTIONS.target,
    layerPosition: FILTER_OPTIONS.layerPosition,
    name: { type: 'string', summary: 'Stops after the last filter of this name; later ones stay pending' },
  },
  apply({ document, mode }, { target = mode === 'convert' ? 'image' : 'current', layerPosition, name }) {
    const layers = target === 'image' ? document.layers : chosenLayers(document, { target, layerPosition });
    // Innermost first, because baking a group's filters merges what is in it.
    for (const layer of allLayers(layers).reverse()) {
      const filters = layer.filters ?? [];
      const count = name === undefined ? filters.length : filters.findLastIndex((filter) => filter.name === name) + 1;
      Object.assign(layer, withFilters({ ...layer, filters: filters.slice(0, count) }), {
        filters: filters.slice(count),
      });
    }
  },
});
