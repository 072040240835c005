// What a plug-in's default export is called with. Each is an export of the package too.
export { defineConstraint } from '../constraints/constraint.js';
export { PixmillError } from '../errors/pixmill-error.js';
export { defineFormat } from '../formats/format.js';
export { defineField } from '../naming/field.js';
export { pdb } from './pdb.js';
export { defineProcedure } from './plugin.js';
