import fs from 'node:fs/promises';
import path from 'node:path';

/** One entry of a recipe's `inputs`. */
export interface Root {
  /** As given; for a glob, the folder that it starts from. */
  readonly input: string;
  readonly isFolder: boolean;
  /** For a glob: which paths below the folder it matches, and how many folders down they can be. */
  readonly glob?: { readonly text: string; readonly matches: (relative: string) => boolean; readonly depth: number };
}

const GLOB_CHARACTERS = /[*?[{]/;

/** `path.join` for a normalised folder and one name, at a tenth of its cost. */
export const joined = (folder: string, name: string): string =>
  folder === '.' ? name : folder.endsWith(path.sep) ? folder + name : folder + path.sep + name;

export function isInside(inner: string, outer: string): boolean {
  return inner.startsWith(outer.endsWith(path.sep) ? outer : outer + path.sep);
}

export function realPathOf(file: string): Promise<string> {
  return fs.realpath(file).catch(async () => {
    const absolute = path.resolve(file);
    const parent = path.dirname(absolute);
    return parent === absolute ? absolute : path.join(await realPathOf(parent), path.basename(absolute));
  });
}

const statOf = (file: string): Promise<{ isDirectory(): boolean } | undefined> => fs.stat(file).catch(() => undefined);

async function globRoot(text: string): Promise<Root> {
  const parts = text.split(path.sep === '/' ? '/' : /[\\/]/);
  // A folder that really has brackets in its name is a folder, not a pattern.
  let literal = 0;
  const folderOf = (count: number): string => (count === 0 ? '.' : parts.slice(0, count).join(path.sep) || path.sep);
  while (literal < parts.length - 1) {
    if (GLOB_CHARACTERS.test(parts[literal] ?? '') && !(await statOf(folderOf(literal + 1)))) break;
    literal++;
  }
  const pattern = parts.slice(literal).join('/');
  const { default: picomatch } = await import('picomatch');
  const depth = pattern.includes('**') ? Number.POSITIVE_INFINITY : parts.length - literal - 1;
  return { input: folderOf(literal), isFolder: true, glob: { text, matches: picomatch(pattern), depth } };
}

/** What exists under this very name is never a glob. What does not exist is a file, which then fails by itself. */
export async function rootOf(input: string): Promise<Root> {
  const status = await statOf(input);
  if (!status && GLOB_CHARACTERS.test(input)) return globRoot(input);
  return { input, isFolder: status?.isDirectory() ?? false };
}
