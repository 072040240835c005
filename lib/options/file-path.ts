import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

/** Two letters or more, so that a drive is none. */
const SCHEME = /^([a-z][a-z\d+.-]+):\/\//i;
const HOME = path.sep === '/' ? /^~(?=\/|$)/ : /^~(?=[\\/]|$)/;

/** Why this text names no file, if it is an address such as `ftp://host/shop`. */
export function addressProblem(written: string): string | undefined {
  const scheme = SCHEME.exec(written)?.[1]?.toLowerCase();
  if (scheme === undefined || scheme === 'file') return undefined;
  return `"${written}" is an address, and pixmill does not speak ${scheme}; mount that place, or give a local path`;
}

/** `~/` is the home folder, since no shell has read a recipe. Any other relative path starts at `folder`. */
export function pathFrom(written: string, folder: string | undefined): string {
  if (/^file:\/\//i.test(written)) return fileURLToPath(written);
  if (HOME.test(written)) return path.join(os.homedir(), written.slice(1));
  if (folder === undefined || path.isAbsolute(written)) return written;
  const joined = path.join(folder, written);
  return HOME.test(joined) ? `.${path.sep}${joined}` : joined;
}

/** `a.png,b.png` is two files if both exist and no file has that name. */
export function pathsIn(written: string, folder: string | undefined): string[] {
  const exists = (file: string): boolean => file !== '' && fs.existsSync(pathFrom(file, folder));
  const parts = written.split(',').map((part) => part.trim());
  return parts.length > 1 && !exists(written) && parts.every(exists) ? parts : [written];
}
