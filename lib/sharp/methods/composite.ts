import { flatten, operation, reuse } from '../../document/graph.js';
import type { Rect, Size } from '../../engine/header.js';
import {
  boolean,
  fields,
  integer,
  isGiven,
  MOST_PIXELS_A_SIDE,
  mismatch,
  named,
  type Parsed,
  refusal,
  type Written,
} from '../checks.js';
import { BLACK } from '../colour.js';
import { blend, gravity } from '../constants.js';
import { cropped, placed, sharesOf } from '../geometry.js';
import { inputFrom, type SharpInput, type SharpOptions } from '../input-options.js';
import type { Picture } from '../picture.js';
import { type Change, failure, mapPages, type Step } from '../settings.js';
import { placeFrom } from './resize.js';

const offset = integer(-MOST_PIXELS_A_SIDE, MOST_PIXELS_A_SIDE);
const overlayOptions = fields({
  blend: named(blend),
  gravity: placeFrom(gravity),
  left: offset,
  top: offset,
  tile: boolean,
  premultiplied: boolean,
});
export type OverlayOptions = Written<typeof overlayOptions> &
  SharpOptions & { input?: SharpInput | SharpOptions | undefined };
type Laying = Parsed<typeof overlayOptions>;

interface Layer extends Rect {
  readonly picture: Picture;
  readonly mode: string;
}

/** Enough copies to cover the canvas, cut to it. Along an axis where they are centred, one copy is in the middle. */
function tiled(picture: Picture, canvas: Size, { left, top, gravity: pull = gravity.centre }: Laying): Picture {
  const copies = (whole: number, one: number, share: number): number =>
    Math.ceil(whole / one) | Number(share === 0.5 && whole > one);
  const [right, lower] = sharesOf(pull);
  const [across, down] = [copies(canvas.width, picture.width, right), copies(canvas.height, picture.height, lower)];
  const size = { width: across * picture.width, height: down * picture.height };
  const within = (start: number, most: number): number => Math.max(0, Math.min(start, most));
  const area = isGiven(left)
    ? { ...canvas, x: within(left, size.width - canvas.width), y: within(top ?? 0, size.height - canvas.height) }
    : placed(canvas, size, pull);
  if (!picture.fitsEngine) return cropped(picture.call('replicate', { across, down }, size), area);
  return picture.through((pixels) => operation('tile', canvas, [pixels], { x: area.x, y: area.y }));
}

function layerOf(overlay: Picture, canvas: Size, laying: Laying): Layer {
  const { width, height } = overlay;
  if (width > canvas.width || height > canvas.height)
    throw failure(
      `composite: an overlay of ${width}x${height} does not fit on ${canvas.width}x${canvas.height}; make it smaller`,
    );
  const plain =
    laying.premultiplied && overlay.hasAlpha ? overlay.call('unpremultiply', {}, { format: 'float' }) : overlay;
  const picture = laying.tile ? tiled(plain, canvas, laying) : plain;
  const { left: x, top: y = 0, gravity: pull = gravity.centre, blend: mode = 'over' } = laying;
  return { ...placed(picture, canvas, pull), ...(isGiven(x) && !laying.tile && { x, y }), picture, mode };
}

const isPlainRgb = (picture: Picture): boolean => picture.fitsEngine && picture.traits.space === 'srgb';

/** As the overlay procedures do it. */
function laidOver(base: Picture, layers: readonly Layer[]): Picture {
  const entries = [{ x: 0, y: 0 }, ...layers].map(({ x, y }, input) => ({
    visible: true,
    opacity: 1,
    blend: { mode: 'normal' },
    x,
    y,
    input,
  }));
  const overlays = layers.map(({ picture }) => reuse(picture.pixels));
  const isOpaque = !base.hasAlpha || Boolean(base.traits.impliesAlpha);
  return base.converted().through(
    (pixels) => {
      const whole = operation('composite', pixels, [pixels, ...overlays], { layers: entries, colorInput: 0 });
      return isOpaque ? flatten(whole, BLACK) : whole;
    },
    { bands: 4, impliesAlpha: isOpaque },
  );
}

function blended(base: Picture, { picture, mode, x, y }: Layer, space: string): Picture {
  const below = base.toSpace(space).withAlpha();
  const overlay = picture.toSpace(space).withAlpha();
  const args = { in: undefined, base: below.term, overlay: overlay.term, mode, x, y, compositing_space: space };
  return below.call('composite2', args, { format: below.join(overlay).traits.format }).cast(below.traits.format);
}

export const COMPOSITE_METHODS = {
  /** Lays pictures over the scaled one, first to last. None may be larger than it. */
  composite(overlays: readonly OverlayOptions[]): Change {
    if (!Array.isArray(overlays)) throw mismatch('the overlays', 'a list', overlays);
    const checked = overlays.map((overlay: OverlayOptions) => {
      const laying = overlayOptions(overlay, 'overlay');
      if (isGiven(laying.left) !== isGiven(laying.top)) throw refusal('an overlay needs both left and top, or neither');
      return { laying, input: inputFrom(overlay.input, overlay) };
    });
    const composite: Step = async (pages, run) => {
      const { width, height } = pages[0];
      // As in sharp, the pages are one tall canvas.
      const canvas = { width, height: height * pages.length };
      const all = await Promise.all(
        checked.map(async ({ input, laying }) => layerOf(await run.open(input), canvas, laying)),
      );
      const isPlain = isPlainRgb(pages[0]) && all.every(({ picture, mode }) => mode === 'over' && isPlainRgb(picture));
      const space = run.settings.pipelineSpace ?? 'srgb';
      return mapPages(pages, (page, index) => {
        const layers = all.map((layer) => ({ ...layer, y: layer.y - index * height }));
        return isPlain ? laidOver(page, layers) : layers.reduce((base, layer) => blended(base, layer, space), page);
      });
    };
    return { steps: { composite: checked.length > 0 ? composite : undefined } };
  },
};
