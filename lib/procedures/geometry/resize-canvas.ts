import { canvasOf, cropDocument, cropLayers, extendDocument, extendLayer } from '../../document/canvas.js';
import { boundsOf, type Document, intersectionOf, type Layer, newLayer, reframe } from '../../document/document.js';
import { solid } from '../../document/graph.js';
import { imageAreaOf } from '../../document/single-layer.js';
import type { Rect } from '../../engine/header.js';
import type { Color } from '../../options/color.js';
import type { ParsedOptions } from '../../options/spec.js';
import { ANCHORS } from '../anchor.js';
import { rasterised } from '../filters/filter.js';
import { measure } from '../measure.js';
import { defineProcedure } from '../procedure.js';
import { chosenLayers, TARGET_OPTIONS } from '../targets.js';
import { BOX_WAYS, type CheckedBox, checkBox, positioned, sizeFrom, sizeOfRatio, withEdgesMoved } from './box.js';

const OPTIONS = {
  width: { type: 'length', summary: 'The new width' },
  height: { type: 'length', summary: 'The new height' },
  ratio: { type: 'string', summary: 'Grows to the smallest box of this shape, such as 1:1' },
  anchor: {
    type: 'choice',
    values: ANCHORS,
    summary: 'Where the content sits for a size or ratio; by default the center',
  },
  offset: { type: 'length', summary: 'Instead of an anchor for a ratio: how much is added at the top or left' },
  x: { type: 'length', summary: "Instead of an anchor for a size: where the content's left edge goes" },
  y: { type: 'length', summary: "Instead of an anchor for a size: where the content's top edge goes" },
  margin: { type: 'length', summary: 'Adds this much at every edge that has no length of its own; less than 0 cuts' },
  top: { type: 'length', summary: 'Adds this much at the top' },
  right: { type: 'length', summary: 'Adds this much at the right' },
  bottom: { type: 'length', summary: 'Adds this much at the bottom' },
  left: { type: 'length', summary: 'Adds this much at the left' },
  toImage: { type: 'boolean', default: false, summary: "Gives a layer the image's extent" },
  background: { type: 'color', default: 'transparent', summary: 'What fills the added area' },
  ...TARGET_OPTIONS,
} as const;
type Options = ParsedOptions<typeof OPTIONS>;

const WAYS = {
  image: { chosenBy: ['toImage'] },
  ...BOX_WAYS,
} as const;

type Prepared = Omit<Options, 'ratio'> & CheckedBox<keyof typeof WAYS>;

function boxOf(own: Rect, document: Document, options: Prepared): Rect {
  const { way, ratio, anchor = 'center', x, y } = options;
  if (way === 'image') return imageAreaOf(document);
  if (way === 'edges') {
    const box = withEdgesMoved(own, options, 1, document);
    return { ...box, width: Math.max(1, box.width), height: Math.max(1, box.height) };
  }
  const size = ratio ? sizeOfRatio(own, ratio, 'around') : sizeFrom(own, options, document);
  if (way !== 'area') return positioned(size, own, anchor, options.offset, document);
  return {
    ...size,
    x: own.x - (x ? measure(x, 'x', own, document) : 0),
    y: own.y - (y ? measure(y, 'y', own, document) : 0),
  };
}

function resizeImage(document: Document, box: Rect, background: Color): void {
  const kept = intersectionOf(canvasOf(document), box);
  if (background[3] > 0 && kept) {
    cropDocument(document, kept);
    extendDocument(document, { ...box, x: box.x - kept.x, y: box.y - kept.y }, background);
    return;
  }
  reframe(document, box);
  if (background[3] > 0) document.layers.push(newLayer('Fill', solid(box, background)));
}

function resizeLayer(layer: Layer, box: Rect, background: Color): void {
  rasterised(layer);
  cropLayers([layer], box);
  if (layer.pixels) extendLayer(layer, box, background);
  else Object.assign(layer, { pixels: solid(box, background), x: box.x, y: box.y });
}

export const resizeCanvas = defineProcedure({
  name: 'resize-canvas',
  summary: 'Adds room around the image or layers (pads, extends), or cuts it, without scaling anything',
  options: OPTIONS,
  prepare(options): Prepared {
    if (options.toImage && options.target === 'image')
      throw new Error('toImage is for layers; give a target such as current');
    return { ...options, ...checkBox(options, WAYS) };
  },
  apply({ document }, options) {
    if (options.target === 'image')
      resizeImage(document, boxOf(canvasOf(document), document, options), options.background);
    for (const layer of chosenLayers(document, options)) {
      const own = boundsOf(layer);
      if (own.width > 0 || options.toImage) resizeLayer(layer, boxOf(own, document, options), options.background);
    }
  },
});
