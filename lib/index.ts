export type { OverwriteAction, OverwriteQuestion } from './batch/destinations/destinations.js';
export type { WatchOptions } from './batch/incremental/watcher.js';
export { type ImageInfo, inspect, type LayerInfo } from './batch/inspect.js';
export type {
  Exclusion,
  FailedResult,
  PlannedResult,
  Progress,
  Report,
  Result,
  SkippedResult,
  StepProgress,
  Summary,
  WrittenResult,
} from './batch/report.js';
export { plan, type RunOptions, run } from './batch/run.js';
export type { ImageInput, RawInput } from './batch/single-input.js';
export { type Transformed, type TransformOptions, transform } from './batch/transform.js';
export { watch } from './batch/watch.js';
export { type Candidate, type ConstraintDeclaration, defineConstraint } from './constraints/constraint.js';
export type { Loss, LossCode } from './engine/loss.js';
export type { ImageMetadata } from './engine/metadata.js';
export { type ErrorCode, PixmillError } from './errors/pixmill-error.js';
export type { FormatDeclaration, FormatHeader, FormatImplementation, FormatPicture } from './formats/declaration.js';
export { defineFormat } from './formats/format.js';
export type { Animation, AnimationFrame, AnimationIterator } from './loader/animation.js';
export { ImageLoader, type ImageLoaderEvents, type ImageLoaderOptions } from './loader/image-loader.js';
export type { Pixbuf } from './loader/pixbuf.js';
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
export type { OptionSpec } from './options/spec.js';
export { type Pdb, type PluginProcedures, pdb } from './pdb/pdb.js';
export type { Picture, PixelData } from './pdb/picture.js';
export { defineProcedure, type ProcedureContext, type ProcedureDeclaration } from './pdb/plugin.js';
export { loadRecipe } from './recipe/load.js';
export type { ConstraintStep, Export, ProcedureStep, Recipe } from './recipe/recipe.js';
