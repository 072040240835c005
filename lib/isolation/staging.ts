import fs from 'node:fs/promises';
import path from 'node:path';
import { addon } from '../engine/addon.js';
import type { Failure, Job, OutputOutcome, Placement } from '../engine/job.js';
import { isFailure } from '../engine/session.js';

// Another process only writes temporary files, and the batch's own puts them in place. So a job may run any number of
// times, even at once or after its batch has ended: it never meets its own output, and never reads a replaced input.

/** The files that one run of a job has made. */
export interface Staged {
  /** What their names start with. */
  readonly stem: string;
  readonly outcomes: OutputOutcome[];
}

export const stagedPath = (file: string, stem: string, index: number): string =>
  path.join(path.dirname(file), `${stem}-${index}.tmp`);

export const foldersOf = ({ outputs }: Job): Set<string> =>
  new Set(outputs.flatMap((output) => (output.path ? path.dirname(output.path) : [])));

function stagedJob(job: Job, stem: string): Job {
  const outputs = job.outputs.map(({ moveExistingTo: _, ...output }, index) =>
    output.path ? { ...output, path: stagedPath(output.path, stem, index), replace: true } : output,
  );
  return { ...job, outputs };
}

export const stagedFiles = (job: Job, stem: string): string[] =>
  stagedJob(job, stem).outputs.flatMap((output) => output.path || []);

export async function discard(files: readonly string[]): Promise<void> {
  await Promise.all(files.map((file) => fs.unlink(file).catch(() => {})));
}

/**
 * Has `run` write a job's outputs under temporary names that start with `stem`, and leaves none for one that fails.
 * An output takes its owner and mode from the file that it replaces, so an empty one like that is put there first.
 */
export async function stage(job: Job, stem: string, run: (staged: Job) => Promise<OutputOutcome[]>): Promise<Staged> {
  const staged = stagedJob(job, stem);
  const failure = job.outputs
    .map(({ path: file, replace, moveExistingTo }, index) =>
      file && (replace || moveExistingTo) ? addon().createLike(stagedPath(file, stem, index), file) : undefined,
    )
    .find((each) => each !== undefined);
  const outcomes = failure ? job.outputs.map(() => failure) : await run(staged);
  await discard(
    staged.outputs.flatMap(({ path: file }, index) => (isFailure(outcomes[index] as object) && file) || []),
  );
  return { stem, outcomes };
}

async function renameWithoutReplacing(from: string, to: string): Promise<void> {
  try {
    await fs.link(from, to);
  } catch (error) {
    if (await fs.lstat(to).catch(() => false)) throw Object.assign(error as Error, { code: 'EEXIST' });
    // Not every file system has hard links.
    return fs.rename(from, to);
  }
  await fs.unlink(from);
}

export async function syncFolder(folder: string): Promise<void> {
  // Windows cannot open a folder, and some file systems cannot sync one.
  const handle = await fs.open(folder).catch(() => undefined);
  await handle?.sync().catch(() => {});
  await handle?.close();
}

async function place(staged: string, file: string, { replace, moveExistingTo, sync }: Placement): Promise<void> {
  if (moveExistingTo) await fs.access(staged).then(() => renameWithoutReplacing(file, moveExistingTo));
  await (replace ? fs.rename(staged, file) : renameWithoutReplacing(staged, file));
  if (sync) await syncFolder(path.dirname(file));
}

function failureOf({ code }: NodeJS.ErrnoException): Failure {
  if (code === 'EEXIST')
    return {
      error: { code: 'output-exists', message: 'something else took this name meanwhile; run the batch again' },
    };
  const message =
    code === 'ENOENT'
      ? 'what the worker wrote is not here; every machine must see the same storage under the same path'
      : `it cannot be put in place (${code}); check the folder's owner and mode`;
  return { error: { code: code === 'ENOSPC' ? 'disk-full' : 'write-failed', message } };
}

/** Gives the outputs their names. */
export async function commit(job: Job, { stem, outcomes }: Staged): Promise<OutputOutcome[]> {
  const placed = job.outputs.map(async (output, index) => {
    const outcome = outcomes[index] as OutputOutcome;
    if (!output.path || isFailure(outcome)) return outcome;
    const staged = stagedPath(output.path, stem, index);
    try {
      await place(staged, output.path, output);
      return outcome;
    } catch (error) {
      await discard([staged]);
      return failureOf(error as NodeJS.ErrnoException);
    }
  });
  return Promise.all(placed);
}
