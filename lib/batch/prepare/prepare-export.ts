import fs from 'node:fs';
import path from 'node:path';
import type { PixmillError } from '../../errors/pixmill-error.js';
import { type OutputFormat, outputFormatNamed } from '../../formats/format.js';
import { hasField, needsOf, splitAtSlashes } from '../../naming/folders.js';
import type { Pattern } from '../../naming/pattern.js';
import { invalidAt, type PlainOptions, parseOptions } from '../../options/check.js';
import type { Mode } from '../../options/mode.js';
import type { ProcedureSetup } from '../../procedures/procedure.js';
import { BATCH_OPTIONS, COPY, EXPORT_OPTIONS } from '../../recipe/options.js';
import type { CheckedExport, CheckedRecipe, CheckedStep } from '../../recipe/recipe.js';
import type { ExportSettings, PreparedExport, Stage, Step } from './prepare.js';

/** What a shell would have replaced. */
const VARIABLE = /^(\$[A-Z_]\w*|\$\{\w+\}|%[A-Z_]\w*%|~[a-z]\w*)$/;
/** What an export does not inherit, besides the batch's options. */
const RECIPE_KEYS = new Set(['version', 'constraints', 'procedures', 'exports']);
const CHANGING_BYTES = ['density', 'maxSize', 'widths', 'scales', 'split'] as const;

/** One of the sizes of a set. */
export interface ExportSize {
  readonly step: Step;
  readonly scale?: number;
  /** The next smaller width. A picture that is no wider has been written at its own size by then. */
  readonly narrower?: number | undefined;
}

export interface ExportBasics {
  readonly settings: ExportSettings;
  readonly written: PlainOptions;
  /** An entry is nothing where each input keeps its own. */
  readonly formats: readonly (OutputFormat | typeof COPY | undefined)[];
}

/** What preparing an export needs of the batch's preparation. */
export interface ExportTools {
  readonly mode: Mode;
  /** Its patterns know the extension of that format. */
  setupFor(format: OutputFormat | undefined): ProcedureSetup;
  step(step: CheckedStep): Promise<Step>;
}

const invalid = (key: string, problem: string): PixmillError => invalidAt({ path: key }, problem);

/** A field in the part of `folder` that does not exist starts a subfolder there. */
function withFolderSplit(written: PlainOptions): PlainOptions {
  const { folder, subfolder } = written;
  if (typeof folder !== 'string' || !/[[$%~]/.test(folder)) return written;
  const parts = folder.split(path.sep === '/' ? /\/(?![^[]*\])/ : /[\\/](?![^[]*\])/);
  const upTo = (count: number): string => (count === 0 ? '.' : parts.slice(0, count).join(path.sep) || path.sep);
  const isNew = (index: number): boolean => !fs.existsSync(upTo(index + 1));
  const variable = parts.find((part, index) => VARIABLE.test(part) && isNew(index));
  if (variable) throw invalid('folder', `nothing here replaces ${variable}; write the path out, or start it with ~/`);
  const first = parts.findIndex((part, index) => hasField(part) && isNew(index));
  if (first < 0) return written;
  return { ...written, folder: upTo(first), subfolder: [...parts.slice(first), subfolder ?? ''].join('/') };
}

/** It could be neither entered nor made, however often that was tried. */
function refuseDanglingLink(folder: string): void {
  if (fs.existsSync(folder) || path.dirname(folder) === folder) return;
  let target: string;
  try {
    target = fs.readlinkSync(folder);
  } catch {
    refuseDanglingLink(path.dirname(folder));
    return;
  }
  throw invalid('folder', `${folder} is a link to ${target}, which is not there; connect that drive, or mend the link`);
}

function checkCopy(settings: ExportSettings, mode: Mode): void {
  if (mode !== 'convert') throw invalid('format', 'copy writes whole files, so it works only in convert');
  const changing =
    CHANGING_BYTES.find((key) => settings[key]) ??
    (settings.metadata !== 'all' ? 'metadata' : settings.profile !== 'keep' ? 'profile' : undefined);
  if (changing)
    throw invalid('format', `copy changes no byte, so \`${changing}\` cannot hold; set that only in other exports`);
  if (settings.inPlace) throw invalid('format', 'a copy in place of its input would do nothing; leave out `inPlace`');
}

function checkTogether({ settings, formats }: ExportBasics, mode: Mode): void {
  const { exportMode, widths, scales, sidecars, sheet, extension, overwrite } = settings;
  if (widths && scales) throw invalid('widths', 'give `widths` or `scales`, not both');
  if ((widths ?? scales)?.length === 0) throw invalid(widths ? 'widths' : 'scales', 'the list is empty; give a number');
  if (extension !== undefined && (formats.length > 1 || !formats[0]))
    throw invalid('extension', 'it needs one `format`');
  if (overwrite !== 'update' && (settings.prune || settings.compare === 'content'))
    throw invalid(settings.prune ? 'prune' : 'compare', 'it needs `overwrite: update`');
  if (settings.prune && (settings.besideInput || settings.inPlace))
    throw invalid('prune', 'it removes nothing among the inputs; give the outputs a `folder` of their own');
  if (formats.includes(COPY)) checkCopy(settings, mode);
  if (sheet && exportMode !== 'sheet') throw invalid('sheet', 'it needs `exportMode: sheet`');
  if (sidecars && mode === 'export-layers') throw invalid('sidecars', 'a layer has none; remove that');
  if (exportMode === 'each-item') return;
  if (widths || sidecars) throw invalid(widths ? 'widths' : 'sidecars', 'it needs `exportMode: each-item`');
  const holdsMany = (format: ExportBasics['formats'][number]): boolean => {
    const holds = typeof format === 'object' ? format.format.holds : undefined;
    return Boolean(exportMode === 'sheet' ? format !== COPY : holds?.pages || holds?.animation || holds?.layers);
  };
  if (!formats.every(holdsMany))
    throw invalid(
      'exportMode',
      `${exportMode} needs a format with pages, frames or layers, such as pdf, tiff, gif or webp`,
    );
}

export function exportBasics(recipe: CheckedRecipe, own: CheckedExport, mode: Mode): ExportBasics {
  const inherited = Object.entries(recipe).filter(([key]) => !(key in BATCH_OPTIONS || RECIPE_KEYS.has(key)));
  const written = withFolderSplit({ ...Object.fromEntries(inherited), ...own });
  const settings = parseOptions(EXPORT_OPTIONS, written);
  const names = settings.format ?? (settings.exportMode === 'sheet' ? ['png'] : undefined);
  const formats = [...new Set(names?.map((name) => name.toLowerCase()) ?? [undefined])].map((name) => {
    if (name === undefined || name === COPY) return name;
    const { format, extension } = outputFormatNamed(name) as OutputFormat;
    return { format, extension: settings.extension?.replace(/^\./, '') ?? extension };
  });
  const basics = { settings, written, formats } as const;
  checkTogether(basics, mode);
  if (settings.folder !== undefined && !settings.besideInput)
    refuseDanglingLink(settings.folder.replace(/[\\/]+$/, ''));
  return basics;
}

async function sizesOf({ widths, scales, interpolation }: ExportSettings, tools: ExportTools): Promise<ExportSize[]> {
  const rising = (list: readonly number[] = []): number[] => [...new Set(list)].sort((a, b) => a - b);
  const scaling = (options: PlainOptions): Promise<Step> =>
    tools.step({ type: 'scale', target: 'image', interpolation, ...options });
  return Promise.all([
    ...rising(widths).map(async (width, index, all) => ({
      step: await scaling({ width, enlarge: false }),
      narrower: all[index - 1],
    })),
    ...rising(scales).map(async (scale) => ({ step: await scaling({ width: `${(scale * 100).toFixed(4)}%` }), scale })),
  ]);
}

/** The folders of a path's pattern, and its last part. A name that would leave the output folder loses its slashes. */
function segmentsOf(text: string, isName: boolean): [folders: string[], last: string] {
  const segments = splitAtSlashes(text);
  if (segments.includes('..') || (segments.length > 1 && segments[0] === '')) {
    if (isName) return [[], text];
    throw invalid('subfolder', `${text} would leave the output folder; give that place as \`folder\``);
  }
  const last = segments.pop() as string;
  return [segments.filter((segment) => segment !== '' && segment !== '.'), last];
}

/** The files of a set need names that differ, so one that tells no size gets it added. */
function patternsOf(
  { name, singleImageName, subfolder, exportMode, widths, scales }: ExportSettings,
  mode: Mode,
  compile: (text: string) => Pattern,
): Pick<PreparedExport, 'name' | 'singleImageName' | 'subfolders'> {
  const isSingle = exportMode === 'single-image' || exportMode === 'sheet';
  const itemName = mode === 'export-layers' ? '[layer name]' : '[image name]';
  const wholeName = mode === 'convert' ? 'Untitled' : '[image name]';
  const [before] = segmentsOf(subfolder ? `${subfolder}/` : '', false);
  const [after, last] = segmentsOf((isSingle ? singleImageName : name) ?? '', true);
  const stem = last || (isSingle ? wholeName : itemName);
  const tellsSize = (text: string): boolean =>
    needsOf(text).some((need) => need === 'output-size' || need === 'output-hash' || (scales && need === 'scale'));
  const isAmbiguous = ((widths ?? scales)?.length ?? 0) > 1 && ![...before, ...after, stem].some(tellsSize);
  const suffix = !isAmbiguous ? '' : widths ? '-[output size, %w]' : '@[scale]x';
  const own = compile(stem + suffix);
  return {
    name: isSingle ? compile(name || itemName) : own,
    singleImageName: own,
    ...(before.length + after.length > 0 && { subfolders: { before: before.map(compile), after: after.map(compile) } }),
  };
}

/** An export that makes a set has a variant for each size and format, with patterns and so counters of its own. */
export async function prepareExport(basics: ExportBasics, stage: Stage, tools: ExportTools): Promise<PreparedExport> {
  const { settings, written, formats } = basics;
  const sizes = await sizesOf(settings, tools);
  const variants: PreparedExport[] = [];
  for (const size of sizes.length > 0 ? sizes : [undefined]) {
    for (const each of formats) {
      const format = each === COPY ? undefined : each;
      const setup = tools.setupFor(format);
      const patterns = patternsOf(settings, tools.mode, (text) => setup.pattern(text, { isName: true }));
      const isHashed = [patterns.singleImageName, ...Object.values(patterns.subfolders ?? {}).flat()].some(
        ({ needs }) => needs.has('output-hash'),
      );
      if (isHashed && settings.exportMode !== 'each-item')
        throw invalid('exportMode', '[output hash] names only files of one item; remove it');
      const sheet =
        settings.exportMode === 'sheet'
          ? await (await import('../sheets/sheet.js')).sheetLayoutOf(settings, setup)
          : undefined;
      const editsLayers = tools.mode === 'edit-layers';
      variants.push({
        ...stage,
        ...patterns,
        settings,
        written,
        format,
        copies: each === COPY,
        isHashed,
        size,
        sheet,
        editsLayers,
      });
    }
  }
  const [first] = variants as [PreparedExport];
  return variants.length === 1 ? first : { ...first, variants };
}

export const variantsOf = (target: PreparedExport): readonly PreparedExport[] => target.variants ?? [target];
