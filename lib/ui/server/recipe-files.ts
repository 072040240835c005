import fs from 'node:fs/promises';
import os from 'node:os';
import path from 'node:path';
import { PixmillError } from '../../errors/pixmill-error.js';
import { isRecord } from '../../options/check.js';
import type { Mode } from '../../options/mode.js';
import { checkRecipe } from '../../recipe/check.js';
import { loadRecipe, recipeFrom } from '../../recipe/load.js';
import { BATCH_OPTIONS, EXPORT_OPTIONS, RECIPE_VERSION } from '../../recipe/options.js';
import { loadPlugins } from '../../recipe/plugins.js';
import { readRecipeFile } from '../../recipe/read.js';
import { decodeText } from '../../text/decode.js';
import type { Calls, Draft, Opened, Step } from '../protocol.js';
import { settled } from './drafts.js';
import { absolutePath } from './folders.js';

const DATA_EXTENSIONS = ['.json', '.yaml', '.yml'];
const OTHER_KEYS = ['$schema', 'version', 'constraints', 'procedures', 'exports'];

const isData = (file: string): boolean => DATA_EXTENSIONS.includes(path.extname(file).toLowerCase());
const isJson = (file: string): boolean => path.extname(file).toLowerCase() === '.json';

function requireData(file: string): void {
  if (isData(file)) return;
  const wayOut = 'choose a .json or .yaml file; a JavaScript recipe runs only from the command line';
  throw new PixmillError('invalid-argument', `${file}: the page opens and saves recipes as data only; ${wayOut}`);
}

const pluginsOf = (recipe: unknown): unknown[] => (isRecord(recipe) ? [recipe.plugins ?? []].flat() : []);

/** The page may name only the plug-ins that the command line has loaded: anything else would run code at its request. */
export function requireKnownPlugins(recipe: unknown, known: readonly string[], folder = '.'): void {
  const unknown = pluginsOf(recipe).find(
    (file) => typeof file !== 'string' || !known.includes(path.resolve(folder, file)),
  );
  if (unknown === undefined) return;
  throw new PixmillError(
    'invalid-recipe',
    `the page does not load the plug-in ${unknown}; start "pixmill ui" with --plugin for it`,
  );
}

/** Whether the page can show it, and so show what is wrong with it. */
function isDraft(written: unknown): written is Draft {
  const isListOf = (list: unknown, test: (entry: unknown) => boolean): boolean =>
    list === undefined || (Array.isArray(list) && list.every(test));
  const isStep = (step: unknown): boolean =>
    typeof step === 'string' || (isRecord(step) && typeof step.type === 'string');
  const isStage = (stage: unknown): boolean =>
    isRecord(stage) && isListOf(stage.constraints, isStep) && isListOf(stage.procedures, isStep);
  return (
    isRecord(written) &&
    Number(written.version ?? RECIPE_VERSION) === RECIPE_VERSION &&
    Object.keys(written).every((key) => key in BATCH_OPTIONS || key in EXPORT_OPTIONS || OTHER_KEYS.includes(key)) &&
    isListOf([written.inputs ?? []].flat(), (input) => typeof input === 'string') &&
    isStage(written) &&
    isListOf(written.exports, isStage)
  );
}

const textOf = (file: string): Promise<string | undefined> =>
  fs.readFile(file).then(
    (bytes) => decodeText(bytes).text,
    () => undefined,
  );

async function writeWhole(file: string, text: string): Promise<void> {
  const real = await fs.realpath(file).catch(() => file);
  const temporary = path.join(path.dirname(real), `.pixmill-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
  try {
    await fs.mkdir(path.dirname(real), { recursive: true });
    await fs.writeFile(temporary, text, { mode: (await fs.stat(real).catch(() => undefined))?.mode });
    await fs.rename(temporary, real);
  } catch (error) {
    await fs.rm(temporary, { force: true }).catch(() => {});
    const { code } = error as NodeJS.ErrnoException;
    throw new PixmillError('write-failed', `${file} cannot be written (${code}); save it somewhere else`);
  }
}

/** Opens and saves recipes, finished or not. */
export class RecipeFiles {
  /** What each file held when it was last opened or saved. */
  readonly #texts = new Map<string, string | undefined>();

  /** For a file that the command line names, which may run code. */
  async load(file: string): Promise<Opened> {
    if (!isData(file)) return { recipe: (await loadRecipe(file)) as Draft };
    const written = await readRecipeFile(file);
    if (isDraft(written))
      await loadPlugins(pluginsOf(settled({ plugins: written.plugins }, path.dirname(file))) as string[]);
    return this.#opened(written, file, undefined);
  }

  /** `mode` chooses among the modes of Batcher's settings. */
  async open(typed: string, mode: string | undefined, plugins: readonly string[]): Promise<Opened> {
    const file = absolutePath(typed);
    requireData(file);
    const written = await readRecipeFile(file);
    requireKnownPlugins(written, plugins, path.dirname(file));
    const keys = isRecord(written) ? Object.keys(written) : [];
    const hasModes = keys.length > 1 && keys.every((key) => key.startsWith('plug-in-'));
    return this.#opened(written, file, hasModes ? (mode as Mode) : undefined);
  }

  /** False when a file is in the way: another one, or the recipe's own if something else has changed it. */
  async save({ file: typed, recipe, replace, from }: Parameters<Calls['save']>[0]): Promise<boolean> {
    const file = absolutePath(typed);
    requireData(file);
    if (!isDraft(recipe)) await checkRecipe(recipe);
    const there = await textOf(file);
    if (!replace && there !== undefined && !(file === from && there === this.#texts.get(file))) return false;
    const source = from !== undefined && isJson(from) === isJson(file) ? this.#texts.get(from) : undefined;
    const { recipeText } = await import('./recipe-text.js');
    const text = recipeText(recipe, source ?? '', path.dirname(file), isJson(file));
    await writeWhole(file, text);
    this.#texts.set(file, text);
    return true;
  }

  async #opened(written: unknown, file: string, mode: Mode | undefined): Promise<Opened> {
    // Batcher's settings are translated, and never saved over. Anything else gets the checker's own message.
    if (!isDraft(written)) return { recipe: settled((await recipeFrom(written, file, mode)) as Draft, '.') };
    this.#texts.set(file, await textOf(file));
    const { $schema: _, ...recipe } = written;
    return { recipe: { ...settled(recipe, path.dirname(file)), version: RECIPE_VERSION }, file };
  }
}

function lastRecipeFile(): string {
  const folder = process.env.XDG_CONFIG_HOME ?? process.env.APPDATA ?? path.join(os.homedir(), '.config');
  return path.resolve(folder, 'pixmill', 'last-recipe.json');
}

let remembering = Promise.resolve();

/** It is a convenience, so a home folder that cannot be written is no error. */
export function rememberRecipe(draft: Draft): Promise<void> {
  const text = `${JSON.stringify({ version: RECIPE_VERSION, ...settled(draft, process.cwd()) }, undefined, 2)}\n`;
  remembering = remembering.then(() => writeWhole(lastRecipeFile(), text)).catch(() => {});
  return remembering;
}

/** Leave to replace originals holds for one sitting only. */
function withoutInPlace({ inPlace: _, force: __, ...rest }: Draft): Draft {
  const { procedures, exports }: Draft = rest;
  const steps = procedures?.map((step) => (step.type === 'export' ? (withoutInPlace(step) as Step) : step));
  return { ...rest, ...(steps && { procedures: steps }), ...(exports && { exports: exports.map(withoutInPlace) }) };
}

/** The recipe of the last sitting, or else an empty one. Each export has somewhere to write. */
export async function lastRecipe(plugins: readonly string[]): Promise<Draft> {
  const written = await readRecipeFile(lastRecipeFile()).catch(() => undefined);
  const isUsable = isDraft(written) && pluginsOf(written).every((file) => plugins.includes(file as string));
  const recipe = isUsable ? withoutInPlace(settled(written, process.cwd())) : {};
  const placed = (own: Draft): Draft =>
    own.folder || own.besideInput || recipe.folder || recipe.besideInput
      ? own
      : { ...own, folder: path.resolve('out') };
  return { ...recipe, exports: (recipe.exports?.length ? recipe.exports : [{}]).map(placed) };
}
