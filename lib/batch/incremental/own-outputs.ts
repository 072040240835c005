import path from 'node:path';
import { isInside } from '../../items/roots.js';
import { statusOf } from '../../items/stamp.js';
import { fingerprintOf } from '../../naming/fingerprint-table.js';
import type { Batch, ExportSettings } from '../prepare/prepare.js';
import { digestOfFile } from './digest.js';
import { type Entry, entryStampOf, firstStampOf, KIND, type States, UNFINISHED } from './states.js';

export const contentOf = (file: string): number => (digestOfFile(file)?.readInt32LE() ?? 0) | 1;

/** Equal for exports that name their outputs alike, whatever else they do. */
export const namingOf = ({ name, format }: ExportSettings): number =>
  fingerprintOf(JSON.stringify([name, format])).low | 1;

export function isAsWritten(file: string, { stamp, content }: Entry): boolean {
  const status = statusOf(file);
  if (!status || stamp === UNFINISHED) return true;
  const stamps = [false, true].flatMap((exact) => [entryStampOf(status, exact), firstStampOf(status, exact)]);
  // A copy of the folder has other dates.
  return stamps.includes(stamp) || (content !== 0 && content === contentOf(file));
}

/** Tells whether a file among the inputs is only what an earlier run wrote there. */
export function ownOutputsOf({ allExports }: Batch, states: States): (file: string) => boolean {
  const writers = allExports.map(({ settings }) => ({
    root: settings.besideInput || !settings.folder ? undefined : path.resolve(settings.folder),
    naming: namingOf(settings),
    // One that changes files in place is meant for what other recipes have made too.
    passesAllUpdates: settings.overwrite === 'update' && !(settings.inPlace && !settings.name && !settings.format),
  }));
  return (file) =>
    writers.some(({ root = path.dirname(file), naming, passesAllUpdates }) => {
      const entry = isInside(file, root) ? states.entryAt({ root, file }) : undefined;
      if (entry?.kind !== KIND.amongInputs && entry?.kind !== KIND.ofRerun) return false;
      const isUpdates = entry.kind === KIND.amongInputs && (passesAllUpdates || entry.naming === 0);
      return (isUpdates || entry.naming === naming) && isAsWritten(file, entry);
    });
}
