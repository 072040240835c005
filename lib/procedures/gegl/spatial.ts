import type { Placed } from '../../document/filters.js';
import { extend } from '../../document/graph.js';
import { TRANSPARENT } from '../../document/render.js';
import type { Color } from '../../options/color.js';
import { toned } from '../colour/tone-curves.js';
import { areaOf, laidOn, within } from '../filters/blending.js';
import { chain, defineFilter, inPlace } from '../filters/filter.js';

// GEGL's blurs and what is made of them, under GEGL's names. Choices are in the order of GEGL's numbers for them.

const DEVIATION = { type: 'number', min: 0, max: 1500 } as const;
const BEYOND: Record<string, Color> = { none: TRANSPARENT, black: [0, 0, 0, 255], white: [255, 255, 255, 255] };

const reachOf = (sigma: number): number => Math.ceil(3.25 * sigma);

function padded({ pixels, x, y }: Placed, across: number, down: number, fill: Color): Placed {
  const size = { width: pixels.width + 2 * across, height: pixels.height + 2 * down };
  return { pixels: extend(pixels, size, across, down, fill), x: x - across, y: y - down };
}

export const geglGaussianBlur = defineFilter({
  name: 'gegl:gaussian-blur',
  summary: 'Gaussian blur in linear light',
  options: {
    'std-dev-x': { ...DEVIATION, default: 1.5, summary: 'The horizontal standard deviation, in pixels' },
    'std-dev-y': { ...DEVIATION, default: 1.5, summary: 'The vertical standard deviation, in pixels' },
    filter: {
      type: 'choice',
      values: ['auto', 'fir', 'iir'],
      default: 'auto',
      summary: 'Accepted; all give one result',
    },
    'abyss-policy': {
      type: 'choice',
      values: ['none', 'clamp', 'black', 'white'],
      default: 'clamp',
      summary: 'What lies beyond the edges',
    },
    'clip-extent': { type: 'boolean', default: true, summary: 'Otherwise the layer grows to hold the blur' },
  },
  effect({ 'std-dev-x': x, 'std-dev-y': y, 'abyss-policy': abyss, 'clip-extent': clips }) {
    const blur = inPlace('blur', { x, y, linear: true });
    if (abyss === 'clamp' && clips) return blur;
    return (placed) => {
      const blurred = blur(padded(placed, reachOf(x), reachOf(y), BEYOND[abyss] ?? TRANSPARENT));
      return clips ? within(blurred, areaOf(placed)) : blurred;
    };
  },
});

export const geglBoxBlur = defineFilter({
  name: 'gegl:box-blur',
  summary: 'Blurs by averaging a square',
  options: { radius: { type: 'integer', min: 0, max: 1000, default: 4, summary: 'Pixels on each side of the centre' } },
  effect: ({ radius }) => inPlace('box-blur', { radius }),
});

export const geglUnsharpMask = defineFilter({
  name: 'gegl:unsharp-mask',
  summary: 'Sharpens in linear light',
  options: {
    'std-dev': { ...DEVIATION, default: 3, summary: 'The size of the detail, in pixels' },
    scale: { type: 'number', min: 0, max: 300, default: 0.5, summary: 'How much of that detail is added again' },
    threshold: { type: 'number', min: 0, max: 1, default: 0, summary: 'Leaves fainter detail alone' },
  },
  effect: ({ 'std-dev': sigma, scale, threshold }) =>
    inPlace('sharpen', { sigma, amount: scale, threshold, linear: true }),
});

export const geglDropshadow = defineFilter({
  name: 'gegl:dropshadow',
  summary: 'Lays a drop shadow behind the layer, which grows to hold it',
  options: {
    x: { type: 'number', default: 20, summary: 'How far right the shadow falls' },
    y: { type: 'number', default: 20, summary: 'How far down the shadow falls' },
    radius: { ...DEVIATION, default: 10, summary: 'The standard deviation of its blur' },
    'grow-shape': {
      type: 'choice',
      values: ['square', 'circle', 'diamond'],
      default: 'circle',
      summary: 'How it grows',
    },
    'grow-radius': {
      type: 'number',
      min: -100,
      max: 100,
      default: 0,
      summary: 'Pixels that it grows by before the blur',
    },
    color: { type: 'color', default: 'black', summary: "The shadow's colour" },
    opacity: { type: 'number', min: 0, max: 2, default: 0.5, summary: "The shadow's opacity" },
  },
  effect({ x, y, radius, 'grow-shape': shape, 'grow-radius': growth, color, opacity }) {
    const reach = reachOf(radius) + Math.max(1, Math.round(growth));
    const shadowOf = chain(
      (placed) => padded(placed, reach, reach, TRANSPARENT),
      inPlace('silhouette', { shape, radius: Math.round(growth), color }),
      inPlace('blur', { x: radius, y: radius }),
      toned({ alpha: (alpha) => alpha * opacity }),
    );
    return (placed) => {
      const shadow = shadowOf(placed);
      return laidOn(
        { ...shadow, x: shadow.x + Math.round(x), y: shadow.y + Math.round(y) },
        placed,
        'normal',
        1,
        placed,
      );
    };
  },
});
