import type { Loss } from '../engine/loss.js';
import type { ErrorCode } from '../errors/pixmill-error.js';

interface About {
  input: string;
  /** For a layer: its path in the document, such as `Group/Child`. */
  layer?: string;
  /** The number of its row in the recipe's table. */
  row?: number;
}

export interface WrittenResult extends About {
  status: 'written';
  output: string;
  width: number;
  height: number;
  bytes: number;
  /** The quality that `maxSize` chose, where it had to lower it. */
  quality?: number;
  warnings: string[];
  /** What the input holds and the output does not, as codes. `warnings` has the same in words. */
  losses?: Loss[];
  /** For a file made of several items: how many. `input` is then the first. */
  items?: number;
  /** What made it, in order. These three are for people to read: the names may change. */
  stages?: string[];
  /** `libvips` if that did any of the stages, or else a name such as `jpeg-to-webp`. */
  pipeline: string;
  whyNotTuned?: string;
}

export interface PlannedResult extends About {
  status: 'planned';
  output: string;
  /** Absent when a procedure would have to see the pixels to tell. */
  width?: number;
  height?: number;
  /** For a file made of several items: how many. `input` is then the first. */
  items?: number;
  warnings: string[];
}

export interface SkippedResult extends About {
  status: 'skipped';
  output: string;
  reason: string;
  /** These three are there for an output that an update found up to date. */
  width?: number;
  height?: number;
  bytes?: number;
  warnings: string[];
}

export interface FailedResult extends About {
  status: 'failed';
  /** Absent when the item failed before it had one. */
  output?: string;
  error: { code: ErrorCode; message: string };
}

/** What became of one output. */
export type Result = WrittenResult | PlannedResult | SkippedResult | FailedResult;

/** An item that no export takes. */
export interface Exclusion extends About {
  /** The type of the first constraint that it fails, or `table` for an item without a row. */
  constraint: string;
}

export interface Summary {
  written: number;
  skipped: number;
  failed: number;
  /** Only in a dry run. */
  planned?: number;
  /** Items that constraints left out, not counting the unrecognized. */
  excluded: number;
  /** Stray files that are no pictures. */
  unrecognized: number;
  /** Only with `prune`: the outputs of earlier runs that were removed, or in a dry run would be. */
  pruned?: number;
  seconds: number;
}

/** What a slow procedure, such as a plug-in's, says of one item. */
export interface StepProgress {
  input: string;
  /** From 0 to 1. */
  fraction: number;
  message?: string;
}

export interface Progress extends Summary {
  /** Only when this call comes from within a procedure. */
  step?: StepProgress;
  /** Items that are finished with: input files, or in export-layers their layers. */
  done: number;
  /** Items in all; absent while files are being counted, and rising as documents are opened. */
  total?: number;
}

export interface Report {
  /** In batch order, whichever job finished first. */
  results: Result[];
  /** What concerns the recipe rather than one item, such as a field that stayed as typed. */
  warnings: string[];
  summary: Summary;
}
