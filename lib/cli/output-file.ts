import fs from 'node:fs';
import path from 'node:path';
import { formatOfExtension } from '../formats/format.js';
import { extensionOf, nameOf } from '../naming/extension.js';
import { fields } from '../naming/field.js';
import { escapedInPattern, scanPattern } from '../naming/grammar.js';
import '../naming/fields/index.js';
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

function makesOneFile({ mode, inputs = [] }: PlainOptions, { exportMode = 'each-item', split }: PlainOptions): boolean {
  if (mode === 'export-layers' || split) return false;
  if (exportMode !== 'each-item') return exportMode !== 'each-top-level';
  const [input = '', ...others] = inputs as string[];
  const kind = kindOf(input);
  return others.length === 0 && (kind === 'file' || (!kind && !/[*?[{]/.test(input)));
}

/** A name with a field in it is a pattern, and any other is plain text. */
function patternFor(stem: string): string {
  const hasField = scanPattern(stem).parts.some((part) => typeof part !== 'string' && fields.find(part.name));
  return hasField ? stem : escapedInPattern(stem);
}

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
  if (![given.format ?? extension].flat().every(isOwnFormat))
    throw usageError(`-o ${file} and -f ${given.format} name different formats; leave out -f, or ${asFolder}`);
  if (given.name !== undefined) throw usageError(`-o ${file} and -n both name the file; leave out -n, or ${asFolder}`);
  return {
    folder: path.dirname(file),
    format: extension.toLowerCase(),
    ...(extension !== extension.toLowerCase() && { extension }),
    [(own.exportMode ?? 'each-item') === 'each-item' ? 'name' : 'singleImageName']: patternFor(nameOf(name).stem),
  };
}
