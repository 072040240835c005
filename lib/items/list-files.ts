import { type Dirent, existsSync } from 'node:fs';
import fs from 'node:fs/promises';
import path from 'node:path';
import type { Failure } from '../engine/job.js';
import type { Folder, Item } from './item.js';
import { inNaturalOrder } from './natural-order.js';
import { isInside, joined, type Root } from './roots.js';

const OWN_FILE_PREFIX = '.pixmill-';
const CHUNK_SIZE = 64;

/** A folder being listed. */
interface Place {
  readonly input: string;
  readonly absolute: string;
  /** The real paths of the root and of each folder down to this one. */
  readonly realPaths: readonly string[];
  readonly parents: readonly Folder[];
  /** From the root, with a trailing slash unless empty. */
  readonly relative: string;
}

/** Node gives U+FFFD for the bytes of a name that it cannot decode, and no file has the name that results. */
function misspelling(file: string): Failure | undefined {
  if (!file.includes('\uFFFD') || existsSync(file)) return undefined;
  return { error: { code: 'unreadable', message: 'its name is not UTF-8; rename it, for example with convmv' } };
}

function fileItem(input: string, failure?: Failure): Item {
  const header = misspelling(input) ?? failure;
  return { input, source: { path: path.resolve(input) }, name: path.basename(input), parents: [], header };
}

function unlistable(input: string, error: NodeJS.ErrnoException): Item {
  if (error.code === 'ENOENT')
    return fileItem(input, { error: { code: 'not-found', message: 'there is no such folder; check the path' } });
  const message = `the folder cannot be listed (${error.code}); check its owner and mode`;
  return fileItem(input, { error: { code: 'unreadable', message } });
}

class Listing {
  readonly #skipped: ReadonlySet<string>;
  readonly #givenFiles: ReadonlySet<string>;
  readonly #foldersOverlap: boolean;
  readonly #seen = new Set<string>();
  readonly #folders = new Map<string, Folder>();

  constructor(
    roots: readonly Root[],
    skippedFolders: readonly string[],
    private readonly warn: ((message: string) => void) | undefined,
    private readonly entered: Set<string> | undefined,
  ) {
    this.#skipped = new Set(skippedFolders);
    this.#givenFiles = new Set(roots.filter((root) => !root.isFolder).map((root) => path.resolve(root.input)));
    const folders = roots.filter((root) => root.isFolder).map((root) => path.resolve(root.input) + path.sep);
    this.#foldersOverlap = folders.sort().some((folder, i) => i > 0 && isInside(folder, folders[i - 1] as string));
  }

  /** Remembers only the paths that can come twice, so that one large folder costs no memory. */
  isFirstSight(absolute: string): boolean {
    if (!this.#foldersOverlap && !this.#givenFiles.has(absolute)) return true;
    return this.#seen.size < this.#seen.add(absolute).size;
  }

  async *under(root: Root): AsyncGenerator<Item[]> {
    const absolute = path.resolve(root.input);
    const realPaths = [await fs.realpath(absolute).catch(() => absolute)];
    const parents = [this.#folder(absolute, { name: path.basename(absolute), isInput: true })];
    yield* this.#walk(root, { input: path.normalize(root.input), absolute, realPaths, parents, relative: '' });
  }

  /** Two globs over one folder must meet the same folders, or their outputs would be kept apart. */
  #folder(key: string, fresh: Folder): Folder {
    if (!this.#foldersOverlap) return fresh;
    const id = `${fresh.isInput} ${key}`;
    if (!this.#folders.has(id)) this.#folders.set(id, fresh);
    return this.#folders.get(id) as Folder;
  }

  async *#walk(root: Root, place: Place): AsyncGenerator<Item[]> {
    let entries: Dirent[];
    try {
      entries = await fs.readdir(place.absolute, { withFileTypes: true });
    } catch (error) {
      yield [unlistable(place.input, error as NodeJS.ErrnoException)];
      return;
    }
    this.entered?.add(place.absolute);
    let chunk: Item[] = [];
    for (const entry of inNaturalOrder(entries)) {
      const { name } = entry;
      if (name.startsWith(OWN_FILE_PREFIX)) continue;
      const absolute = joined(place.absolute, name);
      const target = entry.isSymbolicLink() ? await fs.stat(absolute).catch(() => entry) : entry;
      if (target.isDirectory()) {
        if (chunk.length > 0) yield chunk;
        chunk = [];
        yield* this.#descend(root, place, entry);
      } else if ((root.glob?.matches(place.relative + name) ?? true) && this.isFirstSight(absolute)) {
        chunk.push({
          input: joined(place.input, name),
          source: { path: absolute },
          name,
          parents: place.parents,
          isLink: entry.isSymbolicLink(),
          header: misspelling(absolute),
        });
        if (chunk.length === CHUNK_SIZE) yield chunk.splice(0);
      }
    }
    if (chunk.length > 0) yield chunk;
  }

  async *#descend(root: Root, from: Place, entry: Dirent): AsyncGenerator<Item[]> {
    if (root.glob && from.parents.length > root.glob.depth) return;
    const { name } = entry;
    const absolute = joined(from.absolute, name);
    const real = entry.isSymbolicLink()
      ? await fs.realpath(absolute).catch(() => absolute)
      : joined(from.realPaths.at(-1) as string, name);
    const leadsBack = from.realPaths.some((above) => above === real || isInside(above, real));
    if (leadsBack)
      this.warn?.(`${joined(from.input, name)} is a link back to a folder above it, so it was not followed`);
    if (leadsBack || this.#skipped.has(real)) return;
    yield* this.#walk(root, {
      input: joined(from.input, name),
      absolute,
      realPaths: [...from.realPaths, real],
      parents: [...from.parents, this.#folder(absolute, { name })],
      relative: `${from.relative}${name}/`,
    });
  }
}

/**
 * The files under `roots` in batch order, a few at a time, so that work can start while folders are being listed.
 * `skippedFolders` are real paths that are not entered, such as output folders. Those that are go into `entered`.
 */
export async function* listFiles(
  roots: readonly Root[],
  skippedFolders: readonly string[],
  warn?: (message: string) => void,
  entered?: Set<string>,
): AsyncGenerator<Item[]> {
  const listing = new Listing(roots, skippedFolders, warn, entered);
  const given: Item[] = [];
  for (const root of roots) {
    if (!root.isFolder) {
      if (listing.isFirstSight(path.resolve(root.input))) given.push(fileItem(root.input));
      if (given.length === CHUNK_SIZE) yield given.splice(0);
      continue;
    }
    if (given.length > 0) yield given.splice(0);
    let matchedNothing = true;
    const glob = root.glob && {
      ...root.glob,
      matches: (relative: string): boolean => {
        const matches = root.glob?.matches(relative) ?? false;
        matchedNothing &&= !matches;
        return matches;
      },
    };
    for await (const chunk of listing.under(glob ? { ...root, glob } : root)) {
      matchedNothing = false;
      yield chunk;
    }
    if (glob && matchedNothing) {
      yield [
        fileItem(glob.text, {
          error: { code: 'not-found', message: 'no file has this name or matches it; check the path' },
        }),
      ];
    }
  }
  if (given.length > 0) yield given;
}
