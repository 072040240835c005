import { canvasOf } from '../document/canvas.js';
import { boundsOf, type Document } from '../document/document.js';
import type { Size } from '../engine/header.js';
import { PixmillError } from '../errors/pixmill-error.js';
import { type Length, toPixels } from '../options/length.js';
import { targetLayers } from './targets.js';

const DEFAULT_DENSITY = 72;

/** A length along one axis, in whole pixels. A plain percentage is a share of `whole`. */
export function measure(length: Length, axis: 'x' | 'y', whole: Size, document: Document): number {
  return toPixels(length, {
    whole: axis === 'x' ? whole.width : whole.height,
    density: (document.density ?? document.header.density)?.[axis] ?? DEFAULT_DENSITY,
    lookUp({ object, property }) {
      if (object === 'image') return canvasOf(document)[property];
      const [layer] = targetLayers(document, object === 'layer' ? 'current' : object);
      if (layer) return boundsOf(layer)[property];
      throw new PixmillError(
        'operation-failed',
        `a length refers to the ${object} layer, and there is none; insert one first`,
      );
    },
  });
}

/** For `prepare`: refuses a size of zero or less, which no picture can have. */
export function checkPositive(lengths: Readonly<Record<string, Length | undefined>>): void {
  for (const [name, length] of Object.entries(lengths)) {
    if (length && length.value <= 0) throw new PixmillError('invalid-recipe', `${name} must be more than 0`);
  }
}
