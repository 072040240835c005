import fs from 'node:fs';

/** Nothing for a file that cannot be looked at, whatever the reason. */
export function statusOf(file: string): fs.Stats | undefined {
  try {
    return fs.statSync(file, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** Changes whenever the file does. Unlike the modification time, no program can put the change time back. */
export function stampOf(file: string): string {
  const status = statusOf(file);
  return status ? `${status.size} ${status.mtimeMs} ${status.ctimeMs}` : '';
}
