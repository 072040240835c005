// The procedures that are loaded at start-up, because most recipes need no others. See on-demand.ts.
export * from './flatten.js';
export * from './group-appearance.js';
export { insertBackground, insertForeground } from './insert.js';
export * from './layer-placement.js';
export * from './merge.js';
export * from './remove-folder-structure.js';
export { rename } from './rename.js';
export * from './scale.js';
