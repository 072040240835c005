import type { OutputRequest } from '../document/job-builder.js';
import type { Header } from '../engine/header.js';
import type { Failure, SourceSpec } from '../engine/job.js';
import type { Session } from '../engine/session.js';
import type { Item } from '../items/item.js';
import type { Destination } from './destinations/destinations.js';
import type { Planned } from './plan/planned.js';
import type { Work } from './plan/work.js';
import type { PreparedExport } from './prepare/prepare.js';
import type { Result } from './report.js';
import type { Selection } from './select/select.js';

/** One output, as it leaves planning. */
export interface PlannedFile {
  /** What it is made of: one item, or several in their order. */
  readonly works: readonly Work[];
  readonly target: PreparedExport;
  readonly destination: Destination;
  /** What the engine is asked for, less the place. It is there even if the output is skipped. */
  readonly request: OutputRequest;
  readonly planned: Planned;
}

/** Sees a batch from the inside, so that what the web page shows is the batch's own plan and no imitation of it. */
export interface Witness {
  /** Every item, left out or not, in batch order. */
  onSelected?(selection: Selection): void;
  /** Every output, in batch order. One of several items comes after the last of them. */
  onPlanned?(file: PlannedFile): void;
  /** Without a selection, the results are files that the end of the batch completes. Some may be `cancelled`. */
  onFinished?(selection: Selection | undefined, results: readonly Result[]): void;
  /** In a dry run: the items for which even procedures that read pixels run. */
  readsPixelsOf?(item: Item): boolean;
  /** Stands in for reading headers, which a plan that is made again and again may remember. */
  probe?(session: Session, sources: readonly SourceSpec[], withExif: boolean): Promise<(Header | Failure)[]>;
}
