import path from 'node:path';
import { PixmillError } from '../errors/pixmill-error.js';
import { suggest } from '../errors/suggest.js';
import { MODES, type Mode } from '../options/mode.js';
import { nameOf } from './extension.js';
import { compilePattern } from './pattern.js';
import type { NamedFolder, NameSubject } from './subject.js';

export interface PreviewOptions {
  /** `convert` by default. */
  readonly mode?: Mode | undefined;
  /** The output extension, `png` by default. */
  readonly extension?: string | undefined;
  /** The working directory by default. */
  readonly outputFolder?: string | undefined;
  /** In the layer modes, the file that holds the layers. `Untitled` by default. */
  readonly document?: string | undefined;
  /** Hears of each field that stays as typed. */
  readonly onWarning?: ((message: string) => void) | undefined;
}

const OPTION_NAMES: readonly (keyof PreviewOptions)[] = ['mode', 'extension', 'outputFolder', 'document', 'onWarning'];

class PreviewFolder implements NamedFolder {
  readonly name: string;
  itemCount = 0;
  readonly #children = new Map<string, PreviewFolder>();

  constructor(name: string) {
    this.name = name;
  }

  /** Counts an item below these folders, and gives them back as objects. */
  add(names: readonly string[]): PreviewFolder[] {
    const parents: PreviewFolder[] = [];
    for (const name of names) {
      const siblings = (parents.at(-1) ?? this).#children;
      const folder = siblings.get(name) ?? new PreviewFolder(name);
      siblings.set(name, folder);
      parents.push(folder);
    }
    (parents.at(-1) ?? this).itemCount++;
    return parents;
  }
}

function findProblem(pattern: unknown, items: unknown, options: PreviewOptions): string | undefined {
  if (typeof pattern !== 'string') return 'the pattern must be text';
  if (!Array.isArray(items) || items.some((item) => typeof item !== 'string')) {
    return 'the items must be a list of paths, such as ["Body/Left.png"]';
  }
  if (typeof options !== 'object' || options === null) return 'the options must be an object';
  for (const [key, value] of Object.entries(options)) {
    if (!OPTION_NAMES.some((name) => name === key)) return `unknown option "${key}"; ${suggest(key, OPTION_NAMES)}`;
    const type = key === 'onWarning' ? 'function' : 'string';
    if (value !== undefined && typeof value !== type) return `${key} must be a ${type}`;
  }
  const { mode } = options;
  return mode === undefined || MODES.includes(mode) ? undefined : `unknown mode "${mode}"; ${suggest(mode, MODES)}`;
}

/**
 * What a pattern gives for each item, before the extension is added and the name is sanitised. Items are paths with `/`
 * between folders or groups. No file is read, so a field that needs one stays as typed.
 */
export function previewNames(pattern: string, items: readonly string[], options: PreviewOptions = {}): string[] {
  const problem = findProblem(pattern, items, options);
  if (problem !== undefined) throw new PixmillError('invalid-argument', `previewNames: ${problem}`);
  const { mode = 'convert', extension = 'png', outputFolder = '.', document = 'Untitled', onWarning } = options;

  const top = new PreviewFolder('');
  const subjects = items.map((item): NameSubject => {
    const components = item.split('/').filter(Boolean);
    const name = nameOf(components.pop() ?? '');
    const file = path.resolve(mode === 'convert' ? item : document);
    return { name, originalName: name, parents: top.add(components), file, fileName: nameOf(path.basename(file)) };
  });

  const compiled = compilePattern(pattern || (mode === 'export-layers' ? '[layer name]' : '[image name]'), {
    mode,
    extension,
    outputFolder,
    warn: onWarning,
    countItems: (folder) =>
      folder === 'all' ? items.length : (folder instanceof PreviewFolder ? folder : top).itemCount,
  });
  return subjects.map((subject) => compiled.render(subject));
}
