import fs from 'node:fs';
import { COMMANDS } from '../../lib/cli/commands.js';
import { describeFields } from '../../lib/naming/describe.js';
import type { OptionSpecs } from '../../lib/options/spec.js';
import { describeConstraints, describeFormats, describeProcedures } from '../../lib/recipe/catalogue.js';
import { BATCH_OPTIONS, CONSTRAINT_OPTIONS, EXPORT_OPTIONS, PROCEDURE_OPTIONS } from '../../lib/recipe/options.js';

const sourceOf = (file: string): string => fs.readFileSync(new URL(`../../lib/${file}`, import.meta.url), 'utf8');

function optionLines(owner: string, specs: OptionSpecs): string[] {
  return Object.entries(specs).flatMap(([key, spec]) => {
    const inner = spec.type === 'list' ? spec.of : spec;
    const name = `${owner} ${key}${spec.type === 'list' ? '[]' : ''}`;
    if (inner.type === 'object') return optionLines(name, inner.options);
    const fallback = spec.default === undefined ? '' : ` (${JSON.stringify(spec.default)})`;
    const kind = `${inner.type}${fallback}${inner.type === 'choice' ? ` of ${inner.values.join(' ')}` : ''}`;
    const names = spec.type === 'list' && spec.keepsOne ? [name, `${owner} ${key}`] : [name];
    return names.map((each) => `${each}: ${kind}`);
  });
}

function exportLines(): string[] {
  const lists = [...sourceOf('index.ts').matchAll(/export (type )?\{([^}]+)\}/g)];
  return lists.flatMap(([, type = '', names = '']) =>
    names.split(',').flatMap((name) => (name.trim() ? `library ${type}${name.trim()}` : [])),
  );
}

function commandLines(): string[] {
  const lines = COMMANDS.flatMap(({ name, flags }) => {
    const owner = flags().some(({ scope }) => scope) ? 'batch' : name;
    const spellings = flags().map(
      (flag) => `flag ${owner} --${flag.name}${flag.short ? ` -${flag.short}` : ''}${flag.value ? ' VALUE' : ''}`,
    );
    return [`command ${name}`, ...spellings];
  });
  return [...new Set(lines)];
}

/** One line for each thing that a program or a recipe can rely on. A release may add lines and choices, and never takes one away. */
export function apiReport(): string[] {
  const declared = { procedure: describeProcedures(), constraint: describeConstraints(), format: describeFormats() };
  return [
    ...exportLines(),
    ...[...sourceOf('errors/pixmill-error.ts').matchAll(/\| '([a-z-]+)'/g)].map(([, code]) => `error ${code}`),
    ...commandLines(),
    ...optionLines('recipe', BATCH_OPTIONS),
    ...optionLines('export', EXPORT_OPTIONS),
    ...optionLines('procedure *', PROCEDURE_OPTIONS),
    ...optionLines('constraint *', CONSTRAINT_OPTIONS),
    ...Object.entries(declared).flatMap(([kind, entries]) =>
      entries.flatMap(({ name, options }) => [`${kind} ${name}`, ...optionLines(`${kind} ${name}`, options)]),
    ),
    ...describeFields().map(({ name }) => `field ${name}`),
  ].sort();
}
