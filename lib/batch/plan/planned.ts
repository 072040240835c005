import type { Pixels } from '../../document/graph.js';
import type { OutputRequest } from '../../document/job-builder.js';
import type { OutputOutcome } from '../../engine/job.js';
import type { Item } from '../../items/item.js';
import type { Destination } from '../destinations/destinations.js';
import type { Tracker } from '../incremental/updates.js';
import type { Content } from '../produce/place-content.js';
import type { Replacement } from '../produce/replace-input.js';
import type { Result } from '../report.js';
import { about, upToDateResult } from '../results.js';
import type { Work } from './work.js';

/** The size of an output that is no picture. */
export const NO_SIZE = { width: 0, height: 0 };

/** Something that is computed beside an item's outputs, so that it shares their decode. */
export interface Question {
  readonly request: OutputRequest;
  readonly answer: (outcome: OutputOutcome) => void;
}

/** One of the items of a file that is made of several. */
export interface Member {
  readonly item: Item;
  readonly pictures: readonly Pixels[];
}

export interface PendingOutput {
  readonly item: Item;
  readonly output: string;
  readonly request: OutputRequest;
  readonly warnings: string[];
  readonly tracker?: Tracker | undefined;
  readonly replacement?: Replacement | undefined;
  /** Where the engine need not make it. `request` then only stands for it, and says where it goes. */
  readonly content?: Content;
  /** What is written only once this has been, such as its sidecars. */
  readonly companions?: readonly Planned[];
  /** For a file made of several items: those, and how to make it of fewer when some turn out to be broken. */
  readonly combined?: {
    readonly members: readonly Member[];
    of(members: readonly Member[]): Planned[];
  };
}

/** An output that the engine has yet to make, or one that is settled already. */
export type Planned = PendingOutput | Result;

export const isPending = (planned: Planned): planned is PendingOutput => 'request' in planned;

export const withContent = (planned: Planned, content: Content | undefined): Planned =>
  content && isPending(planned) ? { ...planned, content } : planned;

export const withCompanions = (planned: Planned, companions: readonly Planned[]): Planned[] =>
  companions.length > 0 && isPending(planned) ? [{ ...planned, companions }] : [planned, ...companions];

/** What is to become of finished work at a destination. */
export function plannedAt(
  { output, placement, replacement, track }: Destination,
  request: OutputRequest,
  work: Work,
  keepDate: boolean,
): Planned {
  const { item, header, dryRun } = work.setting;
  const warnings = [...work.warnings];
  if (!placement) return { status: 'skipped', ...about(item), output, reason: 'it exists already', warnings };
  const date = keepDate && header.modifiedMs !== undefined && { modifiedMs: header.modifiedMs };
  const placed = { ...request, ...placement, ...date };
  const tracker = track?.(placed);
  if (tracker && 'bytes' in tracker) return upToDateResult(item, output, tracker, warnings);
  if (dryRun) {
    const { width, height } = request.pages[0] as Pixels;
    return { status: 'planned', ...about(item), output, ...(work.sizeIsKnown && { width, height }), warnings };
  }
  return { item, output, request: placed, warnings, tracker, replacement };
}
