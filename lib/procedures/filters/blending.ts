import { type Layer, newLayer, unionOf } from '../../document/document.js';
import type { Effect, Placed } from '../../document/filters.js';
import { operation } from '../../document/graph.js';
import { renderLayers, windowOn } from '../../document/render.js';
import type { Rect } from '../../engine/header.js';

/** GIMP's, since filters with a blend mode are GIMP's idea. */
export const BLEND_MODES = [
  ...['replace', 'normal', 'dissolve', 'behind', 'erase', 'color-erase', 'merge', 'split'],
  ...['lighten', 'lighter-color', 'screen', 'color-dodge', 'addition'],
  ...['darken', 'darker-color', 'multiply', 'color-burn', 'linear-burn'],
  ...['overlay', 'soft-light', 'hard-light', 'vivid-light', 'pin-light', 'linear-light', 'hard-mix'],
  ...['difference', 'exclusion', 'subtract', 'grain-extract', 'grain-merge', 'divide'],
  ...['hsv-hue', 'hsv-saturation', 'hsl-color', 'hsv-value'],
  ...['lch-hue', 'lch-chroma', 'lch-color', 'lch-lightness', 'luminance'],
] as const;

const IN_LINEAR_LIGHT = ['multiply', 'addition', 'subtract', 'darken', 'lighten', 'divide', 'luminance', 'color-erase'];
const ADDS_COVERAGE = ['normal', 'dissolve', 'behind', 'merge'];

export const areaOf = ({ x, y, pixels }: Placed): Rect => ({ x, y, width: pixels.width, height: pixels.height });

/** What `area` shows of these pixels. */
export function within({ pixels, x, y }: Placed, area: Rect): Placed {
  return { pixels: windowOn(pixels, x, y, area), x: area.x, y: area.y };
}

/** `upper` on `lower`, in the colour space of `reference`, as GIMP blends by default in this mode. */
export function laidOn(lower: Placed, upper: Placed, mode: string, opacity: number, reference = lower): Placed {
  const area = unionOf([areaOf(lower), areaOf(upper)]) as Rect;
  const layerOf = ({ pixels, x, y }: Placed): Layer => newLayer('', pixels, x, y);
  const blend = {
    mode,
    program: 'gimp',
    blendSpace: IN_LINEAR_LIGHT.includes(mode) ? 'linear' : 'perceptual',
    compositeMode: ADDS_COVERAGE.includes(mode) ? 'union' : 'clip-to-backdrop',
  };
  const layers = [{ ...layerOf(upper), blend, opacity }, layerOf(lower)];
  return { pixels: renderLayers(layers, area, layers[reference === lower ? 1 : 0]), x: area.x, y: area.y };
}

function faded(before: Placed, after: Placed, opacity: number, selection: Placed | undefined): Placed {
  if (opacity === 1 && !selection) return after;
  const area = unionOf([areaOf(before), areaOf(after)]) as Rect;
  const inputs = [within(before, area).pixels, within(after, area).pixels, ...(selection ? [selection.pixels] : [])];
  const place = selection && { x: selection.x - area.x, y: selection.y - area.y };
  return { pixels: operation('fade', area, inputs, { opacity, ...place }), x: area.x, y: area.y };
}

/** The effect, mixed with what it started from. */
export function blended(effect: Effect, mode: string, opacity: number): Effect {
  return (before, selection) => {
    const after = effect(before);
    if (mode === 'replace') return faded(before, after, opacity, selection);
    return faded(before, laidOn(before, after, mode, opacity), 1, selection);
  };
}
