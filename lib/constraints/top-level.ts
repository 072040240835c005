import { defineConstraint } from './constraint.js';

export const topLevel = defineConstraint({
  name: 'top-level',
  summary: 'Chooses what is in no subfolder or group',
  options: {
    inInputFolder: { type: 'boolean', default: true, summary: 'Whether files directly in an input folder count' },
  },
  test: ({ parents }, { inInputFolder }) => parents.every((parent) => inInputFolder && parent.isInput),
});
