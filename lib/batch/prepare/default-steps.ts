import { PixmillError } from '../../errors/pixmill-error.js';
import type { Mode } from '../../options/mode.js';
import { DEFAULT_TAGS } from '../../procedures/tagged.js';
import type { CheckedExport, CheckedRecipe, CheckedStep } from '../../recipe/recipe.js';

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
  const tags = inserts.flatMap((step) => step.tag ?? (step.layers || step.layer ? [] : DEFAULT_TAGS[step.type]));
  const items = inserts.flatMap((step) => step.layers ?? []);
  return before(stage, 'constraints', [
    ...(tags.length > 0 ? [{ type: 'without-color-tags', tags, parents: true }] : []),
    ...inserts.flatMap(({ layer }) =>
      layer ? [{ type: 'layer-named', name: layer, negate: true, parents: true }] : [],
    ),
    ...(items.length > 0 ? [{ type: 'except', items, parents: true }] : []),
  ]);
}

export function withDefaultSteps(written: CheckedRecipe, mode: Mode): CheckedRecipe {
  let recipe: CheckedRecipe = written;
  const exports = written.exports?.length ? written.exports : [{}];
  if (!lists(recipe.constraints, 'recognized-file-format'))
    recipe = before(recipe, 'constraints', [{ type: 'recognized-file-format', named: false }]);
  if (written.assets && mode !== 'export-layers')
    throw new PixmillError('invalid-recipe', '`assets` is for export-layers; change the mode, or remove it');
  if (mode === 'convert') return { ...recipe, exports };

  const first = written.assets ? 'size-asset' : 'apply-group-appearance';
  if (mode === 'export-layers' && ![recipe, ...exports].some((stage) => lists(stage.procedures, first))) {
    const { procedures = [] } = recipe;
    // An asset is merged as it is sized, so a template is filled in before.
    const at = written.assets
      ? procedures.findLastIndex(({ type }) => type === 'set-layer' || type === 'replace-layer') + 1
      : 0;
    recipe = { ...recipe, procedures: procedures.toSpliced(at, 0, { type: first }) };
  }

  const choosesKind = ({ constraints = [] }: CheckedExport): boolean =>
    written.assets === true ||
    lists(constraints, 'layers') ||
    constraints.some(
      ({ type, enabled }) => ['group-layers', 'artboards', 'layer-comps'].includes(type) && enabled !== false,
    );
  const withKind = (stage: CheckedExport): CheckedExport =>
    choosesKind(stage) || choosesKind(written) ? stage : before(stage, 'constraints', [{ type: 'layers' }]);
  return exports.some(choosesKind)
    ? { ...withoutInserted(recipe), exports: exports.map(withKind).map(withoutInserted) }
    : { ...withoutInserted(withKind(recipe)), exports: exports.map(withoutInserted) };
}
