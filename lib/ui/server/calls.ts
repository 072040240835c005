import fs from 'node:fs/promises';
import path from 'node:path';
import { inNaturalOrder } from '../../items/natural-order.js';
import { describeFields } from '../../naming/describe.js';
import {
  describeConstraints,
  describeFormats,
  describeFoundProcedures,
  describeProcedure,
  describeProcedures,
} from '../../recipe/catalogue.js';
import { BATCH_OPTIONS, EXPORT_OPTIONS } from '../../recipe/options.js';
import { compileDecoder } from '../../text/name-decoder.js';
import type { Calls, Catalogue, Draft, Folder } from '../protocol.js';
import { commandFor } from './command-line.js';
import { listItems } from './items.js';
import { sift } from './problems.js';
import { openRecipe, rememberRecipe, saveRecipe } from './recipe-files.js';
import type { Running } from './running.js';

export type Handlers = {
  [Name in keyof Calls]: (request: Parameters<Calls[Name]>[0], signal: AbortSignal) => Promise<ReturnType<Calls[Name]>>;
};

function catalogue(): Catalogue {
  return {
    procedures: describeProcedures(),
    operations: describeFoundProcedures().map(({ name, summary }) => ({ name, summary })),
    constraints: describeConstraints(),
    fields: describeFields(),
    formats: describeFormats(),
    exportOptions: EXPORT_OPTIONS,
    batchOptions: BATCH_OPTIONS,
  };
}

/** The nearest folder that exists, with its folders first. */
async function browse(wanted: string): Promise<Folder> {
  const folder = path.resolve(wanted);
  const parent = path.dirname(folder);
  const found = await fs.readdir(folder, { withFileTypes: true }).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'ENOENT' && error.code !== 'ENOTDIR') throw error;
  });
  if (!found) return browse(parent);
  const entries = await Promise.all(
    inNaturalOrder(found.filter(({ name }) => !name.startsWith('.'))).map(async (entry) => {
      const file = path.join(folder, entry.name);
      const target = entry.isSymbolicLink() ? await fs.stat(file).catch(() => entry) : entry;
      return { name: entry.name, path: file, isFolder: target.isDirectory() };
    }),
  );
  return { path: folder, parent, entries: entries.sort((a, b) => Number(b.isFolder) - Number(a.isFolder)) };
}

export function handlersFor(initial: Draft, plugins: readonly string[], running: Running): Handlers {
  // A page that is loaded again goes on where it was.
  let current = initial;
  return {
    start: async () => ({ catalogue: catalogue(), recipe: current, folder: process.cwd() }),
    describe: async ({ name }) => ({ options: describeProcedure(name)?.options ?? {} }),
    browse: (request) => browse(request.path),
    async check({ recipe }) {
      current = recipe;
      const { problems } = await sift(recipe);
      if (problems.length === 0) await rememberRecipe(recipe);
      return { problems };
    },
    items: async ({ recipe }, signal) => listItems((await sift(recipe)).usable, signal),
    async regex({ source, sample, ignoreCase }) {
      const groups = compileDecoder(source, ignoreCase).decode(sample)?.groups;
      return groups ? { groups: [...groups] } : {};
    },
    open: async ({ file, mode }) => ({ recipe: await openRecipe(file, mode, plugins) }),
    save: async ({ file, recipe, replace }) => ({ isInTheWay: !(await saveRecipe(file, recipe, replace)) }),
    command: async ({ recipe }) => ({ command: await commandFor(recipe) }),
    async answer(answer) {
      running.answer(answer);
      return {};
    },
    async cancel() {
      running.cancel();
      return {};
    },
  };
}
