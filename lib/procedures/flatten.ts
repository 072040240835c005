import { newLayer } from '../document/document.js';
import { flatten as flattened } from '../document/graph.js';
import { unrenderedIn } from '../document/open.js';
import { render } from '../document/render.js';
import { defineProcedure } from './procedure.js';

export const flatten = defineProcedure({
  name: 'flatten',
  summary: 'Merges all layers onto a colour, which leaves no transparency',
  options: { background: { type: 'color', default: 'white', summary: 'What shows through' } },
  wholeImage: true,
  apply({ document }, { background }) {
    document.current = newLayer(document.current.name, flattened(render(document), background));
    document.current.unrendered = unrenderedIn(document.layers);
    document.layers = [document.current];
  },
});
