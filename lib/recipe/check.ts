import '../constraints/builtin.js';
import { constraints } from '../constraints/constraint.js';
import { describeUnwritable, type Format, formats, outputFormatNamed } from '../formats/format.js';
import {
  accepts,
  checkOptions,
  checkValue,
  inside,
  invalidAt,
  isRecord,
  type Place,
  type PlainOptions,
} from '../options/check.js';
import type { Mode } from '../options/mode.js';
import type { Registry } from '../options/registry.js';
import type { OptionSpec, OptionSpecs } from '../options/spec.js';
import { loadProceduresFor } from '../procedures/on-demand.js';
import { procedures } from '../procedures/procedure.js';
import { exportStep } from './export-step.js';
import {
  BATCH_OPTIONS,
  CONSTRAINT_OPTIONS,
  COPY,
  EXPORT_OPTIONS,
  PROCEDURE_OPTIONS,
  RECIPE_VERSION,
} from './options.js';
import { loadPlugins } from './plugins.js';
import type { CheckedExport, CheckedRecipe, CheckedStep } from './recipe.js';

interface StepDeclaration {
  readonly name: string;
  readonly summary: string;
  readonly options?: OptionSpecs;
  readonly modes?: readonly Mode[];
}

/** For keys that are checked apart, so that they are known and can be suggested. */
const CHECKED_APART: OptionSpec = { type: 'any', summary: '' };
const STEP_LISTS = { constraints: CHECKED_APART, procedures: CHECKED_APART };

const OWN_CONSTRAINTS = { constraints: CHECKED_APART };

/** A procedure may have constraints of its own, unless a plug-in has an option of that name. */
const isConstrained = (common: OptionSpecs, { options }: StepDeclaration): boolean =>
  common === PROCEDURE_OPTIONS && !options?.constraints;

function recordAt(value: unknown, place: Place, example: string): PlainOptions {
  if (isRecord(value)) return value;
  throw invalidAt(place, `expected keys and values such as ${example}, got ${JSON.stringify(value) ?? 'nothing'}`);
}

function listAt<Checked>(value: unknown, place: Place, check: (entry: unknown, place: Place) => Checked): Checked[] {
  if (!Array.isArray(value)) throw invalidAt(place, 'expected a list; put each entry in [ ], or after a dash in YAML');
  return value.map((entry, index) => check(entry, inside(place, index)));
}

function stepChecker<Declaration extends StepDeclaration>(
  registry: Registry<Declaration>,
  common: OptionSpecs,
  mode: Mode,
) {
  return (written: unknown, place: Place): CheckedStep => {
    const { type, ...options } =
      typeof written === 'string' ? { type: written } : recordAt(written, place, '{ type: scale }');
    if (typeof type !== 'string') throw invalidAt(place, '"type" is missing; name what this step does');
    const declaration = registry.find(type);
    if (!declaration) throw invalidAt(place, registry.describeUnknown(type));
    const saveOptions = type === exportStep.name && saveOptionsFor(options.format, options, place);
    const within = { ...place, path: `${place.path} (${type})` };
    const specs = {
      ...(isConstrained(common, declaration) && OWN_CONSTRAINTS),
      ...saveOptions,
      ...declaration.options,
    };
    const checked = checkOptions({ ...specs, ...common }, options, within);
    if (isConstrained(common, declaration) && 'constraints' in checked)
      Object.assign(checked, withCheckedSteps({ constraints: checked.constraints }, within, mode));
    if (declaration.modes && !declaration.modes.includes(mode) && checked.enabled !== false) {
      throw invalidAt(
        place,
        `"${type}" works only in ${declaration.modes.join(' and ')}; remove it or change the mode`,
      );
    }
    return { type, ...checked };
  };
}

function withCheckedSteps(options: PlainOptions, place: Place, mode: Mode): CheckedExport {
  const checked = { ...options };
  const checkers = {
    constraints: stepChecker(constraints, CONSTRAINT_OPTIONS, mode),
    procedures: stepChecker(procedures, PROCEDURE_OPTIONS, mode),
  };
  for (const [key, check] of Object.entries(checkers)) {
    if (key in options) checked[key] = listAt(options[key], inside(place, key), check);
  }
  return checked;
}

function formatsNamed(names: readonly string[], place: Place): Format[] {
  if (names.length === 0) throw invalidAt(place, 'the list is empty; name a format');
  return names
    .filter((name) => name.toLowerCase() !== COPY)
    .map((name) => {
      const output = outputFormatNamed(name);
      if (!output) throw invalidAt(place, describeUnwritable(name));
      return output.format;
    });
}

/** An option is valid if any of the formats takes it, and goes to those that do. With none named, that is any format. */
function saveOptionsFor(format: unknown, written: PlainOptions, place: Place): OptionSpecs {
  const at = inside(place, 'format');
  const names = format === undefined || format === null ? undefined : checkValue(EXPORT_OPTIONS.format, format, at);
  const specs: Record<string, OptionSpec> = {};
  for (const { options } of names === undefined ? formats().all() : formatsNamed([names].flat() as string[], at)) {
    for (const [name, spec] of Object.entries(options)) {
      if (!(name in specs) || (name in written && accepts(spec, written[name]))) specs[name] = spec;
    }
  }
  return specs;
}

/** Checks the options of one picture's encoding, with the format's own among them. */
export function checkExport(
  written: PlainOptions,
  specs: OptionSpecs,
  place: Place,
  mode: Mode,
  defaults: PlainOptions = {},
): CheckedExport {
  const format = written.format ?? defaults.format;
  const saveOptions = saveOptionsFor(format, written, place);
  if (specs.format?.type === 'string' && (String(format).includes(',') || String(format).toLowerCase() === COPY))
    throw invalidAt(inside(place, 'format'), `one picture in memory has one format, and "${format}" is none`);
  const isAnotherFormats = (key: string): boolean =>
    written[key] !== undefined &&
    !(key in saveOptions || key in specs) &&
    formats()
      .all()
      .some(({ options }) => key in options);
  const misplaced = Object.keys(written).find(isAnotherFormats);
  if (misplaced)
    throw invalidAt(
      place,
      `${format} has no option "${misplaced}"; "pixmill formats ${String(format).split(',')[0]}" shows its own`,
    );
  return withCheckedSteps(
    checkOptions({ ...saveOptions, ...specs, procedures: CHECKED_APART }, written, place),
    place,
    mode,
  );
}

function checkVersion(version: unknown, place: Place): void {
  if (version === undefined || Number(version) === RECIPE_VERSION) return;
  const wayOut = Number(version) > RECIPE_VERSION ? 'update pixmill' : `write ${RECIPE_VERSION}`;
  throw invalidAt(
    inside(place, 'version'),
    `this pixmill reads version ${RECIPE_VERSION}, not ${JSON.stringify(version)}; ${wayOut}`,
  );
}

/**
 * Loads a recipe's plug-ins and rejects whatever is misspelt or out of range. Relative paths start at `folder`.
 * Checking the result again changes nothing.
 */
export async function checkRecipe(written: unknown, folder?: string): Promise<CheckedRecipe> {
  const place = { path: '', folder };
  const { $schema: _, version, ...rest } = recordAt(written, place, '{ inputs: [photos], exports: [{ folder: out }] }');
  checkVersion(version, place);
  await loadPlugins(checkValue(BATCH_OPTIONS.plugins, rest.plugins ?? [], inside(place, 'plugins')) as string[]);
  const specs = { ...BATCH_OPTIONS, ...EXPORT_OPTIONS, ...STEP_LISTS, exports: CHECKED_APART };
  // At the top, a save option is a default for whichever exports have a format that takes it.
  const hasOthers = Object.keys(rest).some((key) => !(key in specs));
  const saveOptions = hasOthers && saveOptionsFor('exports' in rest ? undefined : rest.format, rest, place);
  const options = checkOptions({ ...saveOptions, ...specs }, rest, place);
  await loadProceduresFor(options);
  const mode = (options.mode ?? 'convert') as Mode;
  if (options.manifest !== undefined && mode === 'edit-layers')
    throw invalidAt(inside(place, 'manifest'), 'edit-layers writes none; remove it or change the mode');
  if (options.format !== undefined) saveOptionsFor(options.format, {}, place);

  const recipe = { version: RECIPE_VERSION, ...withCheckedSteps(options, place, mode) };
  if (!('exports' in options)) return recipe;
  const exports = listAt(options.exports, inside(place, 'exports'), (entry, at) =>
    checkExport(recordAt(entry, at, '{ folder: out }'), { ...EXPORT_OPTIONS, ...STEP_LISTS }, at, mode, options),
  );
  return { ...recipe, exports };
}
