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
  },
  effect: ({ tolerance }) => inPlace('whiten-background', { tolerance }),
});
