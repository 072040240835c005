export { type ErrorCode, PixmillError } from './errors/pixmill-error.js';
export {
  defineField,
  type FieldArgument,
  type FieldDeclaration,
  type FieldNeed,
  type FieldSetup,
  type RenderContext,
} from './naming/field.js';
export { type PreviewOptions, previewNames } from './naming/preview.js';
export type { NameSubject } from './naming/subject.js';
