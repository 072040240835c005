import type { OverwriteAction } from '../batch/destinations/destinations.js';
import type { Progress, Result, Summary } from '../batch/report.js';
import type { FieldDescription } from '../naming/describe.js';
import type { OptionSpecs } from '../options/spec.js';
import type { FormatDescription, StepDescription } from '../recipe/catalogue.js';

// What the page and its server say to each other. A route that has been released only gains fields.

export interface Step {
  readonly type: string;
  readonly [option: string]: unknown;
}

export type StepKind = 'constraints' | 'procedures';

/**
 * A recipe or one of its exports while it is being edited, when it may well be invalid. A relative path in it starts
 * where the server was started.
 */
export interface Draft {
  readonly mode?: string;
  readonly inputs?: readonly string[];
  readonly constraints?: readonly Step[];
  readonly procedures?: readonly Step[];
  readonly exports?: readonly Draft[];
  readonly [option: string]: unknown;
}

/** A draft, and the file that Save writes it to. */
export interface Opened {
  readonly recipe: Draft;
  readonly file?: string | undefined;
}

/** Where something is in a draft, such as `['exports', 0, 'procedures', 2]`. */
export type Path = readonly (string | number)[];

export interface Problem {
  /** Of the option, or else of the step or export. */
  readonly path: Path;
  readonly message: string;
}

export interface Catalogue {
  readonly procedures: readonly StepDescription[];
  /** Those of libvips and GEGL, whose options are asked for when one is used. */
  readonly operations: readonly Pick<StepDescription, 'name' | 'summary'>[];
  readonly constraints: readonly StepDescription[];
  readonly fields: readonly FieldDescription[];
  readonly formats: readonly FormatDescription[];
  readonly exportOptions: OptionSpecs;
  readonly batchOptions: OptionSpecs;
}

/** A file, or a layer of one, as a recipe names it. */
export interface ItemId {
  readonly file: string;
  readonly layer?: string | undefined;
  readonly nth?: number | undefined;
}

/** How an output stands to what is there already. */
export type Clash = 'conflict' | 'renamed' | 'exists' | 'skipped' | 'replaces' | 'moves' | 'in place';

export interface Output {
  /** From the folder that holds all the output folders on. */
  readonly name: string;
  readonly clash?: Clash;
  /** The name holds something that only the pixels can tell: a hash, or the size after a trim. */
  readonly isProvisional?: true;
}

/** One line of the list. What is inside a line follows it, with a greater depth. */
export interface Line extends ItemId {
  readonly kind: 'folder' | 'file' | 'document' | 'group' | 'layer' | 'comp';
  readonly depth: number;
  name: string;
  /** Changes when the file does. */
  readonly stamp?: number | undefined;
  readonly tag?: string | undefined;
  /** Itself, or by a group around it. */
  readonly hidden?: 'itself' | 'by-group' | undefined;
  /** The constraints judge it; otherwise it only holds what they do. */
  isItem?: true;
  excludedBy?: string | undefined;
  failure?: { readonly code: string; readonly message: string };
  outputs?: Output[];
  /** What is written beside those and is no picture, such as a sidecar. */
  companions?: Output[];
  /** In edit-layers: what each export calls the layer, where that is not its name. */
  newNames?: string[];
}

export interface Plan {
  readonly lines: readonly Line[];
  readonly warnings: readonly string[];
  /** How many items a run goes through. In edit-layers they are documents. */
  readonly taken: number;
  readonly files: number;
  /** How many outputs of earlier runs it removes. */
  readonly pruned: number;
  /** How many of the files take the place of their inputs, and the first few of those. */
  readonly inPlace: { readonly count: number; readonly files: readonly string[] };
}

/** The items of a plan, without the tree. */
export interface ItemRow extends ItemId {
  outputs?: string[];
  excludedBy?: string;
  failure?: string;
  mark?: 'conflict' | 'exists';
  tag?: string;
  hidden?: true;
}

export interface Folder {
  readonly path: string;
  readonly parent: string;
  readonly entries: readonly { readonly name: string; readonly path: string; readonly isFolder: boolean }[];
  /** What was asked for. `path` is the nearest folder to it that exists. */
  readonly wanted: { readonly path: string; readonly kind: 'folder' | 'file' | 'missing' };
}

export interface PreviewRequest {
  readonly recipe: Draft;
  readonly item: ItemId;
  /** Which of the item's outputs to show, in the order of its line. Without it or `export`, the item as it is. */
  readonly output?: number | undefined;
  /** Shows the item's first output of this export. */
  readonly export?: number | undefined;
  /** One picture of the output, even of an animation: as it goes into the encoder, or as it comes out of the file. */
  readonly still?: 'unencoded' | 'encoded' | undefined;
  /** The longer side that the item as it is may shrink to. */
  readonly fit?: number | undefined;
}

/** Comes with a preview, in the header `Pixmill-Facts`. */
export interface PreviewFacts {
  readonly width: number;
  readonly height: number;
  readonly bytes?: number;
  readonly quality?: number;
  /** Of a file that has several: the one that is shown, from 1, and how many there are. */
  readonly page?: readonly [number, number];
  readonly warnings: readonly string[];
}

export interface Note {
  readonly kind: 'error' | 'renamed' | 'warning';
  readonly text: string;
}

/** How far a run has got. Items that are left out count nowhere. */
export interface Story {
  /** Items that are finished with. */
  readonly done: number;
  readonly total?: number | undefined;
  readonly written: number;
  readonly skipped: number;
  readonly failed: number;
  readonly bytes: number;
  readonly seconds: number;
  /** Where the written files are. */
  readonly folders: readonly string[];
  readonly end?: {
    readonly cause: 'done' | 'cancelled' | 'page-closed' | 'failure' | 'error';
    readonly notes: readonly Note[];
    /** Those that there was no room for. */
    readonly moreNotes: number;
  };
}

export type RunEvent = { readonly story: Story } & (
  | { readonly progress: Progress }
  | { readonly question: string }
  | {
      readonly report: {
        readonly summary: Summary;
        readonly warnings: readonly string[];
        readonly notable: readonly Result[];
      };
    }
  | { readonly error: string }
);

/** Where paths start. */
export interface Places {
  readonly folder: string;
  readonly home: string;
}

/** The calls that take and give JSON. */
export interface Calls {
  /** `unseen` is the end of a run whose page was closed. */
  start(request: object): Opened & Places & { catalogue: Catalogue; unseen?: Story | undefined };
  describe(request: { name: string }): { options: OptionSpecs };
  browse(request: { path: string }): Folder;
  makeFolder(request: { within: string; name: string }): { path: string };
  check(request: Opened): { problems: Problem[] };
  plan(request: { recipe: Draft }): Plan;
  items(request: { recipe: Draft }): { rows: ItemRow[]; warnings: readonly string[] };
  regex(request: { source: string; sample: string; ignoreCase: boolean }): { groups?: [string, string][] };
  open(request: { file: string; mode?: string }): Opened;
  /** `from` is the file that the recipe was opened from, whose comments and layout it keeps. */
  save(request: { file: string; recipe: Draft; replace: boolean; from?: string | undefined }): { isInTheWay: boolean };
  command(request: { recipe: Draft }): { command: string };
  /** With `question`, it is no answer to any other. */
  answer(request: { action: OverwriteAction; all: boolean; question?: string }): object;
  cancel(request: object): object;
}
