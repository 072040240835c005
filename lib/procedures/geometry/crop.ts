import { canvasOf, cropDocument, cropLayers } from '../../document/canvas.js';
import { boundsOf, type Layer, NORMAL } from '../../document/document.js';
import type { Pixels } from '../../document/graph.js';
import { render, renderLayers } from '../../document/render.js';
import type { Rect } from '../../engine/header.js';
import type { ParsedOptions } from '../../options/spec.js';
import { measure } from '../measure.js';
import { defineProcedure, type ProcedureContext } from '../procedure.js';
import { chosenLayers, TARGET_OPTIONS } from '../targets.js';
import { BOX_WAYS, type CheckedBox, checkBox, sizeFrom, sizeOfRatio, withEdgesMoved } from './box.js';
import { CUT_ANCHORS, checkCut, FOCUS_OPTIONS, keptBox, looksAtPixels } from './focus.js';
import { contentOf, TRIM_OPTIONS } from './trim.js';

const OPTIONS = {
  width: { type: 'length', summary: 'The width to keep at most; a narrower picture keeps its own' },
  height: { type: 'length', summary: 'The height to keep at most; a lower picture keeps its own' },
  ratio: { type: 'string', summary: 'Keeps the largest box of this shape, such as 16:9' },
  anchor: {
    type: 'choice',
    values: CUT_ANCHORS,
    summary:
      'What a size or ratio keeps: by default the center; attention finds faces and colour, entropy finds detail',
  },
  ...FOCUS_OPTIONS,
  offset: { type: 'length', summary: 'Instead of an anchor for a ratio: how much is cut from the top or left' },
  x: { type: 'length', summary: 'Instead of an anchor for a size: the left edge of what is kept' },
  y: { type: 'length', summary: 'Instead of an anchor for a size: the top edge of what is kept' },
  margin: { type: 'length', summary: 'Cuts this much from every edge that has no length of its own' },
  top: { type: 'length', summary: 'Cuts this much from the top' },
  right: { type: 'length', summary: 'Cuts this much from the right' },
  bottom: { type: 'length', summary: 'Cuts this much from the bottom' },
  left: { type: 'length', summary: 'Cuts this much from the left' },
  ...TRIM_OPTIONS,
  ...TARGET_OPTIONS,
} as const;
type Options = ParsedOptions<typeof OPTIONS>;

const WAYS = {
  trim: { chosenBy: ['trim'], takes: ['tolerance', 'dust', 'frame', 'ifEmpty'] },
  ...BOX_WAYS,
  ratio: { ...BOX_WAYS.ratio, takes: [...BOX_WAYS.ratio.takes, 'focusX', 'focusY'] },
  size: { ...BOX_WAYS.size, takes: [...BOX_WAYS.size.takes, 'focusX', 'focusY'] },
} as const;

type Prepared = Omit<Options, 'ratio'> & CheckedBox<keyof typeof WAYS>;

const between = (value: number, least: number, most: number): number => Math.min(most, Math.max(least, value));

/** A crop never fails on range: the box shrinks to the picture, then moves until it is inside. */
function keptInside(box: Rect, own: Rect): Rect {
  const [width, height] = [between(box.width, 1, own.width), between(box.height, 1, own.height)];
  return {
    x: between(box.x, own.x, own.x + own.width - width),
    y: between(box.y, own.y, own.y + own.height - height),
    width,
    height,
  };
}

function boxOf(context: ProcedureContext, own: Rect, picture: () => Pixels, options: Prepared): Rect | Promise<Rect> {
  const { document } = context;
  const { way, ratio, x, y } = options;
  if (way === 'trim') return contentOf(context, picture(), own, options);
  if (way === 'edges') return withEdgesMoved(own, options, -1, document);
  const wanted = ratio ? sizeOfRatio(own, ratio, 'inside') : sizeFrom(own, options, document);
  const size = { width: Math.min(wanted.width, own.width), height: Math.min(wanted.height, own.height) };
  if (way === 'area') {
    const [left, top] = [x ? measure(x, 'x', own, document) : 0, y ? measure(y, 'y', own, document) : 0];
    const width = options.width ? size.width : own.width - left;
    return { x: own.x + left, y: own.y + top, width, height: options.height ? size.height : own.height - top };
  }
  return keptBox(context, options, size, { own, picture });
}

async function cropLayer(context: ProcedureContext, layer: Layer, options: Prepared): Promise<void> {
  const own = boundsOf(layer);
  if (own.width === 0 || own.height === 0) return;
  const picture = (): Pixels => renderLayers([{ ...layer, visible: true, opacity: 1, blend: NORMAL }], own);
  cropLayers([layer], keptInside(await boxOf(context, own, picture, options), own));
}

export const crop = defineProcedure({
  name: 'crop',
  summary: 'Cuts the image or layers to a size, a ratio or an area, by margins, or to their content',
  options: OPTIONS,
  readsPixels: ({ trim, anchor }) => trim || looksAtPixels(anchor),
  prepare(options): Prepared {
    checkCut(options);
    return { ...options, ...checkBox(options, WAYS) };
  },
  async apply(context, options) {
    const { document } = context;
    for (const layer of chosenLayers(document, options)) await cropLayer(context, layer, options);
    if (options.target !== 'image') return;
    const own = canvasOf(document);
    cropDocument(document, keptInside(await boxOf(context, own, () => render(document), options), own));
  },
});
