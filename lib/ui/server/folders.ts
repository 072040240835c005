import fs from 'node:fs/promises';
import path from 'node:path';
import { PixmillError } from '../../errors/pixmill-error.js';
import { inNaturalOrder } from '../../items/natural-order.js';
import { isInside } from '../../items/roots.js';
import { addressProblem, pathFrom } from '../../options/file-path.js';
import type { Folder } from '../protocol.js';

/** What a path that was typed on the page means. */
export function absolutePath(typed: string): string {
  const problem = addressProblem(typed);
  if (problem) throw new PixmillError('invalid-argument', problem);
  return path.resolve(pathFrom(typed, undefined));
}

/** The innermost folder that is, or holds, each of these. */
export function commonFolder(folders: readonly string[]): string {
  const all = folders.map((folder) => path.resolve(folder));
  let common = all[0] ?? '.';
  while (common !== path.dirname(common) && !all.every((each) => each === common || isInside(each, common)))
    common = path.dirname(common);
  return common;
}

async function nearestFolder(folder: string): Promise<Omit<Folder, 'wanted'>> {
  const parent = path.dirname(folder);
  const found = await fs.readdir(folder, { withFileTypes: true }).catch(({ code }: NodeJS.ErrnoException) => {
    if ((code === 'ENOENT' || code === 'ENOTDIR') && parent !== folder) return undefined;
    throw new PixmillError('unreadable', `${folder} cannot be listed (${code}); choose another folder`);
  });
  if (!found) return nearestFolder(parent);
  const entries = await Promise.all(
    inNaturalOrder(found.filter(({ name }) => !name.startsWith('.'))).map(async (entry) => {
      const file = path.join(folder, entry.name);
      const target = entry.isSymbolicLink() ? await fs.stat(file).catch(() => entry) : entry;
      return { name: entry.name, path: file, isFolder: target.isDirectory() };
    }),
  );
  return { path: folder, parent, entries: entries.sort((a, b) => Number(b.isFolder) - Number(a.isFolder)) };
}

/** The nearest folder that exists, with its folders first. */
export async function browse(typed: string): Promise<Folder> {
  const wanted = absolutePath(typed);
  const status = await fs.stat(wanted).catch(() => undefined);
  const kind = status ? (status.isDirectory() ? 'folder' : 'file') : 'missing';
  return { ...(await nearestFolder(wanted)), wanted: { path: wanted, kind } };
}

export async function makeFolder(within: string, name: string): Promise<string> {
  const folder = path.join(absolutePath(within), name);
  await fs.mkdir(folder, { recursive: true }).catch(({ code }: NodeJS.ErrnoException) => {
    throw new PixmillError('write-failed', `${folder} cannot be made (${code}); choose another name or place`);
  });
  return folder;
}
