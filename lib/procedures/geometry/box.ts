import type { Document } from '../../document/document.js';
import type { Rect, Size } from '../../engine/header.js';
import { PixmillError } from '../../errors/pixmill-error.js';
import { type Length, roundHalfEven } from '../../options/length.js';
import { type Anchor, anchored } from '../anchor.js';
import { checkPositive, measure } from '../measure.js';

// What crop, resize-canvas and scale share: the ways to describe a box.

const EDGES = ['margin', 'top', 'right', 'bottom', 'left'] as const;
type Edges = { readonly [Name in (typeof EDGES)[number]]: Length | undefined };

/** Reads `16:9`, `16x9`, `16/9` or `1.78` as width over height. */
function parseRatio(written: string | undefined): number | undefined {
  if (written === undefined) return undefined;
  const [width, height = '1', ...rest] = written.split(/[:x×/]/i);
  const ratio = Number(width) / Number(height);
  if (rest.length === 0 && Number(height) > 0 && ratio > 0 && Number.isFinite(ratio)) return ratio;
  throw new PixmillError('invalid-recipe', `"${written}" is not a ratio; write one such as 16:9 or 1.5`);
}

/** The largest size of this ratio inside `own`, or the smallest around it. */
export function sizeOfRatio(own: Size, ratio: number, where: 'inside' | 'around'): Size {
  const keepsWidth = own.width / own.height <= ratio === (where === 'inside');
  return keepsWidth
    ? { width: own.width, height: Math.max(1, roundHalfEven(own.width / ratio)) }
    : { width: Math.max(1, roundHalfEven(own.height * ratio)), height: own.height };
}

/** `own` with each edge moved outwards by its length times `sign`. The size may come out below 1. */
export function withEdgesMoved(own: Rect, edges: Edges, sign: 1 | -1, document: Document): Rect {
  const by = (length: Length | undefined, axis: 'x' | 'y'): number => {
    const given = length ?? edges.margin;
    return given ? sign * measure(given, axis, own, document) : 0;
  };
  const [top, right, bottom, left] = [
    by(edges.top, 'y'),
    by(edges.right, 'x'),
    by(edges.bottom, 'y'),
    by(edges.left, 'x'),
  ];
  return { x: own.x - left, y: own.y - top, width: own.width + left + right, height: own.height + top + bottom };
}

/** A side that is not given stays as it is. */
export function sizeFrom(
  own: Size,
  { width, height }: { width: Length | undefined; height: Length | undefined },
  document: Document,
): Size {
  return {
    width: width ? Math.max(1, measure(width, 'x', own, document)) : own.width,
    height: height ? Math.max(1, measure(height, 'y', own, document)) : own.height,
  };
}

/** A box of `size` that lies in `own` or around it: at the anchor, or with their starts `offset` apart. */
export function positioned(
  size: Size,
  own: Rect,
  anchor: Anchor,
  offset: Length | undefined,
  document: Document,
): Rect {
  if (!offset) return anchored(size, own, anchor);
  const shift = (axis: 'x' | 'y', spare: number): number =>
    Math.sign(spare) * Math.min(Math.abs(spare), Math.max(0, measure(offset, axis, own, document)));
  const { width, height } = size;
  return { x: own.x + shift('x', own.width - width), y: own.y + shift('y', own.height - height), width, height };
}

type Ways<Way extends string> = Readonly<
  Record<Way, { readonly chosenBy: readonly string[]; readonly takes?: readonly string[] }>
>;

export const BOX_WAYS = {
  edges: { chosenBy: EDGES },
  ratio: { chosenBy: ['ratio'], takes: ['anchor', 'offset'] },
  area: { chosenBy: ['x', 'y'], takes: ['width', 'height'] },
  size: { chosenBy: ['width', 'height'], takes: ['anchor'] },
} as const;

/** Which way the options take. The first that they choose wins, and the keys of all others are refused. */
function wayOf<Way extends string>(options: Readonly<Record<string, unknown>>, ways: Ways<Way>): Way {
  const isGiven = (key: string): boolean => options[key] !== undefined && options[key] !== false;
  const all = Object.entries(ways) as [Way, (typeof ways)[Way]][];
  const [way, { chosenBy = [], takes = [] } = {}] = all.find(([, each]) => each.chosenBy.some(isGiven)) ?? [];
  if (way === undefined)
    throw new PixmillError(
      'invalid-recipe',
      `there is no box; give one of ${all.flatMap(([, each]) => each.chosenBy).join(', ')}`,
    );
  const stray = all
    .flatMap(([, each]) => [...each.chosenBy, ...(each.takes ?? [])])
    .find((key) => isGiven(key) && !chosenBy.includes(key) && !takes.includes(key));
  if (stray)
    throw new PixmillError('invalid-recipe', `${stray} does not go with ${chosenBy.find(isGiven)}; use two steps`);
  return way;
}

export interface CheckedBox<Way> {
  readonly way: Way;
  readonly ratio: number | undefined;
}

type BoxOptions = Record<'width' | 'height' | 'offset', Length | undefined> &
  Record<'anchor' | 'ratio', string | undefined>;

/** For `prepare`. */
export function checkBox<Way extends string>(options: BoxOptions, ways: Ways<Way>): CheckedBox<Way> {
  checkPositive({ width: options.width, height: options.height });
  if (options.anchor && options.offset) throw new PixmillError('invalid-recipe', 'give anchor or offset, not both');
  return { way: wayOf(options, ways), ratio: parseRatio(options.ratio) };
}
