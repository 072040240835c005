import fs from 'node:fs/promises';
import path from 'node:path';
import type { Document } from '../../document/document.js';
import { openDocument } from '../../document/open.js';
import type { Header } from '../../engine/header.js';
import type { Failure } from '../../engine/job.js';
import { isFailure, type Session } from '../../engine/session.js';
import { asPixmillError, PixmillError } from '../../errors/pixmill-error.js';
import type { OutputFormat } from '../../formats/format.js';
import { typesSlash } from '../../naming/folders.js';
import { type Counter, compilePattern, type FieldNeed, type Pattern } from '../../naming/pattern.js';
import { accepts, invalidAt, type PlainOptions, parseOptions } from '../../options/check.js';
import type { ParsedOptions } from '../../options/spec.js';
import { loadProceduresForFilters } from '../../procedures/on-demand.js';
import {
  isOfWholeImage,
  type PatternUse,
  type Procedure,
  type ProcedureSetup,
  procedures,
  readsPixelsWith,
} from '../../procedures/procedure.js';
import { exportStep } from '../../recipe/export-step.js';
import { BATCH_OPTIONS, type EXPORT_OPTIONS } from '../../recipe/options.js';
import type { CheckedExport, CheckedRecipe, CheckedStep } from '../../recipe/recipe.js';
import type { Memory } from '../incremental/memory.js';
import type { Screening } from '../incremental/screening.js';
import { pixelReader } from '../plan/read-pixels.js';
import type { StepProgress } from '../report.js';
import type { SheetLayout } from '../sheets/layout.js';
import { Counts } from './counts.js';
import { withDefaultSteps } from './default-steps.js';
import { type Filter, prepareFilters } from './filters.js';
import { type ExportSize, exportBasics, prepareExport, variantsOf } from './prepare-export.js';
import type { Table } from './table.js';

export type BatchSettings = ParsedOptions<typeof BATCH_OPTIONS>;
export type ExportSettings = ParsedOptions<typeof EXPORT_OPTIONS>;

export interface Step {
  readonly procedure: Procedure;
  readonly prepared: unknown;
  /** It applies only to the items that pass these. */
  readonly filters: readonly Filter[];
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
  /** It writes the input's own bytes. */
  readonly copies: boolean;
  readonly size: ExportSize | undefined;
  readonly sheet: SheetLayout | undefined;
  /** It saves the documents of edit-layers, which keep their layers even where their own format cannot be written. */
  readonly editsLayers: boolean;
  readonly name: Pattern;
  readonly singleImageName: Pattern;
  /** Folders to make: some before the item's own, and some after them. */
  readonly subfolders?: { readonly before: readonly Pattern[]; readonly after: readonly Pattern[] };
  /** One of these patterns has `[output hash]`. */
  readonly isHashed: boolean;
  /** For a set: one export for each size and format. They share its constraints, steps and settings. */
  readonly variants?: readonly PreparedExport[];
}

/** A recipe with everything done that is done once: options parsed, patterns compiled, overlays opened. */
export interface Batch extends Stage {
  readonly settings: BatchSettings;
  readonly session: Session;
  readonly exports: readonly PreparedExport[];
  /** Those and the exports that are steps, with each set as its variants. */
  readonly allExports: readonly PreparedExport[];
  readonly table: Table | undefined;
  /** What its patterns need to know of each item. */
  readonly needs: ReadonlySet<FieldNeed | 'count'>;
  /** The absolute paths of overlays and the like. */
  readonly usedFiles: ReadonlySet<string>;
  /** The number fields of its patterns. */
  readonly counters: readonly Counter[];
  /** What steps read pixels through, if not the session itself. */
  readonly reader?: Pick<Session, 'run'> | undefined;
  /** What an update keeps of small results, so that it need not decode to learn them again. */
  readonly memory?: Memory | undefined;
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

const aimOf = ({ folder = '.' }: ExportSettings, format: OutputFormat | undefined): Aim => ({
  extension: format?.extension ?? '',
  outputFolder: path.resolve(folder),
});

class Preparation {
  readonly needs = new Set<FieldNeed | 'count'>();
  readonly usedFiles = new Set<string>();
  readonly counters: Counter[] = [];
  readonly #columns = new Set<string>();

  constructor(
    readonly recipe: CheckedRecipe,
    readonly settings: BatchSettings,
    readonly session: Session,
    readonly warn: (message: string) => void,
  ) {}

  /** `within` is the export whose format and folder the stage's patterns and constraints see. */
  async stage(written: CheckedExport, within: CheckedExport): Promise<Stage> {
    const { mode } = this.settings;
    const counts = new Counts();
    const { settings, formats } = exportBasics(this.recipe, within, mode);
    const aim = aimOf(settings, typeof formats[0] === 'object' ? formats[0] : undefined);
    const filtersOf = (steps: unknown = []): Filter[] => {
      const filters = prepareFilters(steps as CheckedStep[], {
        mode,
        extension: aim.extension,
        useColumn: this.#useColumn,
      });
      if (filters.some((filter) => filter.needsMetadata)) this.needs.add('exif');
      return filters;
    };
    const steps: Step[] = [];
    for (const step of written.procedures ?? []) {
      if (step.enabled === false) continue;
      const plain = await prepareStep(step, this.#setup(aim, counts));
      const prepared = { ...plain, filters: plain.procedure.options?.constraints ? [] : filtersOf(step.constraints) };
      steps.push(step.type === exportStep.name ? await this.#asExport(prepared, step, written, counts) : prepared);
    }
    return { filters: filtersOf(written.constraints), steps, counts };
  }

  export(own: CheckedExport, stage: Stage): Promise<PreparedExport> {
    const { mode } = this.settings;
    const basics = exportBasics(this.recipe, own, mode);
    const setupFor = (format?: OutputFormat): ProcedureSetup =>
      this.#setup(aimOf(basics.settings, format), stage.counts);
    return prepareExport(basics, stage, { mode, setupFor, step: (step) => prepareStep(step, setupFor()) });
  }

  /** Comes last, when it is known which columns are used. */
  async table(): Promise<Table | undefined> {
    const { table, each } = this.settings;
    if (table) {
      const setup = { readFile: (file: string) => this.#readFile(file), warn: this.warn };
      return (await import('./table.js')).Table.read(table, each === 'row', this.#columns, setup);
    }
    const [column] = this.#columns;
    if (column === undefined && each !== 'row') return undefined;
    const use = column === undefined ? '`each: row` is set' : `the column "${column}" is used`;
    throw invalidAt({ path: '' }, `${use}, and there is no \`table\` to read; give one`);
  }

  readonly #useColumn = (heading: string): void => void this.#columns.add(heading);

  #setup(aim: Aim, counts: Counts): ProcedureSetup {
    return {
      mode: this.settings.mode,
      open: (file) => this.#open(file),
      read: pixelReader(this.session, false, this.warn),
      readFile: (file) => this.#readFile(file),
      warn: this.warn,
      useColumn: this.#useColumn,
      pattern: (text, use) => this.pattern(text, aim, counts, use),
    };
  }

  /** It takes its folder and canvas from the export that it is a step of, or else from the first. */
  async #asExport(step: Step, written: CheckedStep, within: CheckedExport, counts: Counts): Promise<Step> {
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
    const target = await this.export(own, { filters: [], steps: [], counts });
    return {
      ...step,
      export: target,
      needsLayers: variantsOf(target).some(({ format }) => format?.format.holds.layers),
    };
  }

  pattern(text: string, aim: Aim, counts: Counts, use: PatternUse = {}): Pattern {
    const pattern = compilePattern(text, {
      ...aim,
      mode: this.settings.mode,
      overlay: use.overlay,
      isName: use.isName,
      useColumn: this.#useColumn,
      countItems: (folder) => counts.of(folder, use.counts),
      onCounter: (counter) => this.counters.push(counter),
      warn: this.warn,
    });
    if (use.isName && typesSlash(text))
      this.warn(`${text} loses its slash, which makes a folder only outside the fields of \`name\` or \`subfolder\``);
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
      filters: [],
      prepared: procedure.prepare ? await procedure.prepare(options, setup) : options,
      readsPixels: readsPixelsWith(procedure, options),
      needsLayers:
        procedure.needsLayers === true ||
        step.tag !== undefined ||
        step.layer !== undefined ||
        step.layers !== undefined ||
        (step.target ?? 'image') !== 'image',
      isOfWholeImage: isOfWholeImage(procedure, options) || options.target === 'image' || options.target === 'all',
    };
  } catch (error) {
    throw invalidAt({ path: step.type }, asPixmillError(error).message);
  }
}

export async function prepareBatch(
  written: CheckedRecipe,
  session: Session,
  warn: (message: string) => void,
): Promise<Batch> {
  const settings = settingsOf(written);
  const recipe = withDefaultSteps(written, settings.mode);
  const preparation = new Preparation(recipe, settings, session, warn);
  const common = await preparation.stage(recipe, recipe.exports?.[0] ?? {});

  const exports: PreparedExport[] = [];
  for (const own of recipe.exports ?? [])
    exports.push(await preparation.export(own, await preparation.stage(own, own)));
  const allSteps = [common, ...exports].flatMap(({ steps }) => steps);
  const allExports = [...allSteps.flatMap((step) => step.export ?? []), ...exports].flatMap(variantsOf);
  if (settings.sort !== 'name' && allExports.some((each) => each.settings.exportMode === 'each-top-level'))
    throw invalidAt({ path: 'sort' }, 'it mixes the folders that `exportMode: each-top-level` joins; leave one out');
  const table = await preparation.table();
  const inputs = settings.inputs ?? (settings.each === 'row' && settings.table?.key ? table?.namedFiles() : undefined);
  const { needs, usedFiles, counters } = preparation;
  return {
    ...common,
    settings: { ...settings, inputs },
    session,
    exports,
    allExports,
    table,
    needs,
    usedFiles,
    counters,
  };
}
