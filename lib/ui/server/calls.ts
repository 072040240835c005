import os from 'node:os';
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
import type { Calls, Catalogue, Opened } from '../protocol.js';
import { commandFor } from './command-line.js';
import { browse, makeFolder } from './folders.js';
import { planOf, rowsOf } from './plan.js';
import { sift } from './problems.js';
import { type RecipeFiles, rememberRecipe } from './recipe-files.js';
import type { Rehearsals } from './rehearsal.js';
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

/** What lasts as long as the server does. */
export interface Sitting {
  /** The absolute paths of those that are loaded already. */
  readonly plugins: readonly string[];
  readonly files: RecipeFiles;
  readonly rehearsals: Rehearsals;
  readonly running: Running;
}

export function handlersFor(initial: Opened, { plugins, files, rehearsals, running }: Sitting): Handlers {
  // A page that is loaded again goes on where it was.
  let current = initial;
  const plan: Handlers['plan'] = async ({ recipe }, signal) => planOf((await sift(recipe)).usable, rehearsals, signal);
  return {
    async start() {
      const places = { folder: process.cwd(), home: os.homedir() };
      return { catalogue: catalogue(), ...current, ...places, unseen: await running.takeUnseen() };
    },
    describe: async ({ name }) => ({ options: describeProcedure(name)?.options ?? {} }),
    browse: ({ path }) => browse(path),
    makeFolder: async ({ within, name }) => ({ path: await makeFolder(within, name) }),
    async check({ recipe, file }) {
      current = { recipe, file };
      await rememberRecipe(recipe);
      return { problems: (await sift(recipe)).problems };
    },
    plan,
    async items(request, signal) {
      const planned = await plan(request, signal);
      return { rows: rowsOf(planned, request.recipe), warnings: planned.warnings };
    },
    async regex({ source, sample, ignoreCase }) {
      const groups = compileDecoder(source, ignoreCase).decode(sample)?.groups;
      return groups ? { groups: [...groups] } : {};
    },
    open: ({ file, mode }) => files.open(file, mode, plugins),
    save: async (request) => ({ isInTheWay: !(await files.save(request)) }),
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
