// Importing this file registers the built-in procedures. Each export is one, and gives recipes their types.

import './filters/live.js';
import './gegl/program.js';
import './vips/operations.js';

export * from './catalogue/duplicate-names.js';
export * from './catalogue/recode-name.js';
export * from './colour/colour.js';
export * from './colour/tone.js';
export * from './duplicate-layer.js';
export * from './everyday.js';
export * from './filters/detail.js';
export * from './filters/merge-filters.js';
export * from './filters/whiten-background.js';
export * from './gegl/colour.js';
export * from './gegl/gimp.js';
export * from './gegl/gimp-filters.js';
export * from './gegl/gimp-image.js';
export * from './gegl/spatial.js';
export * from './geometry/crop.js';
export * from './geometry/resize-canvas.js';
export * from './geometry/rotate.js';
export * from './overlay/text.js';
export * from './set-metadata.js';
export * from './size-asset.js';
export * from './template/replace-layer.js';
export * from './template/set-layer.js';
