import type { Size } from '../../engine/header.js';
import type { Failure } from '../../engine/job.js';
import type { BatchSettings } from '../prepare/prepare.js';

/** Under the default `maxPixels`, about a thousand frames of 1920 x 1080. */
const PICTURES_PER_ANIMATION = 8;

/** Why an animation may be neither read nor written, if so. A few bytes of a GIF can stand for a frame of any size. */
export function excessOf(
  { width, height, delays }: Size & { readonly delays?: readonly number[] | undefined },
  { maxPixels, maxAnimationPixels = maxPixels * PICTURES_PER_ANIMATION }: BatchSettings,
): Failure | undefined {
  if (!delays || width * height * delays.length <= maxAnimationPixels) return undefined;
  const cause = `${delays.length} frames of ${width}x${height} are past the limit of ${maxAnimationPixels} pixels together`;
  return { error: { code: 'limit-exceeded', message: `${cause}; raise \`maxAnimationPixels\`` } };
}
