import type { Pixels } from '../document/graph.js';
import type { OutputRequest } from '../document/job-builder.js';
import type { Item } from '../items/item.js';
import type { Destination } from './destinations.js';
import type { Tracker } from './incremental/updates.js';
import type { Replacement } from './replace-input.js';
import type { Result } from './report.js';
import { about, upToDateResult } from './results.js';
import type { Work } from './work.js';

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
  /** For a file made of several items: those, and how to make it of fewer when some turn out to be broken. */
  readonly combined?: {
    readonly members: readonly Member[];
    of(members: readonly Member[]): Planned;
  };
}

/** An output that the engine has yet to make, or one that is settled already. */
export type Planned = PendingOutput | Result;

export const isPending = (planned: Planned): planned is PendingOutput => 'request' in planned;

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
