import { PixmillError } from '../errors/pixmill-error.js';
import { formats } from '../formats/format.js';
import { fields, refusal, satisfying, type Written } from './checks.js';

// sharp blocks classes of libvips. Here the same names stand for formats, whichever code reads or writes them.

/** Where a format's class is not its own name with a capital. */
const CLASSES: Readonly<Record<string, string>> = {
  LoadGif: 'LoadNsgif',
  LoadAvif: 'LoadHeif',
  LoadPnm: 'LoadPpm',
  SaveGif: 'SaveCgif',
};
const TRUSTED = ['jpeg', 'png', 'webp', 'tiff', 'gif', 'avif'];

/** The latest that names a class of a loader or saver decides. */
const rules = new Map<string, boolean>();

export const blockOptions = fields(
  {
    operation: satisfying<readonly string[]>(
      'a list of names',
      (names) => Array.isArray(names) && names.every((name) => typeof name === 'string'),
    ),
  },
  'operation',
);

export function setBlocked(options: Written<typeof blockOptions>, isBlocked: boolean): void {
  const { operation } = blockOptions(options, isBlocked ? 'block' : 'unblock');
  const other = operation.find((name) => /^Vips(?!Foreign|Operation$)/.test(name));
  if (other && isBlocked) throw refusal(`${other} cannot be blocked: only loaders and savers can`);
  for (const name of operation) {
    rules.delete(name);
    rules.set(name, isBlocked);
  }
}

function isBlocked(action: 'Load' | 'Save', format: string, isFile: boolean): boolean {
  const own = `${action}${format.charAt(0).toUpperCase()}${format.slice(1)}`;
  const kind = CLASSES[own] ?? own;
  const classes = [kind, kind + (isFile ? 'File' : 'Buffer')];
  const names = ['VipsOperation', ...['', action, ...classes].map((name) => `VipsForeign${name}`)];
  // sharp as published cannot decode HEIC, so whoever allows HEIF there has not asked for that decoder.
  if (own === 'LoadHeic' && rules.get('VipsForeignLoadHeif')) return true;
  const isUntrusted = action === 'Load' && process.env.VIPS_BLOCK_UNTRUSTED !== undefined && !TRUSTED.includes(format);
  return [...rules].findLast(([name]) => names.includes(name))?.[1] ?? isUntrusted;
}

/** The engine's names of the formats that may be read, or undefined for all. */
export function allowedFormats(isFile: boolean): string[] | undefined {
  if (rules.size === 0 && process.env.VIPS_BLOCK_UNTRUSTED === undefined) return undefined;
  const names = Array.from(formats().all(), ({ name }) => name);
  return names.filter((name) => !isBlocked('Load', name, isFile));
}

export function checkWritable(format: string, isFile: boolean): void {
  if (rules.size > 0 && isBlocked('Save', format, isFile))
    throw new PixmillError('refused', `writing ${format} is blocked; choose another format, or unblock it`);
}
