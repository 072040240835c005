import fs from 'node:fs/promises';
import os from 'node:os';
import path from 'node:path';
import { type TransformOptions, transform } from '../batch/transform.js';
import { asPixmillError } from '../errors/pixmill-error.js';
import { BATCH_OPTIONS, DECODING_OPTIONS, ENCODING_OPTIONS, EXPORT_OPTIONS } from '../recipe/options.js';
import type { CheckedRecipe } from '../recipe/recipe.js';
import { type Arguments, usageError } from './arguments.js';
import { EXIT } from './exit-status.js';
import { notice } from './terminal.js';

/** Flags that ask for other files than one picture, or for none. */
const BATCH_FLAGS = new Set(
  'dry-run constraint split export-mode in-place beside-input manifest report widths scales table-file sidecars'.split(
    ' ',
  ),
);

function concernsOnePicture([key]: [string, unknown]): boolean {
  if (key === 'timeout' || key in DECODING_OPTIONS || key in ENCODING_OPTIONS) return true;
  return !(key in BATCH_OPTIONS || key in EXPORT_OPTIONS || ['version', 'exports', 'constraints'].includes(key));
}

/** `-o -`: one picture, from a file or from standard input, to standard output. */
export async function writeToStandardOutput(recipe: CheckedRecipe, args: Arguments): Promise<number> {
  const [input, ...otherInputs] = (recipe.inputs ?? []) as string[];
  const [only, ...otherExports] = recipe.exports ?? [];
  if (
    input === undefined ||
    otherInputs.length > 0 ||
    otherExports.length > 0 ||
    (recipe.mode ?? 'convert') !== 'convert'
  ) {
    throw usageError('standard output takes one picture; convert one input with one export, or give -o FOLDER');
  }
  const idle = args.given.find(({ flag }) => BATCH_FLAGS.has(flag.name));
  if (idle) throw usageError(`--${idle.flag.name} means nothing to standard output; leave it out, or give -o FOLDER`);
  if (process.stdout.isTTY)
    throw usageError('a picture would garble the terminal; redirect the output, or give -o FOLDER');
  const procedures = [...(recipe.procedures ?? []), ...(only?.procedures ?? [])];
  const options = Object.fromEntries(Object.entries({ ...recipe, ...only, procedures }).filter(concernsOnePicture));
  try {
    const { warnings } = await transform(input === '-' ? process.stdin : input, {
      ...(options as TransformOptions),
      to: process.stdout,
    });
    for (const warning of warnings) console.error(notice('warning', warning));
    return EXIT.done;
  } catch (thrown) {
    const error = asPixmillError(thrown);
    if (error.code === 'invalid-recipe') throw error;
    console.error(notice('error', error.message));
    return EXIT.itemFailed;
  }
}

/** `-` among the inputs: gives `use` the recipe with standard input as a temporary file named "stdin". */
export async function withStandardInput(
  recipe: CheckedRecipe,
  use: (recipe: CheckedRecipe) => Promise<number>,
): Promise<number> {
  const folder = await fs.mkdtemp(path.join(os.tmpdir(), 'pixmill-'));
  try {
    const file = path.join(folder, 'stdin');
    await fs.writeFile(file, process.stdin);
    const constraints = [{ type: 'recognized-file-format', enabled: false }, ...(recipe.constraints ?? [])];
    const inputs = (recipe.inputs as string[]).map((input) => (input === '-' ? file : input));
    return await use({ ...recipe, inputs, ...(inputs.length === 1 && { constraints }) });
  } finally {
    await fs.rm(folder, { recursive: true, force: true });
  }
}
