import { type Effect, findEffectsWith } from '../../document/filters.js';
import type { StoredFilter } from '../../engine/layer.js';
import { checkOptions, parseOptions } from '../../options/check.js';
import type { OptionSpec } from '../../options/spec.js';
import { effectOfStoredConfig } from '../gegl/gimp-settings.js';
import { procedures } from '../procedure.js';
import { areaOf, BLEND_MODES, blended, within } from './blending.js';
import type { Filter } from './filter.js';

// Importing this file lets documents render the live filters of a GIMP 3 file, through the procedures of their names.

/** A stored argument as a recipe would write it. */
function written(spec: OptionSpec, value: unknown): unknown {
  if (spec.type === 'choice' && typeof value === 'number') return spec.values[value] ?? value;
  if (spec.type !== 'color' || !Array.isArray(value)) return value;
  return `rgba(${value.map((sample, index) => Math.min(index < 3 ? 255 : 1, index < 3 ? sample : sample / 255).toFixed(4))})`;
}

function plainEffectOf({ operation, args }: StoredFilter): Effect | undefined {
  if (!/^(gegl|gimp):/.test(operation)) return undefined;
  if (operation.startsWith('gimp:') && typeof args.config === 'string')
    return effectOfStoredConfig(operation, args.config);
  const declaration = (procedures.find(operation) as Partial<Filter> | undefined)?.filter;
  const specs = declaration?.options ?? {};
  const given = Object.entries(specs).map(([name, spec]) => [name, written(spec, args[name.replace(/_$/, '')])]);
  return declaration?.effect?.(parseOptions(specs, checkOptions(specs, Object.fromEntries(given), { path: '' })));
}

findEffectsWith((filter) => {
  let effect: Effect | undefined;
  try {
    effect = plainEffectOf(filter);
  } catch {
    // A setting that we do not have. The filter is reported as one that cannot be rendered.
    return undefined;
  }
  if (!effect || !BLEND_MODES.some((mode) => mode === filter.mode)) return undefined;
  const unclipped = effect;
  return blended(
    filter.clip ? (placed) => within(unclipped(placed), areaOf(placed)) : effect,
    filter.mode,
    filter.opacity,
  );
});
