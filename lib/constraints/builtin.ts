// Importing this file registers the built-in constraints. Each export is one, and gives recipes their types.

export * from './cell.js';
export * from './except.js';
export * from './input-format.js';
export * from './layers.js';
export * from './matching-file-extension.js';
export { matchingText } from './matching-text.js';
export * from './measures.js';
export * from './metadata.js';
export * from './recognized-file-format.js';
export * from './top-level.js';
