import { boundsOf, type Document, type Layer, moveLayer, siblingsOf } from '../../document/document.js';
import type { ParsedOptions } from '../../options/spec.js';
import { measure } from '../measure.js';
import { defineProcedure } from '../procedure.js';
import { LAYER_NAME, layersFor } from './named-layers.js';
import { asPatterns, valuesFrom } from './values.js';

const SETTINGS = {
  visible: { type: 'boolean', summary: 'Shows or hides it' },
  solo: { type: 'boolean', summary: 'Shows it, and hides the others of its group' },
  opacity: { type: 'number', min: 0, max: 1, summary: 'From 0 to 1' },
  left: { type: 'length', summary: "Where its left edge goes; a percentage is of the canvas's width" },
  top: { type: 'length', summary: 'Where its top edge goes' },
  x: { type: 'length', summary: 'Then moves it right' },
  y: { type: 'length', summary: 'Then moves it down' },
  remove: { type: 'boolean', summary: 'Takes it out, with what is clipped to it' },
} as const;

function remove(document: Document, layer: Layer): void {
  const siblings = siblingsOf(document, layer);
  const own = siblings.indexOf(layer);
  if (own < 0) return;
  let top = own;
  while (!layer.blend.clipped && siblings[top - 1]?.blend.clipped) top--;
  if (siblings === document.layers && siblings.length === own - top + 1)
    throw new Error('it would leave no layer; hide the layer instead');
  siblings.splice(top, own - top + 1);
}

function set(document: Document, layer: Layer, settings: ParsedOptions<typeof SETTINGS>): void {
  const { visible = layer.visible, opacity = layer.opacity, left, top, x, y } = settings;
  Object.assign(layer, { visible: visible || settings.solo === true, opacity });
  const own = boundsOf(layer);
  const along = (axis: 'x' | 'y', place: typeof left, shift: typeof x): number =>
    (place ? measure(place, axis, document, document) - own[axis] : 0) +
    (shift ? measure(shift, axis, document, document) : 0);
  moveLayer(layer, along('x', left, x), along('y', top, y));
}

export const setLayer = defineProcedure({
  name: 'set-layer',
  summary: 'Shows, hides, fades, moves or removes a layer',
  options: { layer: LAYER_NAME, ...asPatterns(SETTINGS) },
  needsLayers: true,
  reachesInside: true,
  wholeImage: ({ layer }) => layer !== undefined,
  prepare({ layer, ...settings }, setup) {
    if (layer === undefined && setup.mode === 'convert') throw new Error('say which layer, by its name or path');
    return {
      name: layer === undefined ? undefined : setup.pattern(layer),
      settingsFor: valuesFrom(SETTINGS, settings, setup),
    };
  },
  async apply(context, { name, settingsFor }) {
    const { document } = context;
    const settings = await settingsFor(context);
    const layers = layersFor(context, name && (await context.render(name)));
    for (const layer of layers) {
      const others = settings.solo
        ? siblingsOf(document, layer).filter((each) => !layers.includes(each) && !each.blend.clipped)
        : [];
      for (const other of others) other.visible = false;
      if (settings.remove) remove(document, layer);
      else set(document, layer, settings);
    }
  },
});
