import { newLayer } from '../document/document.js';
import { flatten as flattened } from '../document/graph.js';
import { render } from '../document/render.js';
import { unrenderedIn } from '../document/unrendered.js';
import { rasterised } from './filters/filter.js';
import { defineProcedure } from './procedure.js';
import { chosenLayers, TARGET_OPTIONS } from './targets.js';

export const flatten = defineProcedure({
  name: 'flatten',
  summary: 'Lays the merged image, or layers, on a colour, which leaves no transparency',
  options: { background: { type: 'color', default: 'white', summary: 'What shows through' }, ...TARGET_OPTIONS },
  apply({ document }, { background, ...choice }) {
    for (const layer of chosenLayers(document, choice)) {
      const placed = rasterised(layer);
      if (placed) layer.pixels = flattened(placed.pixels, background);
    }
    if (choice.target !== 'image') return;
    document.current = newLayer(document.current.name, flattened(render(document), background));
    document.current.unrendered = unrenderedIn(document.layers);
    document.layers = [document.current];
  },
});
