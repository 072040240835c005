import { addon, type VipsInput, type VipsOperation } from '../../engine/addon.js';
import { suggest } from '../../errors/suggest.js';
import type { OptionSpec } from '../../options/spec.js';
import { type Filter, filterProcedure } from '../filters/filter.js';
import { procedures } from '../procedure.js';
import { LAYER_TARGETS } from '../targets.js';
import { prepareCall } from './call.js';
import { isMatrix, keepsSize, ownInputOf } from './traits.js';

// Importing this file makes every libvips operation from image to image a procedure, found when it is first named.

const PREFIX = 'vips:';
/** Past this, a bound only says how wide a C type is. */
const WIDEST_RANGE = 1e9;

function specsOf(input: VipsInput, operation: VipsOperation): Record<string, OptionSpec> {
  const { name, type, summary, min = 0, max = 0, values = [] } = input;
  const isOwn = input === ownInputOf(operation);
  const required = input.required && !isOwn;
  const common = { summary, ...(required ? { required } : input.default !== undefined && { default: input.default }) };
  switch (type) {
    case 'integer':
    case 'number': {
      const range = { ...(min > -WIDEST_RANGE && { min }), ...(max < WIDEST_RANGE && { max }) };
      return { [name]: { type, ...range, ...common } };
    }
    case 'boolean':
      return { [name]: { type, ...common } };
    case 'choice':
      return { [name]: { type, values, ...common } };
    case 'integers':
    case 'numbers':
      return { [name]: { type: 'list', of: { type: type === 'integers' ? 'integer' : 'number' }, ...common } };
  }
  if (isOwn && type === 'image') return {};
  if (isMatrix(input, operation)) {
    return {
      [name]: { type: 'any', ...common, summary: `${summary}, as rows of numbers: "1 2 1; 2 4 2; 1 2 1"` },
      [`${name}Scale`]: { type: 'number', default: 1, summary: 'What a convolution is divided by' },
      [`${name}Offset`]: { type: 'number', default: 0, summary: 'What is then added' },
    };
  }
  const file = type === 'image' ? ({ type: 'file' } as const) : ({ type: 'list', of: { type: 'file' } } as const);
  return {
    [name]: { ...file, summary: isOwn ? 'The files that follow the picture itself' : `${summary}, from a file` },
    [`${name}Layer`]: { type: 'choice', values: LAYER_TARGETS, summary: `Takes ${name} from a layer instead` },
  };
}

function procedureOf(operation: VipsOperation): Filter {
  return filterProcedure({
    name: PREFIX + operation.name,
    summary: operation.summary.charAt(0).toUpperCase() + operation.summary.slice(1),
    options: Object.assign({}, ...operation.inputs.map((input) => specsOf(input, operation))),
    resizes: !keepsSize(operation),
    prepare: (options, setup) => prepareCall(operation, options, setup),
  });
}

const list = (): Filter[] => addon().vipsOperations('').map(procedureOf);

procedures.addFamily(PREFIX, {
  find: (name) => (name === PREFIX ? undefined : addon().vipsOperations(name.slice(PREFIX.length)).map(procedureOf)[0]),
  list,
  explain(name) {
    if (/load|save|system|^vips:(thumbnail|text)$/.test(name))
      return 'recipes may use only operations from image to image, which touch no file';
    return suggest(
      name,
      list().map((each) => each.name),
      '"pixmill procedures vips" lists them all',
    );
  },
});
