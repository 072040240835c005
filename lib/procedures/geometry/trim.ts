import { boundsOf, type Document, intersectionOf, storedAreaOf } from '../../document/document.js';
import { crop, type Pixels, sameSize } from '../../document/graph.js';
import type { Rect } from '../../engine/header.js';
import type { Length } from '../../options/length.js';
import type { ParsedOptions } from '../../options/spec.js';
import { ask, framesOf } from '../ask.js';
import { measure } from '../measure.js';
import type { ProcedureContext } from '../procedure.js';

export const TRIM_OPTIONS = {
  trim: { type: 'boolean', default: false, summary: 'Cuts away empty borders: transparent, or of one colour' },
  tolerance: { type: 'number', min: 0, max: 255, summary: 'How far from that colour a border may be; by default 0' },
  dust: { type: 'length', summary: 'A trim ignores lone specks up to this size' },
  frame: { type: 'length', summary: 'A trim ignores, and cuts away, this much at each edge, such as a thin frame' },
  ifEmpty: {
    type: 'choice',
    values: ['keep', 'fail'],
    summary: 'What a trim does with a picture that is all border; by default it keeps it',
  },
} as const;

/** A layer that leaves some of its document's canvas bare has transparency for a border, whatever its own edge is. */
function liesOnTransparency(document: Document, own: Rect): boolean {
  const isLayer = document.fitsLayer || !sameSize(own, document);
  if (!isLayer || !document.header.layers) return false;
  const canvas = storedAreaOf(document);
  const covered = intersectionOf(document.fitsLayer ? boundsOf(document.current) : own, canvas);
  return !covered || !sameSize(covered, canvas);
}

/** The part of `own` that is not border. `pixels` shows `own`. */
export async function contentOf(
  context: ProcedureContext,
  pixels: Pixels,
  own: Rect,
  options: ParsedOptions<typeof TRIM_OPTIONS>,
): Promise<Rect> {
  const { document } = context;
  const lengthOf = (length: Length | undefined): number =>
    Math.max(0, length ? measure(length, 'x', own, document) : 0);
  const frame = Math.min(lengthOf(options.frame), (Math.min(own.width, own.height) - 1) >> 1);
  const inner = crop(pixels, { x: frame, y: frame, width: own.width - 2 * frame, height: own.height - 2 * frame });
  const [left = 0, top = 0, right = 0, bottom = 0] = await ask(context, 'find-content', 4, framesOf(context, inner), {
    tolerance: (options.tolerance ?? 0) / 255,
    dust: lengthOf(options.dust),
    onTransparency: liesOnTransparency(document, own),
  });
  if (right > 0) return { x: own.x + frame + left, y: own.y + frame + top, width: right - left, height: bottom - top };
  if (options.ifEmpty === 'fail')
    throw new Error('the trim finds nothing but border; check the picture and the tolerance');
  return own;
}
