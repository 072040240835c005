import path from 'node:path';
import type { Work } from '../../batch/plan/work.js';
import type { Result } from '../../batch/report.js';
import type { PlannedFile, Witness } from '../../batch/witness.js';
import type { Note, Story } from '../protocol.js';

const MOST_NOTES = 1000;
const MOST_FOLDERS = 20;

type Cause = NonNullable<Story['end']>['cause'];

const isCancelled = (result: Result): boolean => result.status === 'failed' && result.error.code === 'cancelled';

function renamingOf({ destination: { output, renamed, placement } }: PlannedFile): string | undefined {
  if (renamed) return `${renamed.from} was taken, so the new file is ${path.basename(output)}`;
  const moved = placement?.moveExistingTo;
  return moved && `The existing ${path.basename(output)} is now ${path.basename(moved)}`;
}

function folderOf({ target: { settings }, works }: PlannedFile): string {
  const beside = path.dirname((works[0] as Work).setting.item.input);
  return path.resolve(settings.besideInput ? beside : (settings.folder ?? beside));
}

/** Keeps the account of one run, which can be told at any moment, however the run ends. */
export class Storyteller {
  readonly #start = performance.now();
  readonly #counts = { done: 0, written: 0, skipped: 0, failed: 0, bytes: 0 };
  readonly #folders = new Set<string>();
  readonly #notes: Record<Note['kind'], string[]> = { error: [], renamed: [], warning: [] };
  readonly #underWay = new Map<string, PlannedFile>();
  #moreNotes = 0;

  readonly witness: Witness = {
    onPlanned: (file) => this.#underWay.set(file.destination.output, file),
    onFinished: (selection, results) => {
      if (selection && !results.some(isCancelled)) this.#counts.done++;
      for (const result of results) if (!isCancelled(result)) this.#take(result);
    },
  };

  /** `total` is how many items the plan takes. */
  constructor(private readonly total: number | undefined) {}

  note(kind: Note['kind'], text: string): void {
    // Each of an item's outputs may fail for the same cause.
    if (this.#notes[kind].at(-1) === text) return;
    if (this.#notes[kind].length < MOST_NOTES) this.#notes[kind].push(text);
    else this.#moreNotes++;
  }

  soFar(): Story {
    const seconds = (performance.now() - this.#start) / 1000;
    const total = this.total === undefined ? undefined : Math.max(this.total, this.#counts.done);
    return { ...this.#counts, total, seconds, folders: [...this.#folders] };
  }

  ended(cause: Cause): Story {
    const notes = Object.entries(this.#notes).flatMap(([kind, texts]) => texts.map((text) => ({ kind, text }) as Note));
    return { ...this.soFar(), end: { cause, notes, moreNotes: this.#moreNotes } };
  }

  #take(result: Result): void {
    const file = this.#underWay.get(result.output ?? '');
    this.#underWay.delete(result.output ?? '');
    if (result.status === 'planned') return;
    this.#counts[result.status]++;
    if (result.status === 'failed') {
      this.note('error', result.error.message);
      return;
    }
    const renaming = file && result.status === 'written' && renamingOf(file);
    if (renaming) this.note('renamed', renaming);
    for (const warning of result.warnings) {
      const isToldAlready = renaming && warning.endsWith(path.basename(result.output));
      if (!isToldAlready) this.note('warning', `${path.basename(result.output)}: ${warning}`);
    }
    if (result.status !== 'written') return;
    this.#counts.bytes += result.bytes;
    if (file && this.#folders.size < MOST_FOLDERS) this.#folders.add(folderOf(file));
  }
}
