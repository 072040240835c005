import type { Rect, Size } from '../../engine/header.js';

/** One atlas. `boxes` are by the index of what was packed. */
export interface Bin extends Size {
  readonly boxes: ReadonlyMap<number, Rect>;
}

/** A stretch of the skyline: the lowest free row from `x` to where the next starts. */
interface Ledge {
  readonly x: number;
  readonly y: number;
}

/** Widths to try, as shares of the side of a square that has the area of all. */
const WIDTH_SHARES = [1, 1.1, 1.25, 1.5, 2];

/** Where a box lies highest, and of those places furthest left. */
function placeFor(skyline: readonly Ledge[], { width, height }: Size, room: Size): Rect | undefined {
  let best: Rect | undefined;
  for (const [first, { x }] of skyline.entries()) {
    if (x + width > room.width) break;
    let y = 0;
    for (let at = first; (skyline[at]?.x ?? room.width) < x + width; at++) y = Math.max(y, (skyline[at] as Ledge).y);
    if (y + height <= room.height && (!best || y < best.y)) best = { x, y, width, height };
  }
  return best;
}

function raised(skyline: readonly Ledge[], { x, y, width, height }: Rect): Ledge[] {
  const end = x + width;
  const beyond = { x: end, y: (skyline.findLast((ledge) => ledge.x <= end) as Ledge).y };
  return [
    ...skyline.filter((ledge) => ledge.x < x),
    { x, y: y + height },
    beyond,
    ...skyline.filter((ledge) => ledge.x > end),
  ].filter((ledge, index, all) => ledge.y !== all[index - 1]?.y);
}

function filled(sizes: readonly Size[], order: readonly number[], room: Size): Bin {
  const boxes = new Map<number, Rect>();
  let skyline: Ledge[] = [{ x: 0, y: 0 }];
  let [width, height] = [0, 0];
  for (const index of order) {
    const box = placeFor(skyline, sizes[index] as Size, room);
    if (!box) continue;
    boxes.set(index, box);
    skyline = raised(skyline, box);
    [width, height] = [Math.max(width, box.x + box.width), Math.max(height, box.y + box.height)];
  }
  return { width, height, boxes };
}

/**
 * Packs boxes, the tallest first, by the skyline method into as many squares of `side` as it takes. None may be larger
 * than that. `cost` chooses among packings that hold as many.
 */
export function pack(sizes: readonly Size[], side: number, cost: (size: Size) => number): Bin[] {
  const sizeAt = (index: number): Size => sizes[index] as Size;
  let left = [...sizes.keys()].sort((a, b) => sizeAt(b).height - sizeAt(a).height || sizeAt(b).width - sizeAt(a).width);
  const bins: Bin[] = [];
  while (left.length > 0) {
    const area = left.reduce((sum, index) => sum + sizeAt(index).width * sizeAt(index).height, 0);
    const widest = left.reduce((most, index) => Math.max(most, sizeAt(index).width), 0);
    const square = Math.sqrt(area);
    const wanted = [...WIDTH_SHARES.map((share) => Math.ceil(square * share)), 2 ** Math.ceil(Math.log2(square)), side];
    const widths = new Set(wanted.map((width) => Math.min(side, Math.max(widest, width))));
    const [best] = [...widths]
      .map((width) => filled(sizes, left, { width, height: side }))
      .sort((a, b) => b.boxes.size - a.boxes.size || cost(a) - cost(b)) as [Bin];
    bins.push(best);
    left = left.filter((index) => !best.boxes.has(index));
  }
  return bins;
}
