import fs from 'node:fs/promises';
import { asPixmillError } from '../errors/pixmill-error.js';
import type { PlainOptions } from '../options/check.js';
import { checkRecipe } from '../recipe/check.js';
import type { CheckedRecipe } from '../recipe/recipe.js';
import { type Arguments, usageError } from './arguments.js';
import type { Flag } from './flags.js';
import { outputFileKeys, refuseOutputAmongInputs } from './output-file.js';
import { parseFit, parseStep } from './step-syntax.js';
import { notice } from './terminal.js';

async function readInputList(list: string): Promise<string[]> {
  const [{ parseInputList }, { buffer }] = await Promise.all([
    import('../items/input-list.js'),
    import('node:stream/consumers'),
  ]);
  try {
    return parseInputList(await (list === '-' ? buffer(process.stdin) : fs.readFile(list)), process.cwd());
  } catch (error) {
    const isMissing = (error as NodeJS.ErrnoException).code === 'ENOENT';
    throw usageError(`${list}: ${isMissing ? 'there is no such list; check the path' : asPixmillError(error).message}`);
  }
}

function optionsIn({ given }: Arguments, ...scopes: Flag['scope'][]): PlainOptions {
  const options: PlainOptions = {};
  for (const { flag, value } of given.filter(({ flag }) => scopes.includes(flag.scope))) {
    const key = flag.key as string;
    const earlier = options[key];
    options[key] = flag.isList && earlier !== undefined ? `${earlier},${value}` : value;
    if (!flag.isList && typeof earlier === 'string' && earlier !== value)
      console.error(notice('warning', `--${flag.name} is given twice, so "${value}" counts and "${earlier}" does not`));
  }
  return options;
}

function proceduresIn({ given }: Arguments): PlainOptions[] {
  const steps = given.filter(({ flag }) => flag.name === 'procedure' || flag.name === 'fit');
  return steps.map(({ flag, value }) => (flag.name === 'fit' ? parseFit : parseStep)(String(value)));
}

/** Lays the command line over a recipe: options replace its own and each export's, and steps come after its own. */
export async function recipeFromArguments(
  base: CheckedRecipe,
  inputs: readonly string[],
  args: Arguments,
): Promise<CheckedRecipe> {
  const recipe: PlainOptions = { ...base, ...optionsIn(args, 'batch') };
  const lists = args.values('inputs-from');
  if (inputs.length > 0 || lists.length > 0)
    recipe.inputs = [inputs, ...(await Promise.all(lists.map(readInputList)))].flat();
  const load = optionsIn(args, 'load');
  if (Object.keys(load).length > 0) recipe.load = { ...(base.load as PlainOptions), ...load };

  const added = {
    plugins: args.values('plugin'),
    constraints: args.values('constraint').map(parseStep),
    procedures: proceduresIn(args),
  };
  for (const [key, entries] of Object.entries(added)) {
    if (entries.length > 0) recipe[key] = [...((base[key] ?? []) as unknown[]), ...entries];
  }

  const overrides = optionsIn(args, 'export', 'save');
  const exports = base.exports?.length ? base.exports : [{}];
  if (overrides.split && recipe.mode === 'export-layers')
    throw usageError('export-layers writes the first frame of each layer; "pixmill convert --split" writes all frames');
  const hasFolder = [overrides, recipe, ...exports].some((keys) => 'folder' in keys);
  if (!hasFolder) refuseOutputAmongInputs(inputs);
  if (exports.length === 1)
    Object.assign(overrides, outputFileKeys(recipe, { ...recipe, ...exports[0], ...overrides }, overrides));
  recipe.exports = exports.map((own) => {
    const movesOutput = 'folder' in overrides && (own.besideInput ?? base.besideInput);
    return { ...own, ...(movesOutput ? { besideInput: false } : {}), ...overrides };
  });
  return checkRecipe(recipe);
}
