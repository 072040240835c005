import type { OutputRequest } from '../../document/job-builder.js';
import type { Failure } from '../../engine/job.js';
import { PixmillError } from '../../errors/pixmill-error.js';
import type { Item } from '../../items/item.js';
import type { Draft } from '../plan/draft.js';
import type { Question } from '../plan/planned.js';
import type { Work } from '../plan/work.js';
import type { Batch, PreparedExport } from '../prepare/prepare.js';
import type { Exclusion, Result, Summary } from '../report.js';
import { ImageManifest } from './image-manifest.js';
import { LayerManifest } from './layer-manifest.js';
import { RecordFile } from './record-file.js';
import { ReportFile } from './report-file.js';

const MANIFEST_START = /^\s*\{\s*(\}|"version": *\d+,\s*"(documents|images)")/;

/** The files in which a batch tells what it did: its `manifest` and its `report`. */
export class Records {
  readonly #manifest: ImageManifest | LayerManifest | undefined;
  readonly #report: ReportFile | undefined;
  readonly #questions = new WeakMap<Item, Question[]>();
  /** By output path, until its result comes. */
  readonly #qualities = new Map<string, number>();

  /** It only checks their paths, so a dry run can too. */
  constructor(private readonly batch: Batch) {
    const { manifest, report, mode } = batch.settings;
    if (manifest !== undefined && manifest === report)
      throw new PixmillError('invalid-recipe', 'report: the manifest has that path; choose another');
    const file = manifest === undefined ? undefined : new RecordFile('manifest', manifest, MANIFEST_START);
    this.#manifest = file && (mode === 'convert' ? new ImageManifest(file, batch) : new LayerManifest(file));
    this.#report = report === undefined ? undefined : new ReportFile(report);
  }

  /** What must be computed beside an item's outputs. Whoever has that done takes it from the list. */
  ask(item: Item, drafts: readonly (Draft | Failure)[]): Question[] {
    const questions = this.#manifest instanceof ImageManifest ? this.#manifest.ask(item, drafts) : [];
    this.#questions.set(item, questions);
    return questions;
  }

  unanswered(item: Item): Question[] {
    return this.#questions.get(item) ?? [];
  }

  plan(output: string, work: Work, target: PreparedExport, request: OutputRequest): void {
    this.#manifest?.plan(output, work, target, request);
    const { quality, lossless } = request.options ?? {};
    if (typeof quality === 'number' && !lossless && !request.keepSmaller) this.#qualities.set(output, quality);
  }

  settle(result: Result): void {
    this.#manifest?.settle(result);
    this.#report?.addResult(result, this.#qualities.get(result.output ?? ''));
    this.#qualities.delete(result.output ?? '');
  }

  exclude(exclusion: Exclusion): void {
    this.#report?.addExclusion(exclusion);
  }

  /** A batch that was cut short leaves the last manifest, and reports as far as it came. */
  async finish(summary: Summary, isComplete: boolean): Promise<void> {
    await this.#report?.finish(summary, isComplete ? this.batch.table : undefined);
    if (isComplete) await this.#manifest?.finish();
  }
}
