import { canvasOf, cropDocument, cropLayers } from '../../document/canvas.js';
import { boundsOf, type Layer, NORMAL } from '../../document/document.js';
import { type Pixels, resize } from '../../document/graph.js';
import { render, renderLayers } from '../../document/render.js';
import type { Rect, Size } from '../../engine/header.js';
import type { ParsedOptions } from '../../options/spec.js';
import { ANCHORS } from '../anchor.js';
import { ask } from '../ask.js';
import { measure } from '../measure.js';
import { defineProcedure, type ProcedureContext } from '../procedure.js';
import { chosenLayers, TARGET_OPTIONS } from '../targets.js';
import { BOX_WAYS, type CheckedBox, checkBox, positioned, sizeFrom, sizeOfRatio, withEdgesMoved } from './box.js';
import { contentOf, TRIM_OPTIONS } from './trim.js';

const OPTIONS = {
  width: { type: 'length', summary: 'The width to keep at most; a narrower picture keeps its own' },
  height: { type: 'length', summary: 'The height to keep at most; a lower picture keeps its own' },
  ratio: { type: 'string', summary: 'Keeps the largest box of this shape, such as 16:9' },
  anchor: {
    type: 'choice',
    values: [...ANCHORS, 'attention', 'entropy'],
    summary:
      'What a size or ratio keeps: by default the center; attention finds faces and colour, entropy finds detail',
  },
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
} as const;

type Prepared = Omit<Options, 'ratio'> & CheckedBox<keyof typeof WAYS>;

/** Interest is judged on a copy of at most this side, which a decoder can often give cheaply. */
const JUDGED_SIDE = 512;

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

async function interestOf(context: ProcedureContext, pixels: Pixels, own: Rect, size: Size, by: string): Promise<Rect> {
  if (size.width === own.width && size.height === own.height) return own;
  const factor = Math.min(1, JUDGED_SIDE / Math.max(own.width, own.height));
  const small = ({ width, height }: Size): Size => ({
    width: Math.max(1, Math.round(width * factor)),
    height: Math.max(1, Math.round(height * factor)),
  });
  const [x = 0, y = 0] = await ask(context, 'find-interest', 2, [resize(pixels, small(own))], { ...small(size), by });
  return { ...size, x: own.x + Math.round(x / factor), y: own.y + Math.round(y / factor) };
}

function boxOf(context: ProcedureContext, own: Rect, picture: () => Pixels, options: Prepared): Rect | Promise<Rect> {
  const { document } = context;
  const { way, ratio, anchor = 'center', x, y } = options;
  if (way === 'trim') return contentOf(context, picture(), own, options);
  if (way === 'edges') return withEdgesMoved(own, options, -1, document);
  const wanted = ratio ? sizeOfRatio(own, ratio, 'inside') : sizeFrom(own, options, document);
  const size = { width: Math.min(wanted.width, own.width), height: Math.min(wanted.height, own.height) };
  if (way === 'area') {
    const [left, top] = [x ? measure(x, 'x', own, document) : 0, y ? measure(y, 'y', own, document) : 0];
    const width = options.width ? size.width : own.width - left;
    return { x: own.x + left, y: own.y + top, width, height: options.height ? size.height : own.height - top };
  }
  if (anchor === 'attention' || anchor === 'entropy') return interestOf(context, picture(), own, size, anchor);
  return positioned(size, own, anchor, options.offset, document);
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
  readsPixels: ({ trim, anchor }) => trim || anchor === 'attention' || anchor === 'entropy',
  prepare(options): Prepared {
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
