import fs from 'node:fs';
import path from 'node:path';
import { formatOfExtension } from '../formats/format.js';
import { extensionOf, nameOf } from '../naming/extension.js';
import { hasField } from '../naming/folders.js';
import { escapedInPattern } from '../naming/grammar.js';
import type { PlainOptions } from '../options/check.js';
import { usageError } from './arguments.js';

// Other converters take the name of a file where pixmill takes a folder, and that is what people type first.

const kindOf = (file: string): 'folder' | 'file' | undefined =>
  fs.existsSync(file) ? (fs.statSync(file).isDirectory() ? 'folder' : 'file') : undefined;

const namesPicture = (file: string): boolean =>
  !/[\\/]$/.test(file) &&
  kindOf(file) !== 'folder' &&
  formatOfExtension(extensionOf(path.basename(file))) !== undefined;

/** Refuses `convert a.jpg b.webp`, in which b.webp would be an input, and a.jpg be what `--in-place` replaces. */
export function refuseOutputAmongInputs(inputs: readonly string[]): void {
  const [first = '', last = ''] = inputs;
  if (inputs.length !== 2 || !kindOf(first) || kindOf(last) || /[*?[{]/.test(last)) return;
  throw usageError(`there is no input named ${last}; if that is where to write, give -o ${last}`);
}

function makesOneFile(
  { mode, inputs = [], each }: PlainOptions,
  { exportMode = 'each-item', split, widths, scales }: PlainOptions,
): boolean {
  if (split || widths || scales || each === 'row' || (mode === 'export-layers' && exportMode === 'each-item'))
    return false;
  if (exportMode === 'each-top-level') return false;
  if (exportMode !== 'each-item' && mode !== 'export-layers') return true;
  const [input = '', ...others] = inputs as string[];
  const kind = kindOf(input);
  return others.length === 0 && (kind === 'file' || (!kind && !/[*?[{]/.test(input)));
}

/** A name with a field in it is a pattern, and any other is plain text. */
const patternFor = (stem: string): string => (hasField(stem) ? stem : escapedInPattern(stem));

/**
 * The keys that `-o b.webp` stands for, where the recipe's only export makes one file. `given` are the export's flags,
 * and `own` is all that holds for it. Otherwise the path is a folder, and there are none.
 */
export function outputFileKeys(recipe: PlainOptions, own: PlainOptions, given: PlainOptions): PlainOptions {
  const file = given.folder;
  if (typeof file !== 'string' || !namesPicture(file) || !makesOneFile(recipe, own)) return {};
  const name = path.basename(file);
  const extension = extensionOf(name);
  const isOwnFormat = (format: unknown): boolean => formatOfExtension(String(format)) === formatOfExtension(extension);
  const asFolder = `write -o ${file}/ if it is a folder`;
  if (
    !String(given.format ?? extension)
      .split(',')
      .every(isOwnFormat)
  )
    throw usageError(`-o ${file} and -f ${given.format} name different formats; leave out -f, or ${asFolder}`);
  if (given.name !== undefined) throw usageError(`-o ${file} and -n both name the file; leave out -n, or ${asFolder}`);
  return {
    folder: path.dirname(file),
    format: extension.toLowerCase(),
    ...(extension !== extension.toLowerCase() && { extension }),
    [(own.exportMode ?? 'each-item') === 'each-item' ? 'name' : 'singleImageName']: patternFor(nameOf(name).stem),
  };
}
