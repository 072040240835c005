import { type Candidate, type Constraint, type ConstraintSetup, constraints } from '../../constraints/constraint.js';
import { headerView, layerView } from '../../document/plugin-view.js';
import { isFailure } from '../../engine/session.js';
import { asPixmillError } from '../../errors/pixmill-error.js';
import type { Folder, Item } from '../../items/item.js';
import { type NamedFolder, withinDocument } from '../../naming/subject.js';
import { invalidAt, parseOptions } from '../../options/check.js';
import type { CheckedStep } from '../../recipe/recipe.js';

/** A constraint of a recipe, ready to judge items. */
export interface Filter {
  readonly type: string;
  readonly isNegated: boolean;
  readonly needsHeader: boolean;
  readonly needsMetadata: boolean;
  passes(item: Item): boolean;
}

const viewsOf = (parents: readonly Folder[]): Candidate['parents'] =>
  withinDocument(parents).map((parent) =>
    parent.layer ? { ...parent, layer: layerView(parent.layer) } : (parent as NamedFolder),
  );

function candidateOf({ name, parents, source, header, row, layer: stored }: Item): Candidate {
  const layer = stored && layerView(stored);
  const kind = layer ? (layer.group ? 'group' : 'layer') : 'file';
  return {
    kind,
    name,
    parents: viewsOf(parents),
    layer,
    row,
    file: source.path ?? '',
    header: header && !isFailure(header) ? headerView(header) : undefined,
  };
}

function parentsOf(item: Item): Candidate[] {
  const { parents, file, header } = candidateOf(item);
  // An input folder was chosen by naming it, so only what is inside it is judged.
  return parents.flatMap(({ name, layer, isInput }, depth) =>
    isInput
      ? []
      : [
          {
            kind: layer ? 'group' : 'folder',
            name,
            layer,
            file,
            parents: parents.slice(0, depth),
            header: layer && header,
          } as const,
        ],
  );
}

function filterOf(step: CheckedStep, setup: ConstraintSetup): Filter {
  const constraint = constraints.find(step.type) as Constraint;
  const options = parseOptions(constraint.options ?? {}, step);
  let prepared: unknown;
  try {
    prepared = constraint.prepare ? constraint.prepare(options, setup) : options;
  } catch (error) {
    throw invalidAt({ path: step.type }, asPixmillError(error).message);
  }
  const test = (candidate: Candidate): boolean =>
    Boolean(constraint.test(candidate, prepared)) !== Boolean(step.negate);
  const { needsMetadata = false, needsHeader = needsMetadata } = constraint;
  return {
    type: step.type,
    isNegated: Boolean(step.negate),
    needsHeader,
    needsMetadata,
    // A file without a header cannot be judged by it either way, and should reach its error.
    passes: (item) =>
      (step.negate && needsHeader && !candidateOf(item).header) === true ||
      (test(candidateOf(item)) && (!step.parents || parentsOf(item).every(test))),
  };
}

export function prepareFilters(steps: readonly CheckedStep[], setup: ConstraintSetup): Filter[] {
  return steps.filter((step) => step.enabled !== false).map((step) => filterOf(step, setup));
}
