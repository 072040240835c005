import type { Mode } from '../options/mode.js';
import { DEFAULT_TAGS } from '../procedures/tagged.js';
import type { CheckedExport, CheckedRecipe, CheckedStep } from '../recipe/recipe.js';

// The steps that a recipe has without listing them. Listing one, if only to disable it, takes its place.

const lists = (steps: readonly CheckedStep[] | undefined, ...types: string[]): boolean =>
  steps?.some((step) => types.includes(step.type)) ?? false;

const before = (stage: CheckedExport, key: 'constraints' | 'procedures', steps: CheckedStep[]): CheckedExport => ({
  ...stage,
  [key]: [...steps, ...(stage[key] ?? [])],
});

/** Layers that are inserted, by tag or by name, are not items themselves, and neither is what is inside them. */
function withoutInserted(stage: CheckedExport): CheckedExport {
  const inserts = (stage.procedures ?? []).filter(
    (step) =>
      step.type in DEFAULT_TAGS && step.enabled !== false && !step.exportTagged && !step.file && !step.filePattern,
  );
  const tags = inserts.flatMap((step) => step.tag ?? (step.layers ? [] : DEFAULT_TAGS[step.type]));
  const items = inserts.flatMap((step) => step.layers ?? []);
  return before(stage, 'constraints', [
    ...(tags.length > 0 ? [{ type: 'without-color-tags', tags, parents: true }] : []),
    ...(items.length > 0 ? [{ type: 'except', items, parents: true }] : []),
  ]);
}

export function withDefaultSteps(written: CheckedRecipe, mode: Mode): CheckedRecipe {
  let recipe: CheckedRecipe = written;
  const exports = written.exports?.length ? written.exports : [{}];
  if (!lists(recipe.constraints, 'recognized-file-format'))
    recipe = before(recipe, 'constraints', [{ type: 'recognized-file-format', named: false }]);
  if (mode === 'convert') return { ...recipe, exports };

  const listsAppearance = [recipe, ...exports].some((stage) => lists(stage.procedures, 'apply-group-appearance'));
  if (mode === 'export-layers' && !listsAppearance)
    recipe = before(recipe, 'procedures', [{ type: 'apply-group-appearance' }]);

  const choosesKind = ({ constraints = [] }: CheckedExport): boolean =>
    lists(constraints, 'layers') ||
    constraints.some(({ type, enabled }) => type === 'group-layers' && enabled !== false);
  const withKind = (stage: CheckedExport): CheckedExport =>
    choosesKind(stage) || choosesKind(written) ? stage : before(stage, 'constraints', [{ type: 'layers' }]);
  return exports.some(choosesKind)
    ? { ...withoutInserted(recipe), exports: exports.map(withKind).map(withoutInserted) }
    : { ...withoutInserted(withKind(recipe)), exports: exports.map(withoutInserted) };
}
