import type { Effect, Placed } from '../../document/filters.js';
import type { Rect } from '../../engine/header.js';
import type { Color } from '../../options/color.js';
import { ask, type Reader } from '../ask.js';
import { toned } from '../colour/tone-curves.js';
import { chain, inPlace } from './filter.js';

/** A colour wherever the picture is not wholly transparent: what its soft edges are laid on. */
export function matteOf([red, green, blue]: Color): Effect {
  return chain(
    toned({ alpha: (alpha) => Number(alpha > 0) }),
    inPlace('silhouette', { shape: 'square', radius: 0, color: [red, green, blue, 255] }),
  );
}

/** The rectangle around all that is not wholly transparent; nothing if there is none. */
export async function shownAreaOf(reader: Reader, { pixels, x, y }: Placed): Promise<Rect | undefined> {
  const args = { tolerance: 0, dust: 0, onTransparency: true };
  const [left = 0, top = 0, right = 0, bottom = 0] = await ask(reader, 'find-content', 4, [pixels], args);
  return right > 0 ? { x: x + left, y: y + top, width: right - left, height: bottom - top } : undefined;
}
