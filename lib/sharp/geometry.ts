import { crop, extend, KERNELS, type Kernel, orient, resize, sameSize } from '../document/graph.js';
import type { Rect, Size } from '../engine/header.js';
import type { Color } from '../options/color.js';
import { made, type Picture } from './picture.js';
import type { Asker } from './settings.js';

// Each of these is the graph's own operation wherever the picture fits the engine.

export function cropped(picture: Picture, area: Rect): Picture {
  if (picture.fitsEngine) return picture.through((pixels) => crop(pixels, area));
  const { x: left, y: top, width, height } = area;
  return picture.call(
    'extract_area',
    { in: undefined, input: picture.term, left, top, width, height },
    { width, height },
  );
}

/** `orientation` is as in EXIF. */
export function turned(picture: Picture, orientation: number): Picture {
  if (orientation === 1) return picture;
  if (picture.fitsEngine) return picture.through((pixels) => orient(pixels, orientation));
  const size = orientation >= 5 ? { width: picture.height, height: picture.width } : {};
  return picture.withFields({ orientation }).call('autorot', {}, size);
}

export function resized(picture: Picture, size: Size, kernel: string): Picture {
  if (sameSize(picture, size)) return picture;
  if (picture.fitsEngine && KERNELS.includes(kernel as Kernel))
    return picture.through((pixels) => resize(pixels, size, kernel as Kernel));
  const args = { scale: size.width / picture.width, vscale: size.height / picture.height, kernel };
  return picture.weighted((samples) => samples.call('resize', args, size));
}

/** A grey picture stays grey, whatever colour it is given. */
export function shownOn(picture: Picture, colour: Color): Color {
  if (!picture.isGrey) return colour;
  const grey = Math.round(0.2126 * colour[0] + 0.7152 * colour[1] + 0.0722 * colour[2]);
  return [grey, grey, grey, colour[3]];
}

/** The colour as samples of the picture, with alpha if it has that. */
export async function inkFor(picture: Picture, colour: Color, { ask }: Asker): Promise<number[]> {
  const { space, bands } = picture.traits;
  const alpha = Array<number>(bands - picture.colours).fill((colour[3] * picture.opaque) / 255);
  if (picture.isGrey || space === 'srgb' || space === 'rgb16') {
    const samples = shownOn(picture, colour).slice(0, picture.colours);
    return [...samples.map((sample) => (sample * picture.opaque) / 255), ...alpha];
  }
  const size = { width: 1, height: 1 };
  const black = made('black', size, { ...size, bands: 1, format: 'uchar', space: 'b-w' });
  const swatch = black.linear([1], colour.slice(0, 3)).cast('uchar').tagged('srgb').toSpace(space);
  return [...(await ask(swatch.term)), ...alpha];
}

export const ableToShow = (picture: Picture, colour: Color): Picture =>
  colour[3] < 255 ? picture.withAlpha() : picture;

/** Puts the picture at `x`, `y` on a larger canvas. */
export async function extended(picture: Picture, place: Rect, colour: Color, asker: Asker): Promise<Picture> {
  const { x, y, width, height } = place;
  const able = ableToShow(picture, colour);
  if (sameSize(picture, place)) return able;
  if (picture.fitsEngine && picture.traits.space !== 'cmyk') {
    const changes = colour[3] < 255 ? { bands: able.traits.bands, impliesAlpha: false } : {};
    // Converted afterwards, a colour that the file's profile lacks would not come back.
    const ready = colour.slice(0, 3).every((sample) => sample === colour[0]) ? picture : picture.converted();
    return ready.through((pixels) => extend(pixels, place, x, y, shownOn(picture, colour)), changes);
  }
  const background = await inkFor(able, colour, asker);
  return able.call('embed', { x, y, width, height, extend: 'background', background }, { width, height });
}

/** How far to the right and down each gravity lies. */
const PULLS = [
  [0.5, 0.5],
  [0.5, 0],
  [1, 0.5],
  [0.5, 1],
  [0, 0.5],
  [1, 0],
  [1, 1],
  [0, 1],
  [0, 0],
] as const;

export const sharesOf = (gravity: number): readonly [number, number] => PULLS[gravity] ?? PULLS[0];

/** Where `inner` lies in `outer`. `round` settles a centre that falls between pixels. */
export function placed(inner: Size, outer: Size, gravity: number, round = Math.ceil): Rect {
  const [across, down] = sharesOf(gravity);
  const { width, height } = inner;
  return { x: round((outer.width - width) * across), y: round((outer.height - height) * down), width, height };
}
