import fs from 'node:fs/promises';
import path from 'node:path';
import type { Document } from '../document/document.js';
import { openDocument } from '../document/open.js';
import type { Header } from '../engine/header.js';
import type { Failure } from '../engine/job.js';
import { isFailure, type Session } from '../engine/session.js';
import { asPixmillError, PixmillError } from '../errors/pixmill-error.js';
import { type OutputFormat, outputFormatNamed } from '../formats/format.js';
import { compilePattern, type FieldNeed, type Pattern } from '../naming/pattern.js';
import { invalidAt, type PlainOptions, parseOptions } from '../options/check.js';
import type { Mode } from '../options/mode.js';
import type { ParsedOptions } from '../options/spec.js';
import { type PatternUse, type Procedure, type ProcedureSetup, procedures } from '../procedures/procedure.js';
import { BATCH_OPTIONS, EXPORT_OPTIONS } from '../recipe/options.js';
import type { CheckedExport, CheckedRecipe, CheckedStep } from '../recipe/recipe.js';
import { Counts } from './counts.js';
import { type Filter, prepareFilters } from './filters.js';

export type BatchSettings = ParsedOptions<typeof BATCH_OPTIONS>;
export type ExportSettings = ParsedOptions<typeof EXPORT_OPTIONS>;

export interface Step {
  readonly procedure: Procedure;
  readonly prepared: unknown;
}

/** The constraints and procedures of a recipe, or of one of its exports. */
export interface Stage {
  readonly filters: readonly Filter[];
  readonly steps: readonly Step[];
  readonly counts: Counts;
}

export interface PreparedExport extends Stage {
  readonly settings: ExportSettings;
  /** As written, which includes the format's own options. */
  readonly written: PlainOptions;
  readonly format: OutputFormat | undefined;
  readonly name: Pattern;
  readonly singleImageName: Pattern;
}

/** A recipe with everything done that is done once: options parsed, patterns compiled, overlays opened. */
export interface Batch extends Stage {
  readonly settings: BatchSettings;
  readonly session: Session;
  readonly exports: readonly PreparedExport[];
  /** What its patterns need to know of each item. */
  readonly needs: ReadonlySet<FieldNeed | 'count'>;
  /** The absolute paths of overlays and the like. */
  readonly usedFiles: ReadonlySet<string>;
}

const DEFAULT_CONSTRAINTS: Record<Mode, readonly string[]> = {
  convert: ['recognized-file-format'],
  'export-layers': [],
  'edit-layers': [],
};

export const settingsOf = (recipe: CheckedRecipe): BatchSettings => parseOptions(BATCH_OPTIONS, recipe);

/** Where a stage's outputs go, as far as its patterns and constraints can tell before any item is known. */
interface Aim {
  readonly extension: string;
  readonly outputFolder: string;
}

class Preparation {
  readonly needs = new Set<FieldNeed | 'count'>();
  readonly usedFiles = new Set<string>();

  constructor(
    readonly settings: BatchSettings,
    readonly session: Session,
    readonly warn: (message: string) => void,
  ) {}

  async stage(written: CheckedExport, aim: Aim): Promise<Stage> {
    const { mode } = this.settings;
    const counts = new Counts();
    const setup: ProcedureSetup = {
      mode,
      open: (file) => this.#open(file),
      readFile: (file) => this.#readFile(file),
      warn: this.warn,
      pattern: (text, use) => this.pattern(text, aim, counts, use),
    };
    const steps: Step[] = [];
    for (const step of written.procedures ?? []) {
      if (step.enabled !== false) steps.push(await prepareStep(step, setup));
    }
    return { filters: prepareFilters(written.constraints ?? [], { mode, extension: aim.extension }), steps, counts };
  }

  pattern(text: string, aim: Aim, counts: Counts, use: PatternUse = {}): Pattern {
    const pattern = compilePattern(text, {
      ...aim,
      mode: this.settings.mode,
      overlay: use.overlay,
      countItems: (folder) => counts.of(folder, use.counts),
      warn: this.warn,
    });
    for (const need of pattern.needs) this.needs.add(need);
    if (pattern.needsCount) this.needs.add('count');
    return pattern;
  }

  async #readFile(file: string): Promise<Uint8Array> {
    this.usedFiles.add(path.resolve(file));
    return fs.readFile(file).catch((error: NodeJS.ErrnoException) => {
      if (error.code === 'ENOENT')
        throw new PixmillError('not-found', `${file}: there is no such file; check the path`);
      throw new PixmillError(
        'unreadable',
        `${file}: it cannot be read (${error.code}); check that it is a readable file`,
      );
    });
  }

  async #open(file: string): Promise<Document> {
    const source = { path: path.resolve(file), shared: true };
    const [header] = (await this.session.probe([source])) as [Header | Failure];
    if (isFailure(header)) throw new PixmillError(header.error.code, `${file}: ${header.error.message}`);
    this.usedFiles.add(source.path);
    return openDocument(source, header);
  }
}

async function prepareStep(step: CheckedStep, setup: ProcedureSetup): Promise<Step> {
  const procedure = procedures.find(step.type) as Procedure;
  const options = parseOptions(procedure.options ?? {}, step);
  try {
    return { procedure, prepared: procedure.prepare ? await procedure.prepare(options, setup) : options };
  } catch (error) {
    throw invalidAt({ path: step.type }, asPixmillError(error).message);
  }
}

function exportBasics(
  recipe: CheckedRecipe,
  own: CheckedExport,
): Pick<PreparedExport, 'settings' | 'written' | 'format'> & { aim: Aim } {
  const inherited = Object.entries(recipe).filter(([key]) => key in EXPORT_OPTIONS);
  const written = { ...Object.fromEntries(inherited), ...own };
  const settings = parseOptions(EXPORT_OPTIONS, written);
  const format = settings.format === undefined ? undefined : outputFormatNamed(settings.format);
  const holds = format?.format.holds;
  if (settings.exportMode !== 'each-item' && !(holds?.pages || holds?.animation || holds?.layers)) {
    throw invalidAt(
      { path: 'exportMode' },
      `${settings.exportMode} needs a format with pages, frames or layers, such as pdf, tiff, gif or webp`,
    );
  }
  return {
    settings,
    written,
    format,
    aim: { extension: format?.extension ?? '', outputFolder: path.resolve(settings.folder ?? '.') },
  };
}

function withDefaultConstraints(recipe: CheckedRecipe, mode: Mode): CheckedRecipe {
  const listed = recipe.constraints ?? [];
  const missing = DEFAULT_CONSTRAINTS[mode].filter((type) => !listed.some((step) => step.type === type));
  return { ...recipe, constraints: [...missing.map((type) => ({ type })), ...listed] };
}

export async function prepareBatch(
  recipe: CheckedRecipe,
  session: Session,
  warn: (message: string) => void,
): Promise<Batch> {
  const settings = settingsOf(recipe);
  const preparation = new Preparation(settings, session, warn);
  const written = recipe.exports?.length ? recipe.exports : [{}];
  const common = await preparation.stage(
    withDefaultConstraints(recipe, settings.mode),
    exportBasics(recipe, written[0] ?? {}).aim,
  );

  const exports: PreparedExport[] = [];
  for (const own of written) {
    const { aim, ...basics } = exportBasics(recipe, own);
    const stage = await preparation.stage(own, aim);
    const name = basics.settings.name || (settings.mode === 'export-layers' ? '[layer name]' : '[image name]');
    const singleImageName =
      basics.settings.singleImageName || (settings.mode === 'convert' ? 'Untitled' : '[image name]');
    const compile = (text: string): Pattern => preparation.pattern(text, aim, stage.counts);
    exports.push({ ...basics, ...stage, name: compile(name), singleImageName: compile(singleImageName) });
  }
  return { ...common, settings, session, exports, needs: preparation.needs, usedFiles: preparation.usedFiles };
}
