import fs from 'node:fs';

const QUIETLY = { throwIfNoEntry: false } as const;

/** Nothing for a file that cannot be looked at, whatever the reason. */
export function statusOf(file: string): fs.Stats | undefined {
  try {
    return fs.statSync(file, QUIETLY);
  } catch {
    return undefined;
  }
}

/** The same, of a link itself. */
export function entryStatusOf(file: string): fs.Stats | undefined {
  try {
    return fs.lstatSync(file, QUIETLY);
  } catch {
    return undefined;
  }
}

/** Changes whenever the file does. Unlike the modification time, no program can put the change time back. */
export function stampOf(file: string): string {
  const status = statusOf(file);
  return status ? `${status.size} ${status.mtimeMs} ${status.ctimeMs}` : '';
}

export const isSameFile = (a: fs.Stats | undefined, b: fs.Stats | undefined): boolean =>
  a !== undefined && a.ino === b?.ino && a.dev === b.dev && a.size === b.size && a.mtimeMs === b.mtimeMs;
