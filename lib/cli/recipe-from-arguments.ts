import fs from 'node:fs/promises';
import { asPixmillError } from '../errors/pixmill-error.js';
import { isRecord, type PlainOptions } from '../options/check.js';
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
    if (flag.group) options[flag.group] ??= {};
    const within = flag.group ? (options[flag.group] as PlainOptions) : options;
    const earlier = within[key];
    within[key] = flag.isList && earlier !== undefined ? `${earlier},${value}` : value;
    if (!flag.isList && typeof earlier === 'string' && earlier !== value)
      console.error(notice('warning', `--${flag.name} is given twice, so "${value}" counts and "${earlier}" does not`));
  }
  return options;
}

/** A flag of a group replaces one key of that group, which is the recipe's own or else that of `defaults`. */
function overlaid(own: PlainOptions, flags: PlainOptions, defaults = own): PlainOptions {
  const merged = Object.entries(flags).map(([key, value]) => [
    key,
    isRecord(value) ? { ...((own[key] ?? defaults[key]) as PlainOptions), ...value } : value,
  ]);
  return { ...own, ...Object.fromEntries(merged) };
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
  const recipe: PlainOptions = overlaid(base, optionsIn(args, 'batch'));
  const lists = args.values('inputs-from');
  if (inputs.length > 0 || lists.length > 0)
    recipe.inputs = [inputs, ...(await Promise.all(lists.map(readInputList)))].flat();
  // A stored update knows its recipe by its JSON, in which a `load` from flags has this place.
  if (recipe.load && !base.load) {
    const { load } = recipe;
    delete recipe.load;
    recipe.load = load;
  }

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
  if (
    inputs.length > 0 &&
    base.inputs &&
    !('prune' in overrides) &&
    [base, ...exports].some((keys) => 'prune' in keys)
  ) {
    console.error(
      notice('warning', "these are not the recipe's own inputs, so nothing is pruned unless you give `prune`"),
    );
    overrides.prune = false;
  }
  recipe.exports = exports.map((own) => {
    const movesOutput = 'folder' in overrides && (own.besideInput ?? base.besideInput);
    return overlaid({ ...own, ...(movesOutput ? { besideInput: false } : {}) }, overrides, base);
  });
  return checkRecipe(recipe);
}
