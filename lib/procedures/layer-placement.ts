import { boundsOf, type Document, moveLayer, reframe, unionOf } from '../document/document.js';
import { imageAreaOf } from '../document/single-layer.js';
import type { Rect } from '../engine/header.js';
import { measure } from './measure.js';
import { defineProcedure } from './procedure.js';
import { LAYER_TARGET, type LayerTarget, targetLayers } from './targets.js';

const areaOf = (document: Document, target: LayerTarget): Rect | undefined =>
  unionOf(targetLayers(document, target).map(boundsOf));

export const resizeToLayerSize = defineProcedure({
  name: 'resize-to-layer-size',
  summary: 'Makes the canvas just hold a layer, or all of them',
  options: { target: LAYER_TARGET },
  needsLayers: true,
  apply({ document }, { target }) {
    const area = areaOf(document, target);
    if (area) reframe(document, area);
  },
});

const HORIZONTAL = ['keep', 'left', 'center', 'right'] as const;
const VERTICAL = ['keep', 'top', 'center', 'bottom'] as const;

/** How far to move along one axis. `choice` is an index of `HORIZONTAL` or `VERTICAL`. */
function shiftFor(choice: number, gap: number, spare: number): number {
  return choice === 0 ? 0 : gap + Math.floor((spare * (choice - 1)) / 2);
}

export const alignAndOffset = defineProcedure({
  name: 'align-and-offset',
  summary: 'Lines layers up with the image or with another layer, and moves them',
  options: {
    target: LAYER_TARGET,
    reference: {
      type: 'choice',
      values: ['image', 'current', 'background', 'foreground'],
      default: 'image',
      summary: 'What they are lined up with',
    },
    horizontal: { type: 'choice', values: HORIZONTAL, default: 'keep', summary: 'Which edges meet, or the centres' },
    vertical: { type: 'choice', values: VERTICAL, default: 'keep', summary: 'Which edges meet, or the centres' },
    x: { type: 'length', default: 0, summary: "Then moves them right; a percentage is of the layer's width" },
    y: { type: 'length', default: 0, summary: "Then moves them down; a percentage is of the layer's height" },
  },
  needsLayers: true,
  apply({ document }, { target, reference, horizontal, vertical, x, y }) {
    const frame = reference === 'image' ? imageAreaOf(document) : areaOf(document, reference);
    if (!frame) return;
    for (const layer of targetLayers(document, target)) {
      const own = boundsOf(layer);
      moveLayer(
        layer,
        shiftFor(HORIZONTAL.indexOf(horizontal), frame.x - own.x, frame.width - own.width) +
          measure(x, 'x', own, document),
        shiftFor(VERTICAL.indexOf(vertical), frame.y - own.y, frame.height - own.height) +
          measure(y, 'y', own, document),
      );
    }
  },
});
