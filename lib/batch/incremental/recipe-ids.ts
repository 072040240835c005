import path from 'node:path';
import { constraints } from '../../constraints/constraint.js';
import { formats } from '../../formats/format.js';
import { isRecord, type PlainOptions } from '../../options/check.js';
import type { OptionSpec, OptionSpecs, ValueSpec } from '../../options/spec.js';
import { procedures } from '../../procedures/procedure.js';
import { exportStep } from '../../recipe/export-step.js';
import { CONSTRAINT_OPTIONS, ENCODING_OPTIONS, EXPORT_OPTIONS } from '../../recipe/options.js';
import type { CheckedExport, CheckedRecipe, CheckedStep } from '../../recipe/recipe.js';
import { digestOf } from './digest.js';

// Ledgers hold these ids for ever, so what goes into one must never change: only what the user wrote, and of that only
// what shapes the picture. test/package/stored has samples that hold them still.

/** The file's name tells the format. The others are limits, which an error may advise lifting. */
const NOT_SHAPING = new Set(['format', 'maxSize', 'minQuality', 'bigtiff', 'previewed', 'enabled']);

const isPath = (spec: ValueSpec): boolean => spec.type === 'file' || (spec.type === 'pattern' && spec.isPath === true);

/** Keys in order, and of a file only its name: another working folder, or a better logo, makes no other recipe. */
function canonical(value: unknown, spec: ValueSpec | undefined, keepsDefaults: boolean): unknown {
  if (Array.isArray(value))
    return value.map((each) => canonical(each, spec?.type === 'list' ? spec.of : undefined, keepsDefaults));
  if (!isRecord(value)) return spec && isPath(spec) ? path.win32.basename(String(value)) : value;
  const specs = spec?.type === 'object' ? spec.options : {};
  return Object.keys(value)
    .sort()
    .filter((key) => keepsDefaults || JSON.stringify(value[key]) !== JSON.stringify(specs[key]?.default))
    .map((key) => [key, canonical(value[key], specs[key], keepsDefaults)]);
}

function shaping(written: PlainOptions, options: OptionSpecs, keepsDefaults: boolean): unknown {
  const kept = Object.entries(written).filter(([key, value]) => value !== undefined && !NOT_SHAPING.has(key));
  return canonical(Object.fromEntries(kept), { type: 'object', options }, keepsDefaults);
}

function encodingOptions(): OptionSpecs {
  const { delay, loop } = EXPORT_OPTIONS;
  const specs: Record<string, OptionSpec> = { ...ENCODING_OPTIONS, delay, loop };
  for (const { options } of formats().all()) {
    // Formats differ in their defaults.
    for (const [name, spec] of Object.entries(options)) specs[name] ??= { ...spec, default: undefined };
  }
  return specs;
}

const enabled = (steps: readonly CheckedStep[] = []): CheckedStep[] =>
  steps.filter((step) => step.enabled !== false && step.type !== exportStep.name);

/**
 * What a ledger calls one export of a recipe. It has two ids where a default is spelt out, with that and without, so it
 * is known again whether the user drops the default or a later version changes it.
 */
export function recipeIdsOf(recipe: CheckedRecipe, written: CheckedExport): string[] {
  const encoding = encodingOptions();
  const steps = enabled([...(recipe.procedures ?? []), ...(written.procedures ?? [])]);
  // Elsewhere they only choose files.
  const choices = recipe.mode === 'edit-layers' ? [...(recipe.constraints ?? []), ...(written.constraints ?? [])] : [];
  const ids = [false, true].map((keepsDefaults) => {
    const parts = [
      steps.map((step) => shaping(step, procedures.find(step.type)?.options ?? {}, keepsDefaults)),
      enabled(choices).map((step) =>
        shaping(step, { ...CONSTRAINT_OPTIONS, ...constraints.find(step.type)?.options }, keepsDefaults),
      ),
      shaping(Object.fromEntries(Object.entries(written).filter(([key]) => key in encoding)), encoding, keepsDefaults),
    ];
    return digestOf(JSON.stringify(parts)).toString('hex', 0, 8);
  });
  return [...new Set(ids)];
}
