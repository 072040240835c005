import fs from 'node:fs';
import path from 'node:path';
import { addon } from '../../engine/addon.js';
import type { Size } from '../../engine/header.js';
import type { Encoded, Failure, Job, OutputOutcome } from '../../engine/job.js';
import { isFailure, type Session } from '../../engine/session.js';
import { commit, discard, stage, stagedFiles, stagedPath, syncFolder } from '../../isolation/staging.js';
import { entryStatusOf, isSameFile, statusOf } from '../../items/stamp.js';
import { failureFrom } from '../results.js';

/** What an update keeps of a replacement. */
export interface Journal {
  /** Resolves when it is on the disk that the file `result` has been through the recipe. */
  announce(result: string): Promise<void>;
  confirm(status: fs.Stats | undefined, size: Size): void;
  /** Whether what is now in the input's place has been through the recipe. */
  isDoneByOthers(): Promise<boolean>;
}

/** An output that takes the place of its input. */
export interface Replacement {
  /** The input, as it was before anything was read from it. */
  readonly before: fs.Stats | undefined;
  readonly journal?: Journal | undefined;
}

const CHANGED: Failure = {
  error: { code: 'input-changed', message: 'it changed while it was being worked on, so it was left as it is now' },
};
export const HELD_BACK: Failure = {
  error: { code: 'input-protected', message: 'it was not replaced, since another of its outputs failed; mend that' },
};

let jobs = 0;

function isUnchanged(file: string, before: fs.Stats | undefined): boolean {
  const now = statusOf(file);
  // Replacing one of several hard links moves the change time of the others.
  return isSameFile(before, now) && (before?.ctimeMs === now?.ctimeMs || before?.nlink !== 1);
}

function warningsAbout(file: string, result: fs.Stats | undefined, before: fs.Stats | undefined): string[] {
  const warnings: string[] = [];
  if (result?.uid !== before?.uid || result?.gid !== before?.gid)
    warnings.push(`it no longer belongs to ${before?.uid}:${before?.gid}, since only root can give a file away`);
  if (entryStatusOf(file)?.isSymbolicLink())
    warnings.push('it was a link, which the result has replaced; the file that it led to is unchanged');
  return warnings;
}

async function swap(staged: string, file: string, outcome: Encoded, replacement: Replacement): Promise<OutputOutcome> {
  const { before, journal } = replacement;
  await journal?.announce(staged);
  const result = statusOf(staged);
  const warnings = [...outcome.warnings, ...warningsAbout(file, result, before)];
  // Nothing may come between this look and the rename.
  if (!isUnchanged(file, before)) return CHANGED;
  try {
    fs.renameSync(staged, file);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    return { error: { code: 'write-failed', message: `it cannot be replaced (${code}); check its owner and mode` } };
  }
  const after = statusOf(file);
  if (isSameFile(result, after)) journal?.confirm(after, outcome);
  await syncFolder(path.dirname(file));
  return { ...outcome, warnings };
}

/**
 * Runs a job whose output `index` replaces its input. All outputs wait under temporary names until the input is seen to
 * be unchanged, and the input goes last, once nothing more is to be made from it. It gives no outcomes if another run
 * has done the same work meanwhile.
 */
export async function replaceInput(
  job: Job,
  index: number,
  replacement: Replacement,
  session: Session,
): Promise<OutputOutcome[] | undefined> {
  const file = job.outputs[index]?.path as string;
  // Worker threads share the process's prefix.
  const stem = `${addon().temporaryPrefix()}${Math.random().toString(36).slice(2)}-${jobs++}`;
  const unlessDone = async (outcomes: OutputOutcome[]): Promise<OutputOutcome[] | undefined> =>
    (await replacement.journal?.isDoneByOthers().catch(() => false)) ? undefined : outcomes;
  try {
    const { outcomes: made } = await stage(job, stem, (staged) => session.run(staged));
    if (!isUnchanged(file, replacement.before)) return await unlessDone(made.map(() => CHANGED));
    const outcomes = await commit(job, { stem, outcomes: made.with(index, HELD_BACK) });
    const own = made[index] as OutputOutcome;
    if (isFailure(own)) return outcomes.with(index, own);
    if (outcomes.filter(isFailure).length > 1) return outcomes;
    const swapped = await swap(stagedPath(file, stem, index), file, own, replacement).catch(failureFrom);
    return swapped === CHANGED ? await unlessDone(outcomes.with(index, swapped)) : outcomes.with(index, swapped);
  } finally {
    await discard(stagedFiles(job, stem));
  }
}
