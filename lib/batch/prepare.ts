import fs from 'node:fs/promises';
import path from 'node:path';
import type { Document } from '../document/document.js';
import { openDocument } from '../document/open.js';
import type { Header } from '../engine/header.js';
import type { Failure } from '../engine/job.js';
import { isFailure, type Session } from '../engine/session.js';
import { asPixmillError, PixmillError } from '../errors/pixmill-error.js';
import { type OutputFormat, outputFormatNamed } from '../formats/format.js';
import { type Counter, compilePattern, type FieldNeed, type Pattern } from '../naming/pattern.js';
import { accepts, invalidAt, type PlainOptions, parseOptions } from '../options/check.js';
import type { ParsedOptions } from '../options/spec.js';
import { loadProceduresForFilters } from '../procedures/on-demand.js';
import {
  type PatternUse,
  type Procedure,
  type ProcedureSetup,
  procedures,
  readsPixelsWith,
} from '../procedures/procedure.js';
import { exportStep } from '../recipe/export-step.js';
import { BATCH_OPTIONS, EXPORT_OPTIONS } from '../recipe/options.js';
import type { CheckedExport, CheckedRecipe, CheckedStep } from '../recipe/recipe.js';
import { Counts } from './counts.js';
import { withDefaultSteps } from './default-steps.js';
import { type Filter, prepareFilters } from './filters.js';
import type { Screening } from './incremental/screening.js';
import { pixelReader } from './read-pixels.js';
import type { StepProgress } from './report.js';

export type BatchSettings = ParsedOptions<typeof BATCH_OPTIONS>;
export type ExportSettings = ParsedOptions<typeof EXPORT_OPTIONS>;

export interface Step {
  readonly procedure: Procedure;
  readonly prepared: unknown;
  readonly readsPixels: boolean;
  readonly needsLayers: boolean;
  readonly isOfWholeImage: boolean;
  /** What an `export` step writes. */
  readonly export?: PreparedExport;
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
  /** It saves the documents of edit-layers, which keep their layers even where their own format cannot be written. */
  readonly editsLayers: boolean;
  readonly name: Pattern;
  readonly singleImageName: Pattern;
}

/** A recipe with everything done that is done once: options parsed, patterns compiled, overlays opened. */
export interface Batch extends Stage {
  readonly settings: BatchSettings;
  readonly session: Session;
  readonly exports: readonly PreparedExport[];
  /** Those, and the exports that are steps. */
  readonly allExports: readonly PreparedExport[];
  /** What its patterns need to know of each item. */
  readonly needs: ReadonlySet<FieldNeed | 'count'>;
  /** The absolute paths of overlays and the like. */
  readonly usedFiles: ReadonlySet<string>;
  /** The number fields of its patterns. */
  readonly counters: readonly Counter[];
  /** What steps read pixels through, if not the session itself. */
  readonly reader?: Pick<Session, 'run'> | undefined;
  /** Picks out the items that an update need not plan. */
  readonly screening?: Screening | undefined;
  readonly onStep?: (step: StepProgress) => void;
}

export const settingsOf = (recipe: CheckedRecipe): BatchSettings => parseOptions(BATCH_OPTIONS, recipe);

/** Where a stage's outputs go, as far as its patterns and constraints can tell before any item is known. */
interface Aim {
  readonly extension: string;
  readonly outputFolder: string;
}

class Preparation {
  readonly needs = new Set<FieldNeed | 'count'>();
  readonly usedFiles = new Set<string>();
  readonly counters: Counter[] = [];

  constructor(
    readonly recipe: CheckedRecipe,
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
      read: pixelReader(this.session, false, this.warn),
      readFile: (file) => this.#readFile(file),
      warn: this.warn,
      pattern: (text, use) => this.pattern(text, aim, counts, use),
    };
    const steps: Step[] = [];
    for (const step of written.procedures ?? []) {
      if (step.enabled === false) continue;
      const prepared = await prepareStep(step, setup);
      steps.push(step.type === exportStep.name ? this.#asExport(prepared, step, written, counts) : prepared);
    }
    return { filters: prepareFilters(written.constraints ?? [], { mode, extension: aim.extension }), steps, counts };
  }

  export(own: CheckedExport, stage: Stage): PreparedExport {
    const { mode } = this.settings;
    const { aim, ...basics } = exportBasics(this.recipe, own);
    const name = basics.settings.name || (mode === 'export-layers' ? '[layer name]' : '[image name]');
    const singleImageName = basics.settings.singleImageName || (mode === 'convert' ? 'Untitled' : '[image name]');
    const compile = (text: string): Pattern => this.pattern(text, aim, stage.counts);
    return {
      ...basics,
      ...stage,
      editsLayers: mode === 'edit-layers',
      name: compile(name),
      singleImageName: compile(singleImageName),
    };
  }

  /** It takes its folder and canvas from the export that it is a step of, or else from the first. */
  #asExport(step: Step, written: CheckedStep, within: CheckedExport, counts: Counts): Step {
    const { folder, besideInput, canvas } = (within.exports as CheckedExport[] | undefined)?.[0] ?? within;
    const inherited = Object.entries({ folder, besideInput: written.folder ? false : besideInput, canvas });
    const own = {
      ...Object.fromEntries(inherited.filter(([, value]) => value !== undefined)),
      ...(this.settings.mode === 'edit-layers' && {
        name: '[layer name]',
        format: 'png',
        inPlace: false,
        besideInput: !(folder ?? written.folder ?? this.recipe.folder),
      }),
      ...written,
    };
    const target = this.export(own, { filters: [], steps: [], counts });
    return { ...step, export: target, needsLayers: target.format?.format.holds.layers ?? false };
  }

  pattern(text: string, aim: Aim, counts: Counts, use: PatternUse = {}): Pattern {
    const pattern = compilePattern(text, {
      ...aim,
      mode: this.settings.mode,
      overlay: use.overlay,
      countItems: (folder) => counts.of(folder, use.counts),
      onCounter: (counter) => this.counters.push(counter),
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
    await loadProceduresForFilters([header]);
    return openDocument(source, header);
  }
}

async function prepareStep(step: CheckedStep, setup: ProcedureSetup): Promise<Step> {
  const procedure = procedures.find(step.type) as Procedure;
  const specs = procedure.options ?? {};
  // What edit-layers is about is the chosen layers, even for a procedure that otherwise means the image.
  const meansLayer = setup.mode === 'edit-layers' && specs.target && accepts(specs.target, 'current');
  const options = parseOptions(specs, meansLayer ? { target: 'current', ...step } : step);
  try {
    return {
      procedure,
      prepared: procedure.prepare ? await procedure.prepare(options, setup) : options,
      readsPixels: readsPixelsWith(procedure, options),
      needsLayers: procedure.needsLayers === true || step.tag !== undefined || (step.target ?? 'image') !== 'image',
      isOfWholeImage: procedure.wholeImage === true || options.target === 'image' || options.target === 'all',
    };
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
  const named = settings.format === undefined ? undefined : outputFormatNamed(settings.format);
  if (settings.extension !== undefined && !named) throw invalidAt({ path: 'extension' }, 'it needs a `format`');
  const format = named && { ...named, extension: settings.extension?.replace(/^\./, '') ?? named.extension };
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

export async function prepareBatch(
  written: CheckedRecipe,
  session: Session,
  warn: (message: string) => void,
): Promise<Batch> {
  const settings = settingsOf(written);
  const recipe = withDefaultSteps(written, settings.mode);
  const preparation = new Preparation(recipe, settings, session, warn);
  const common = await preparation.stage(recipe, exportBasics(recipe, recipe.exports?.[0] ?? {}).aim);

  const exports: PreparedExport[] = [];
  for (const own of recipe.exports ?? []) {
    exports.push(preparation.export(own, await preparation.stage(own, exportBasics(recipe, own).aim)));
  }
  const allExports = [
    ...[common, ...exports].flatMap(({ steps }) => steps.flatMap((step) => step.export ?? [])),
    ...exports,
  ];
  const { needs, usedFiles, counters } = preparation;
  return { ...common, settings, session, exports, allExports, needs, usedFiles, counters };
}
