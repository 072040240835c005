import { defineFilter, inPlace } from './filter.js';

export const whitenBackground = defineFilter({
  name: 'whiten-background',
  summary: 'Makes an off-white or graded backdrop pure white, from the edges in',
  options: {
    tolerance: {
      type: 'number',
      min: 1,
      max: 128,
      default: 20,
      summary: 'How many levels from the backdrop a pixel may be; lower spares a pale product',
    },
    shadows: {
      type: 'boolean',
      default: false,
      summary: 'Lightens soft shadows with the backdrop, which may also lighten a grey product with blurred edges',
    },
    enclosed: {
      type: 'boolean',
      default: false,
      summary: "Also whitens the backdrop's colour where the product surrounds it, as inside a handle",
    },
  },
  effect: ({ tolerance, shadows, enclosed }) => inPlace('whiten-background', { tolerance, shadows, enclosed }),
});
