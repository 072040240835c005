import type { Document } from '../../document/document.js';
import { type Pixels, resize } from '../../document/graph.js';
import type { Rect, Size } from '../../engine/header.js';
import type { Length } from '../../options/length.js';
import type { ParsedOptions } from '../../options/spec.js';
import { ANCHORS, type Anchor } from '../anchor.js';
import { ask } from '../ask.js';
import { measure } from '../measure.js';
import type { ProcedureContext } from '../procedure.js';
import { positioned } from './box.js';

// Which part of a picture is kept when it is cut to a size.

export const CUT_ANCHORS = [...ANCHORS, 'attention', 'entropy'] as const;
type CutAnchor = (typeof CUT_ANCHORS)[number];

export const FOCUS_OPTIONS = {
  focusX: {
    type: 'length',
    summary: 'Instead of an anchor: a point of the picture, from its left, to keep in the middle',
  },
  focusY: { type: 'length', summary: 'The same point, from the top' },
} as const;

export interface Cut extends ParsedOptions<typeof FOCUS_OPTIONS> {
  readonly anchor?: CutAnchor | undefined;
  readonly offset?: Length | undefined;
}

/** Interest is judged on a copy of at most this side, which a decoder can often give cheaply. */
const JUDGED_SIDE = 512;

export const looksAtPixels = (anchor: CutAnchor | undefined): anchor is Exclude<CutAnchor, Anchor> =>
  anchor === 'attention' || anchor === 'entropy';

export const hasFocus = ({ focusX, focusY }: Cut): boolean => focusX !== undefined || focusY !== undefined;

export function checkCut(cut: Cut): void {
  if (hasFocus(cut) && (cut.offset || (cut.anchor ?? 'center') !== 'center')) {
    throw new Error('give a focus, an anchor or an offset, not two of them');
  }
}

async function interestOf(context: ProcedureContext, pixels: Pixels, own: Rect, size: Size, by: string): Promise<Rect> {
  if (size.width === own.width && size.height === own.height) return own;
  const factor = Math.min(1, JUDGED_SIDE / Math.max(own.width, own.height));
  const small = ({ width, height }: Size): Size => ({
    width: Math.max(1, Math.round(width * factor)),
    height: Math.max(1, Math.round(height * factor)),
  });
  const [x = 0, y = 0] = await ask(context, 'find-interest', 2, [resize(pixels, small(own))], { ...small(size), by });
  return inside(own, size, x / factor, y / factor);
}

function inside(own: Rect, { width, height }: Size, x: number, y: number): Rect {
  const limited = (start: number, spare: number): number => Math.max(0, Math.min(spare, Math.round(start)));
  return { x: own.x + limited(x, own.width - width), y: own.y + limited(y, own.height - height), width, height };
}

function around(cut: Cut, size: Size, own: Rect, measured: Size, document: Document): Rect {
  const share = (length: Length | undefined, axis: 'x' | 'y', side: number): number =>
    length ? measure(length, axis, measured, document) / side : 0.5;
  const x = share(cut.focusX, 'x', measured.width) * own.width - size.width / 2;
  return inside(own, size, x, share(cut.focusY, 'y', measured.height) * own.height - size.height / 2);
}

/** The box of `size` to keep of the picture that fills `own`. A focus is given for that picture at the size `measured`. */
export function keptBox(
  context: ProcedureContext,
  cut: Cut,
  size: Size,
  { own, measured = own, picture }: { own: Rect; measured?: Size; picture(): Pixels },
): Rect | Promise<Rect> {
  const { anchor = 'center', offset } = cut;
  if (hasFocus(cut)) return around(cut, size, own, measured, context.document);
  if (looksAtPixels(anchor)) return interestOf(context, picture(), own, size, anchor);
  return positioned(size, own, anchor, offset, context.document);
}
