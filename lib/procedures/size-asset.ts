import { canvasOf, scaleLayers } from '../document/canvas.js';
import {
  allLayers,
  areaOfMask,
  boundsOf,
  type Document,
  intersectionOf,
  type Layer,
  newLayer,
  reframe,
  storedAreaOf,
} from '../document/document.js';
import { extentOf } from '../document/effects.js';
import { flatten } from '../document/graph.js';
import { mergedLayer } from '../document/merge.js';
import { renderLayers } from '../document/render.js';
import type { Rect, Size } from '../engine/header.js';
import type { AssetLength, AssetSize } from '../items/asset-names.js';
import { matteOf, shownAreaOf } from './filters/alpha.js';
import { defineProcedure, type ProcedureContext } from './procedure.js';

const PER_INCH = { in: 1, cm: 2.54, mm: 25.4 };
const WHITE = [255, 255, 255, 255] as const;
const USUAL_DENSITY = 72;

function sizeFor(own: Size, size: AssetSize | undefined, { header }: Document): Size {
  const whole = (length: number): number => Math.max(1, Math.round(length));
  if (!size) return own;
  if ('factor' in size) return { width: whole(own.width * size.factor), height: whole(own.height * size.factor) };
  const pixels = (side: AssetLength | undefined): number | undefined =>
    side &&
    (side.unit === 'px' ? side.value : (side.value / PER_INCH[side.unit]) * (header.density?.x ?? USUAL_DENSITY));
  const [width, height] = [pixels(size.width), pixels(size.height)];
  return {
    width: whole(width ?? (own.width * (height ?? 1)) / own.height),
    height: whole(height ?? (own.height * (width ?? 1)) / own.width),
  };
}

/** An artboard's frame, a painted mask's rectangle, or else what shows of the layer on the canvas. */
async function areaOf(context: ProcedureContext, layer: Layer): Promise<Rect | undefined> {
  const { document } = context;
  if (layer.artboard) return boundsOf(layer);
  const hasArtboards = document.header.layers?.some(({ kind }) => kind === 'artboard');
  const within = (area: Rect): Rect | undefined => (hasArtboards ? area : intersectionOf(area, storedAreaOf(document)));
  const { mask, style, blend } = layer;
  if (mask?.outside === 0 && !style && blend.program === 'photoshop') return within(areaOfMask(mask));
  const area = within(extentOf(layer));
  if (!area || area.width === 0) return undefined;
  return shownAreaOf(context, { ...area, pixels: renderLayers([layer], area) });
}

export const sizeAsset = defineProcedure({
  name: 'size-asset',
  summary: 'Trims an asset and gives it the size in its name. First with assets, unless listed or disabled',
  modes: ['export-layers'],
  readsPixels: true,
  async apply(context) {
    const { document, naming } = context;
    const { asset } = naming;
    if (!asset) return;
    const shown = document.fitsLayer ? await areaOf(context, document.current) : canvasOf(document);
    if (!shown) context.warn('nothing of the layer shows on the canvas, so it is written as a transparent picture');
    const from = shown ?? { x: 0, y: 0, width: 1, height: 1 };
    const { width, height } = sizeFor(from, asset.size, document);
    const to = { x: 0, y: 0, width, height };
    for (const layer of allLayers(document.layers)) layer.staysVector = true;
    // As in Photoshop. Lanczos would leave a faint ring around an icon.
    scaleLayers(document.layers, from, to, 'cubic');
    const { canvas = to } = asset;
    const centred = (inner: number, outer: number, shift: number): number => Math.floor((inner - outer) / 2) - shift;
    const frame = { ...canvas, x: centred(width, canvas.width, canvas.x), y: centred(height, canvas.height, canvas.y) };
    const merged = mergedLayer(document.layers, frame, document.current);
    const { pixels, x, y } = merged;
    if (pixels && asset.isOpaque) merged.pixels = flatten(pixels, WHITE);
    // A GIF has no soft edges. As in Photoshop, they are laid on white.
    if (pixels && asset.extension.toLowerCase() === 'gif') {
      const own = newLayer('', pixels, x, y);
      merged.pixels = renderLayers([own, newLayer('', matteOf(WHITE)({ pixels, x, y }).pixels, x, y)], frame, own);
    }
    Object.assign(document, { layers: [merged], current: merged });
    reframe(document, frame);
  },
});
