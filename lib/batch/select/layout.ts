import path from 'node:path';
import { PixmillError } from '../../errors/pixmill-error.js';
import { withoutAliases } from '../../items/aliases.js';
import type { Item } from '../../items/item.js';
import { listFiles } from '../../items/list-files.js';
import { isInside, type Root, realPathOf, rootOf } from '../../items/roots.js';
import { InputGuard } from '../destinations/input-guard.js';
import type { Batch } from '../prepare/prepare.js';

const ROOTS_AT_ONCE = 256;

/** Where a batch's inputs and outputs lie, and how they are kept apart. */
export interface Layout {
  readonly guard: InputGuard;
  /** Each call lists the inputs anew. No output of this run is among them. */
  files(): AsyncIterable<Item[]>;
  /** The inputs as they are now, for looking again after the run. */
  listAgain(): AsyncIterable<Item[]>;
  /** Absolute paths of the overlays, tables and the like. */
  readonly usedFiles: ReadonlySet<string>;
}

export async function* only(files: AsyncIterable<Item[]>, isWanted: (item: Item) => boolean): AsyncGenerator<Item[]> {
  for await (const chunk of files) yield chunk.filter(isWanted);
}

async function rootsOf(inputs: readonly string[]): Promise<Root[]> {
  const roots: Root[] = [];
  for (let start = 0; start < inputs.length; start += ROOTS_AT_ONCE) {
    roots.push(...(await Promise.all(inputs.slice(start, start + ROOTS_AT_ONCE).map(rootOf))));
  }
  return roots;
}

interface Places {
  readonly roots: readonly Root[];
  /** The real paths of the output folders. */
  readonly outputs: readonly string[];
  readonly writesBeside: boolean;
  /** Outputs may land in folders that the listing enters. */
  readonly writesAmongInputs: boolean;
  /** The same command, given again, may meet them among its inputs. */
  readonly mayMeetOutputs: boolean;
}

/** What earlier runs tell a listing, and learn from it. */
interface Hindsight {
  /** Whether a file is only what an earlier run wrote among the inputs. */
  isOutput(file: string): boolean;
  /** Gets the folders that inputs are in, if outputs may land there. */
  readonly inputFolders: Set<string>;
}

function outputFoldersOf({ allExports }: Batch): (string | undefined)[] {
  return allExports.map(({ settings: { folder, besideInput, inPlace } }) => {
    if (besideInput || (inPlace && folder === undefined)) return undefined;
    if (folder !== undefined) return path.resolve(folder);
    throw new PixmillError('invalid-recipe', 'there is no output folder; give `folder`, or set `besideInput`');
  });
}

export async function placesOf(batch: Batch): Promise<Places> {
  if (!batch.settings.inputs)
    throw new PixmillError('invalid-recipe', 'there are no inputs; name files, folders or globs');
  const given = outputFoldersOf(batch);
  const outputs = await Promise.all(given.filter((folder) => folder !== undefined).map(realPathOf));
  const roots = await rootsOf(batch.settings.inputs);
  const inputFolders = await Promise.all(roots.filter((root) => root.isFolder).map((root) => realPathOf(root.input)));
  const writesBeside = given.includes(undefined);
  const writesAmongInputs =
    writesBeside || inputFolders.some((input) => outputs.some((output) => input === output || isInside(input, output)));
  // A shell's `*` finds them too.
  const isNamedThere = ({ input }: Root): boolean => writesBeside || given.includes(path.resolve(input, '..'));
  const mayMeetOutputs = inputFolders.length > 0 ? writesAmongInputs : roots.length > 1 && roots.some(isNamedThere);
  return { roots, outputs, writesBeside, writesAmongInputs, mayMeetOutputs };
}

export async function layoutOf(
  batch: Batch,
  { roots, outputs, writesBeside, writesAmongInputs }: Places,
  warn: (message: string) => void,
  hindsight?: Hindsight,
): Promise<Layout> {
  const isInPlace = batch.allExports.some(({ settings }) => settings.inPlace);
  const list = (from = roots, entered?: Set<string>): AsyncGenerator<Item[]> => {
    const all = listFiles(from, outputs, warn, entered);
    return hindsight ? only(all, ({ source }) => !hindsight.isOutput(source.path as string)) : all;
  };
  const common = {
    guard: new InputGuard(list, batch.usedFiles, writesBeside ? undefined : outputs),
    usedFiles: batch.usedFiles,
    async *listAgain() {
      yield* list(await rootsOf(batch.settings.inputs ?? []));
    },
  };
  if (!writesAmongInputs && !isInPlace) return { ...common, files: list };

  // Outputs may land in folders that are still to be listed, so the listing has to be over first.
  const all: Item[][] = [];
  for await (const chunk of list(roots, hindsight?.inputFolders)) all.push(chunk);
  for (const { input, isFolder } of roots) if (!isFolder) hindsight?.inputFolders.add(path.resolve(input, '..'));
  const listed = isInPlace ? withoutAliases(all, warn) : all;
  return {
    ...common,
    async *files() {
      for (const chunk of listed) yield chunk.map((item) => ({ ...item }));
    },
  };
}
