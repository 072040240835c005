// Importing this file registers the built-in procedures. Each export is one, and gives recipes their types.

export * from './catalogue/duplicate-names.js';
export * from './catalogue/recode-name.js';
export * from './flatten.js';
export * from './group-appearance.js';
export * from './insert.js';
export * from './layer-placement.js';
export * from './merge.js';
export * from './remove-folder-structure.js';
export { rename } from './rename.js';
export * from './scale.js';
