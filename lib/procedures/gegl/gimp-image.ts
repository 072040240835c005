import { bakeFileFilters, canvasOf } from '../../document/canvas.js';
import {
  allLayers,
  type Document,
  type Layer,
  newLayer,
  reframe,
  siblingsOf,
  unionOf,
} from '../../document/document.js';
import type { Effect, Placed } from '../../document/filters.js';
import { operation, solid } from '../../document/graph.js';
import { mergedLayer } from '../../document/merge.js';
import { TRANSPARENT, windowOn } from '../../document/render.js';
import type { Blend } from '../../engine/layer.js';
import type { Color } from '../../options/color.js';
import { greyed, mixed } from '../colour/effects.js';
import { shownAreaOf } from '../filters/alpha.js';
import { areaOf } from '../filters/blending.js';
import { chain, imageAsLayer, inPlace, rasterised } from '../filters/filter.js';
import { defineProcedure, type ProcedureContext } from '../procedure.js';
import { LAYER_TARGET, targetLayers } from '../targets.js';

// The calls on whole images and on layers that Batcher's users make, with GIMP's names. A script's arguments are named
// as GIMP 3 names them: by their kind and place. Where GIMP would take its background colour, it is white.

const GIMP_NORMAL: Blend = { mode: 'normal', program: 'gimp' };
const WHITE: Color = [255, 255, 255, 255];
const BLACK: Color = [0, 0, 0, 255];

function changeEveryLayer(document: Document, effect: Effect): void {
  bakeFileFilters(document.layers);
  for (const layer of allLayers(document.layers)) {
    if (layer.pixels) layer.pixels = effect({ pixels: layer.pixels, x: layer.x, y: layer.y }).pixels;
  }
}

/** Inserted pictures and flat files have no program of their own, and meet GIMP's layers as it would have them. */
function blendAsGimp(layer: Layer): void {
  if (layer.blend.mode === 'normal' && layer.blend.program === undefined) layer.blend = GIMP_NORMAL;
}

export const gimpConvertGrayscale = defineProcedure({
  name: 'gimp-image-convert-grayscale',
  summary: 'Turns every layer grey, by its luminance',
  wholeImage: true,
  apply: ({ document }) => changeEveryLayer(document, greyed('luminance')),
});

export const gimpConvertRgb = defineProcedure({
  name: 'gimp-image-convert-rgb',
  summary: 'Gives every layer red, green and blue',
  wholeImage: true,
  apply: ({ document }) =>
    changeEveryLayer(
      document,
      mixed(
        [
          [1, 0, 0],
          [0, 1, 0],
          [0, 0, 1],
        ],
        false,
      ),
    ),
});

export const gimpConvertIndexed = defineProcedure({
  name: 'gimp-image-convert-indexed',
  summary: 'Merges the image and reduces it to a palette. Each pixel becomes opaque or transparent',
  options: {
    'dither-type': {
      type: 'choice',
      values: ['none', 'fs', 'fs-lowbleed', 'fixed'],
      default: 'none',
      summary: 'Any but none is Floyd-Steinberg',
    },
    'palette-type': {
      type: 'choice',
      values: ['generate', 'web', 'mono'],
      default: 'generate',
      summary: 'Colours that suit the picture, the 216 of the web, or black and white',
    },
    'num-cols': { type: 'integer', min: 0, max: 256, default: 256, summary: 'The most colours to generate' },
    'alpha-dither': { type: 'boolean', default: false, summary: 'Accepted; alpha is cut at a half' },
    'remove-unused': {
      type: 'boolean',
      default: true,
      summary: 'Accepted; a file gets only the colours that are used',
    },
    palette: { type: 'any', summary: "Accepted; GIMP's named palettes are not there to choose" },
  },
  wholeImage: true,
  prepare({ 'dither-type': dither, 'palette-type': palette, 'num-cols': colors }) {
    if (palette === 'generate' && colors < 2) throw new Error('num-cols must be 2 or more');
    return inPlace('quantise', { palette, colors, dither: dither !== 'none' });
  },
  apply({ document }, effect) {
    const layer = imageAsLayer(document);
    const placed = rasterised(layer);
    if (placed) Object.assign(layer, effect(placed));
  },
});

export const gimpFlatten = defineProcedure({
  name: 'gimp-image-flatten',
  summary: 'Merges what is visible, on white',
  wholeImage: true,
  apply({ document }) {
    const { layers, current } = document;
    layers.forEach(blendAsGimp);
    const merged = mergedLayer([...layers, newLayer('', solid(document, WHITE))], canvasOf(document), current);
    merged.pixels &&= operation('flatten', document, [merged.pixels], { color: WHITE });
    Object.assign(document, { layers: [merged], current: merged });
  },
});

const RESOLUTION = { type: 'number', min: 1, max: 65535, required: true } as const;

export const gimpSetResolution = defineProcedure({
  name: 'gimp-image-set-resolution',
  summary: 'Sets the pixels per inch that the output records',
  options: { xresolution: { ...RESOLUTION, summary: 'Across' }, yresolution: { ...RESOLUTION, summary: 'Down' } },
  wholeImage: true,
  apply({ document }, { xresolution: x, yresolution: y }) {
    document.density = { x, y };
  },
});

export const gimpSetVisible = defineProcedure({
  name: 'gimp-item-set-visible',
  summary: 'Shows or hides a layer',
  options: { visible: { type: 'boolean', default: false, summary: 'Whether it shows' }, target: LAYER_TARGET },
  needsLayers: true,
  apply({ document }, { visible, target }) {
    for (const layer of targetLayers(document, target)) layer.visible = visible;
  },
});

export const gimpSetOpacity = defineProcedure({
  name: 'gimp-layer-set-opacity',
  summary: "Sets a layer's opacity",
  options: {
    opacity: { type: 'number', min: 0, max: 100, required: true, summary: 'From 0 to 100' },
    target: LAYER_TARGET,
  },
  needsLayers: true,
  apply({ document }, { opacity, target }) {
    for (const layer of targetLayers(document, target)) layer.opacity = opacity / 100;
  },
});

export const gimpAddAlpha = defineProcedure({
  name: 'gimp-layer-add-alpha',
  summary: 'Gives a layer an alpha channel',
  options: { target: LAYER_TARGET },
  apply({ document }, { target }) {
    for (const layer of targetLayers(document, target))
      layer.pixels &&= operation('round-corners', layer.pixels, [layer.pixels], { radius: 0 });
  },
});

interface Shadow {
  readonly x: number;
  readonly y: number;
  readonly radius: number;
  readonly color: Color;
  readonly opacity: number;
}

/** What GIMP's blur of this radius has for a standard deviation. */
const DEVIATION_PER_RADIUS = 0.32;

/** A layer of its own, just beneath. With `growsCanvas`, the canvas comes to hold it. */
async function addShadow(
  context: ProcedureContext,
  layer: Layer,
  { x, y, radius, color, opacity }: Shadow,
  growsCanvas: boolean,
): Promise<void> {
  const { document } = context;
  const own = rasterised(layer);
  const shown = own && (await shownAreaOf(context, own));
  if (!own || !shown) return;
  const margin = Math.round(radius);
  const { width, height } = shown;
  const area = { x: shown.x - margin, y: shown.y - margin, width: width + 2 * margin, height: height + 2 * margin };
  const room: Placed = {
    pixels: windowOn(own.pixels, own.x, own.y, area, TRANSPARENT),
    x: area.x + Math.round(x),
    y: area.y + Math.round(y),
  };
  const deviation = radius * DEVIATION_PER_RADIUS;
  const blur = radius >= 1 ? [inPlace('blur', { x: deviation, y: deviation })] : [];
  const shadow = chain(inPlace('silhouette', { shape: 'square', radius: 0, color }), ...blur)(room);
  const siblings = siblingsOf(document, layer);
  siblings.splice(siblings.indexOf(layer) + 1, 0, {
    ...newLayer('Drop Shadow', shadow.pixels, shadow.x, shadow.y),
    opacity,
    blend: GIMP_NORMAL,
  });
  blendAsGimp(layer);
  if (growsCanvas) reframe(document, unionOf([canvasOf(document), areaOf(shadow)]) ?? canvasOf(document));
}

const OFFSET = { type: 'number', min: -4096, max: 4096 } as const;
const BLUR = { type: 'number', min: 0, max: 1024, default: 15, summary: "The radius of the shadow's blur" } as const;

export const scriptDropShadow = defineProcedure({
  name: 'script-fu-drop-shadow',
  summary: "GIMP's Drop Shadow (legacy): adds a shadow as a layer beneath",
  options: {
    adjustment: { ...OFFSET, default: 4, summary: 'How far right it falls' },
    'adjustment-2': { ...OFFSET, default: 4, summary: 'How far down it falls' },
    'adjustment-3': BLUR,
    color: { type: 'color', default: 'black', summary: 'Its colour' },
    'adjustment-4': { type: 'number', min: 0, max: 100, default: 60, summary: 'Its opacity, from 0 to 100' },
    toggle: { type: 'boolean', default: true, summary: 'Grows the canvas to hold it' },
  },
  readsPixels: true,
  async apply(
    context,
    { adjustment: x, 'adjustment-2': y, 'adjustment-3': radius, color, 'adjustment-4': opacity, toggle },
  ) {
    const { document, mode } = context;
    const layer = mode === 'convert' ? imageAsLayer(document) : document.current;
    await addShadow(context, layer, { x, y, radius, color, opacity: opacity / 100 }, toggle);
  },
});

export const scriptRoundCorners = defineProcedure({
  name: 'script-fu-round-corners',
  summary: "GIMP's Round Corners: merges the image and rounds its corners, with a shadow and on white",
  options: {
    adjustment: { type: 'number', min: 0, max: 4096, default: 15, summary: 'The radius of the corners' },
    toggle: { type: 'boolean', default: true, summary: 'Adds a shadow' },
    'adjustment-2': { ...OFFSET, default: 8, summary: 'How far right the shadow falls' },
    'adjustment-3': { ...OFFSET, default: 8, summary: 'How far down it falls' },
    'adjustment-4': BLUR,
    'toggle-2': { type: 'boolean', default: true, summary: 'Adds a white background' },
    'toggle-3': { type: 'boolean', default: true, summary: 'Accepted; a batch always works on a copy' },
  },
  wholeImage: true,
  readsPixels: ({ toggle }) => toggle,
  async apply(context, options) {
    const { document } = context;
    const { 'adjustment-2': x, 'adjustment-3': y, 'adjustment-4': radius } = options;
    const layer = imageAsLayer(document);
    const placed = rasterised(layer);
    if (placed) Object.assign(layer, inPlace('round-corners', { radius: options.adjustment })(placed));
    blendAsGimp(layer);
    if (options.toggle) await addShadow(context, layer, { x, y, radius, color: BLACK, opacity: 0.8 }, true);
    if (options['toggle-2'])
      document.layers.push({ ...newLayer('Background', solid(document, WHITE)), blend: GIMP_NORMAL });
  },
});
