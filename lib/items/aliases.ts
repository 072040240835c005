import fs from 'node:fs';
import type { Item } from './item.js';
import { statusOf } from './stamp.js';

/** Equal for all paths to one file: through links, another mount, or other case on a disk that ignores it. */
function identityOf(file: string): string {
  const status = statusOf(file);
  if (!status) return file;
  // Hard links are replaced one by one, so each counts. Some file systems have no inode numbers.
  const needsPath = status.nlink > 1 || status.ino === 0 || !Number.isSafeInteger(status.ino);
  if (!needsPath) return `${status.dev} ${status.ino} ${status.size} ${status.mtimeMs}`;
  return realOrSame(file);
}

function realOrSame(file: string): string {
  try {
    return fs.realpathSync.native(file);
  } catch {
    return file;
  }
}

/** The file's own name is best, since replacing a link would leave the file as it is; then a path without links. */
function detoursOf({ source }: Item): number {
  const file = source.path as string;
  if (fs.lstatSync(file, { throwIfNoEntry: false })?.isSymbolicLink()) return 2;
  return realOrSame(file) === file ? 0 : 1;
}

/** Keeps one item for each file, so that a run in place does not meet what it has changed under another name. */
export function withoutAliases(chunks: readonly Item[][], warn: (message: string) => void): Item[][] {
  const chosen = new Map<string, Item>();
  const aliases = new Set<Item>();
  let example = '';
  for (const item of chunks.flat()) {
    const identity = identityOf(item.source.path as string);
    const other = chosen.get(identity);
    const [kept, alias] = !other || detoursOf(item) < detoursOf(other) ? [item, other] : [other, item];
    chosen.set(identity, kept);
    if (!alias) continue;
    aliases.add(alias);
    example ||= `${alias.input} is the same file as ${kept.input}`;
  }
  if (aliases.size > 0)
    warn(`${example}, so it was taken once${aliases.size > 1 ? `; so were ${aliases.size - 1} more` : ''}`);
  return chunks.map((chunk) => chunk.filter((item) => !aliases.has(item)));
}
