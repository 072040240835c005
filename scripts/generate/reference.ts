import { MODES } from '../../lib/options/mode.js';
import type { OptionSpec, OptionSpecs, ValueSpec } from '../../lib/options/spec.js';
import {
  describeConstraints,
  describeFormats,
  describeProcedures,
  type StepDescription,
} from '../../lib/recipe/catalogue.js';
import { BATCH_OPTIONS, CONSTRAINT_OPTIONS, EXPORT_OPTIONS, PROCEDURE_OPTIONS } from '../../lib/recipe/options.js';
import { sharedOptionsOf } from './shared-options.js';

const code = (value: unknown): string => `\`${typeof value === 'object' ? JSON.stringify(value) : value}\``;
const cell = (text: string): string => text.replaceAll('|', '\\|');

function valuesOf(spec: ValueSpec): string {
  if (spec.type === 'choice') return spec.values.map(code).join(', ');
  if (spec.type === 'list') return `list of ${valuesOf(spec.of)}`;
  if (spec.type !== 'integer' && spec.type !== 'number') return spec.type;
  const range =
    spec.max === undefined ? spec.min !== undefined && `from ${spec.min}` : `${spec.min ?? 'up'} to ${spec.max}`;
  return range ? `${spec.type}, ${range}` : spec.type;
}

function rowsOf(specs: OptionSpecs, prefix = ''): string[] {
  return Object.entries(specs).flatMap(([name, spec]: [string, OptionSpec]) => {
    const fallback = spec.required
      ? 'required'
      : spec.default === undefined || spec.default === ''
        ? ''
        : code(spec.default);
    const inner = spec.type === 'list' ? spec.of : spec;
    const row = `| ${[code(prefix + name), valuesOf(spec), fallback, spec.summary].map(cell).join(' | ')} |`;
    return [row, ...(inner.type === 'object' ? rowsOf(inner.options, `${prefix}${name}.`) : [])];
  });
}

function tableOf(specs: OptionSpecs): string[] {
  const rows = rowsOf(specs);
  return rows.length > 0 ? [['| Key | Values | Default | Meaning |', '|---|---|---|---|', ...rows].join('\n')] : [];
}

function sectionsOf(steps: readonly StepDescription[]): string[] {
  const { shared, isShared } = sharedOptionsOf(steps);
  const sections = steps.flatMap(({ name, summary, modes, options }) => {
    const only = modes.length < MODES.length ? ` Only in ${modes.map(code).join(' and ')}.` : '';
    const own = Object.entries(options).filter(([key, spec]) => !isShared(key, spec));
    const others = Object.keys(options).filter((key) => !own.some(([ownKey]) => ownKey === key));
    const also = others.length > 0 ? ` Shared options: ${others.map(code).join(', ')}.` : '';
    return [`### ${name}`, `${summary}.${only}${also}`, ...tableOf(Object.fromEntries(own))];
  });
  return [...tableOf(shared).flatMap((table) => ['Many share these options:', table]), ...sections];
}

export function referencePage(): string {
  const formats = describeFormats().filter(({ options }) => Object.keys(options).length > 0);
  const parts = [
    '# Reference',
    'Every key of a recipe. `npm run generate` writes this page from the declarations; [Recipes](recipes.md) explains the kinds of value.',
    '## Recipe',
    'Beside `version`, `constraints`, `procedures` and `exports`:',
    ...tableOf(BATCH_OPTIONS),
    '## Export',
    "Beside `constraints`, `procedures` and the format's [save options](#save-options). At the top of a recipe, these keys are the defaults of all its exports.",
    ...tableOf(EXPORT_OPTIONS),
    '## Constraints',
    'Each also takes:',
    ...tableOf(CONSTRAINT_OPTIONS),
    ...sectionsOf(describeConstraints()),
    '## Procedures',
    '[Procedures](procedures.md) tells how to use any other operation of libvips or GEGL. Each procedure also takes:',
    ...tableOf(PROCEDURE_OPTIONS),
    ...sectionsOf(describeProcedures()),
    '## Save options',
    ...formats.flatMap(({ name, options }) => [`### ${name}`, ...tableOf(options)]),
  ];
  return `${parts.join('\n\n')}\n`;
}
