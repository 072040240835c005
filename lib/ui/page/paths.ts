import type { Places } from '../protocol.js';

const ABSOLUTE = /^([\\/]|[a-z]:[\\/])/i;

const separatorOf = (folder: string): string => (folder.startsWith('/') ? '/' : '\\');

export function joined(folder: string, name: string): string {
  return folder.endsWith(separatorOf(folder)) ? folder + name : folder + separatorOf(folder) + name;
}

/** What the server takes a typed path to mean. */
export function absolute(typed: string, { folder, home }: Places): string {
  const whole = /^~([\\/]|$)/.test(typed)
    ? home + typed.slice(1)
    : ABSOLUTE.test(typed)
      ? typed
      : joined(folder, typed);
  const separator = separatorOf(folder);
  const [root = '', ...parts] = whole.split(separator === '/' ? '/' : /[\\/](?!\\)/);
  const kept: string[] = [];
  for (const part of parts) {
    if (part === '..') kept.pop();
    else if (part !== '.' && part !== '') kept.push(part);
  }
  return root + separator + kept.join(separator);
}

/** The shortest way to type a path. */
export function shortened(file: string, { folder, home }: Places): string {
  for (const [start, short] of [
    [joined(folder, ''), ''],
    [joined(home, ''), '~/'],
  ] as const) {
    const rest = file.slice(start.length);
    if (start.length > 1 && file.startsWith(start) && rest !== '' && !rest.startsWith('~')) return short + rest;
  }
  return file;
}

export const parentOf = (file: string): string => file.replace(/(?<=.)[\\/][^\\/]*$|(?<=^\/)[^/]*$/, '');
