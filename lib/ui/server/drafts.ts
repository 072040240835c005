import '../../constraints/builtin.js';
import '../../procedures/builtin.js';
import path from 'node:path';
import { constraints } from '../../constraints/constraint.js';
import { formats, outputFormatNamed } from '../../formats/format.js';
import { isInside } from '../../items/roots.js';
import { checkValue, isRecord, type PlainOptions } from '../../options/check.js';
import type { OptionSpecs, ValueSpec } from '../../options/spec.js';
import { procedures } from '../../procedures/procedure.js';
import { BATCH_OPTIONS, CONSTRAINT_OPTIONS, EXPORT_OPTIONS } from '../../recipe/options.js';
import type { Draft } from '../protocol.js';

// A draft may be unfinished, so all of this goes by the declarations as far as they fit, and leaves the rest alone.

type Change = (spec: ValueSpec, value: unknown) => unknown;

const REGISTRIES = { constraints, procedures };

function mapValue(spec: ValueSpec, value: unknown, change: Change): unknown {
  if (spec.type === 'list' && Array.isArray(value)) return value.map((each) => mapValue(spec.of, each, change));
  return spec.type === 'object' && isRecord(value) ? mapOptions(spec.options, value, change) : change(spec, value);
}

function saveOptionsOf({ format }: PlainOptions): OptionSpecs {
  const named = typeof format === 'string' ? outputFormatNamed(format)?.format : undefined;
  return Object.assign({}, ...(named ? [named] : formats().all()).map(({ options }) => options));
}

function mapStep(kind: keyof typeof REGISTRIES, written: unknown, change: Change): unknown {
  const step = typeof written === 'string' ? { type: written } : written;
  if (!isRecord(step)) return step;
  const own = REGISTRIES[kind].find(String(step.type))?.options;
  return mapOptions(
    { ...(step.type === 'export' && saveOptionsOf(step)), ...CONSTRAINT_OPTIONS, ...own },
    step,
    change,
  );
}

function mapOptions(specs: OptionSpecs, values: PlainOptions, change: Change): PlainOptions {
  const mapped = (key: string, value: unknown): unknown => {
    if ((key === 'constraints' || key === 'procedures') && Array.isArray(value))
      return value.map((step) => mapStep(key, step, change));
    if (key === 'exports' && Array.isArray(value))
      return value.map((own) =>
        isRecord(own) ? mapOptions({ ...saveOptionsOf(own), ...EXPORT_OPTIONS }, own, change) : own,
      );
    const spec = Object.hasOwn(specs, key) ? specs[key] : undefined;
    return spec ? mapValue(spec, value, change) : value;
  };
  const entries = Object.entries(values).filter(([, value]) => value !== undefined);
  return Object.fromEntries(entries.map(([key, value]) => [key, mapped(key, value)]));
}

const mapDraft = (draft: Draft, change: Change): Draft =>
  mapOptions({ ...saveOptionsOf(draft), ...BATCH_OPTIONS, ...EXPORT_OPTIONS }, draft, change);

/** With each valid value in its own type, and each path absolute. Relative ones start at `folder`. */
export function settled(draft: Draft, folder: string): Draft {
  const checked = mapDraft(draft, (spec, value) => {
    try {
      return checkValue(spec, value, { path: '', folder });
    } catch {
      return value;
    }
  });
  const isPath = (spec: ValueSpec, value: unknown): value is string =>
    spec.type === 'file' && typeof value === 'string' && path.isAbsolute(value);
  return mapDraft(checked, (spec, value) => (isPath(spec, value) ? path.resolve(value) : value));
}

/**
 * A settled draft as a recipe in `folder` should have it. What lies in that folder, or with it in the one where the
 * server was started, is taken to move with it.
 */
export function relativeTo(draft: Draft, folder: string): Draft {
  const start = process.cwd();
  const project = start !== path.dirname(start) && isInside(folder, start) ? start : folder;
  const escaped = (text: string): string => text.replaceAll(/[[\]]/g, '$&$&');
  const portable = (relative: string): string => (relative || '.').replaceAll(path.sep, '/').replace(/^~/, './~');
  return mapDraft(draft, (spec, value) => {
    if (typeof value !== 'string') return value;
    if (spec.type === 'file' && (value === project || isInside(value, project)))
      return portable(path.relative(folder, value));
    if (spec.type !== 'pattern' || !spec.isPath) return value;
    // A pattern's fields may hold anything, so it is never normalised as a path is.
    const within = [folder, project].find((each) => isInside(value, escaped(each)));
    if (within === undefined) return value;
    const up = within === folder ? '' : `${portable(path.relative(folder, project))}/`;
    return up + value.slice(escaped(within).length + 1);
  });
}
