import type { OptionSpecs, ValueSpec } from '../../lib/options/spec.js';
import {
  describeConstraints,
  describeFormats,
  describeProcedures,
  type StepDescription,
} from '../../lib/recipe/catalogue.js';
import {
  BATCH_OPTIONS,
  CONSTRAINT_OPTIONS,
  EXPORT_OPTIONS,
  PROCEDURE_OPTIONS,
  RECIPE_VERSION,
} from '../../lib/recipe/options.js';
import { sharedOptionsOf } from './shared-options.js';

type Schema = Record<string, unknown>;

function schemaOf(spec: ValueSpec): Schema {
  switch (spec.type) {
    case 'integer':
    case 'number':
      return { type: spec.type, minimum: spec.min, maximum: spec.max };
    case 'boolean':
      return { type: 'boolean' };
    case 'choice':
      return { enum: spec.values };
    case 'list':
      return { anyOf: [{ type: 'array', items: schemaOf(spec.of) }, schemaOf(spec.of)] };
    case 'object':
      return objectSchema(spec.options);
    case 'color':
    case 'file':
    case 'regex':
      return { type: 'string' };
    case 'any':
      return {};
    default:
      return { type: ['string', 'number'] };
  }
}

function propertiesOf(specs: OptionSpecs): Record<string, Schema> {
  return Object.fromEntries(
    Object.entries(specs).map(([name, spec]) => [
      name,
      { description: spec.summary, ...schemaOf(spec), default: spec.default },
    ]),
  );
}

function objectSchema(specs: OptionSpecs, others: Record<string, Schema> = {}): Schema {
  const required = Object.keys(specs).filter((name) => specs[name]?.required);
  return {
    type: 'object',
    properties: { ...others, ...propertiesOf(specs) },
    ...(required.length > 0 && { required }),
    additionalProperties: false,
  };
}

/** Any other `type` passes unchecked, since a plug-in or libvips may provide it. */
function stepSchema(kind: string, steps: readonly StepDescription[], common: OptionSpecs, lists = {}): Schema {
  const { shared, isShared } = sharedOptionsOf(steps);
  const optionsSchema = (options: OptionSpecs): Schema => {
    const own = Object.entries(options).filter(([name, spec]) => !isShared(name, spec));
    const referred = Object.keys({ ...options, ...common }).filter(
      (name) => !own.some(([ownName]) => ownName === name),
    );
    const references = referred.map((name) => [name, { $ref: `#/definitions/${kind}/definitions/${name}` }]);
    return objectSchema(Object.fromEntries(own), { type: {}, ...lists, ...Object.fromEntries(references) });
  };
  const branches = steps.map(({ name, options }) =>
    Object.fromEntries([
      ['if', { type: 'object', properties: { type: { const: name } } }],
      ['then', optionsSchema(options)],
    ]),
  );
  const type = {
    anyOf: [...steps.map(({ name, summary }) => ({ const: name, description: summary })), { type: 'string' }],
  };
  return {
    type: ['object', 'string'],
    required: ['type'],
    properties: { type },
    allOf: branches,
    definitions: propertiesOf({ ...shared, ...common }),
  };
}

function saveOptionSchemas(): Record<string, Schema> {
  const variants = new Map<string, Map<string, Schema>>();
  for (const [name, schema] of describeFormats().flatMap(({ options }) => Object.entries(propertiesOf(options)))) {
    const { default: _, ...variant } = schema;
    variants.set(name, (variants.get(name) ?? new Map()).set(JSON.stringify(variant), variant));
  }
  return Object.fromEntries([...variants].map(([name, schemas]) => [name, { anyOf: [...schemas.values()] }]));
}

/** JSON with whatever is short on one line, which keeps the file's changes readable. */
function printed(value: unknown, indent: string): string {
  const flat = JSON.stringify(value);
  if (flat.length <= 300 || typeof value !== 'object' || value === null) return flat;
  const isList = Array.isArray(value);
  const lines = Object.entries(value).map(
    ([key, each]) => `${indent} ${isList ? '' : `${JSON.stringify(key)}: `}${printed(each, `${indent} `)}`,
  );
  return `${isList ? '[' : '{'}\n${lines.join(',\n')}\n${indent}${isList ? ']' : '}'}`;
}

export function recipeSchema(): string {
  const listOf = (name: string): Schema => ({ type: 'array', items: { $ref: `#/definitions/${name}` } });
  const steps = { constraints: listOf('constraint'), procedures: listOf('procedure') };
  const schema = {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'pixmill recipe',
    ...objectSchema(
      { ...BATCH_OPTIONS, ...EXPORT_OPTIONS },
      {
        $schema: { type: 'string' },
        version: { const: RECIPE_VERSION },
        ...saveOptionSchemas(),
        ...steps,
        exports: listOf('export'),
      },
    ),
    definitions: {
      export: objectSchema(EXPORT_OPTIONS, { ...steps, ...saveOptionSchemas() }),
      procedure: stepSchema('procedure', describeProcedures(), PROCEDURE_OPTIONS, { constraints: steps.constraints }),
      constraint: stepSchema('constraint', describeConstraints(), CONSTRAINT_OPTIONS),
    },
  };
  return `${printed(JSON.parse(JSON.stringify(schema)), '')}\n`;
}
