import { measure } from '../measure.js';
import { defineFilter, inPlace } from './filter.js';

const LINEAR = { type: 'boolean', default: false, summary: 'Averages linear light, so that highlights glow' } as const;

export const blur = defineFilter({
  name: 'blur',
  summary: 'Blurs with a Gaussian; transparent pixels add no colour',
  options: {
    sigma: { type: 'length', default: 2, summary: "Its width; a percentage is of the picture's width" },
    linear: LINEAR,
  },
  async prepare({ sigma, linear }) {
    if (sigma.value < 0) throw new Error('sigma must be 0 or more');
    return ({ document }, { pixels }) => {
      // Lengths are whole pixels, and a sigma is not.
      const width = measure({ ...sigma, value: sigma.value * 100 }, 'x', pixels, document) / 100;
      const limited = Math.min(width, Math.max(pixels.width, pixels.height));
      return inPlace('blur', { x: limited, y: limited, linear });
    };
  },
});

export const sharpen = defineFilter({
  name: 'sharpen',
  summary: 'Sharpens with an unsharp mask',
  options: {
    sigma: { type: 'number', min: 0.1, max: 1500, default: 1, summary: 'The size of the detail, in pixels' },
    amount: { type: 'number', min: 0, max: 300, default: 0.7, summary: 'How much of that detail is added again' },
    threshold: { type: 'number', min: 0, max: 1, default: 0, summary: 'Leaves fainter detail, such as noise, alone' },
    linear: { ...LINEAR, summary: 'Works on linear light, as GEGL does' },
  },
  effect: ({ sigma, amount, threshold, linear }) => inPlace('sharpen', { sigma, amount, threshold, linear }),
});
