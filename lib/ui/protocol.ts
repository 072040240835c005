import type { OverwriteAction } from '../batch/destinations.js';
import type { Progress, Result, Summary } from '../batch/report.js';
import type { FieldDescription } from '../naming/describe.js';
import type { OptionSpecs } from '../options/spec.js';
import type { FormatDescription, StepDescription } from '../recipe/catalogue.js';

// What the page and its server say to each other. Both ship in one package, so this is no public API.

export interface Step {
  readonly type: string;
  readonly [option: string]: unknown;
}

export type StepKind = 'constraints' | 'procedures';

/** A recipe or one of its exports while it is being edited, when it may well be invalid. */
export interface Draft {
  readonly mode?: string;
  readonly inputs?: readonly string[];
  readonly constraints?: readonly Step[];
  readonly procedures?: readonly Step[];
  readonly exports?: readonly Draft[];
  readonly [option: string]: unknown;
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

export interface ItemId {
  readonly file: string;
  readonly layer?: string | undefined;
}

export interface ItemRow extends ItemId {
  /** From the output folder on. */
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
}

export interface PreviewRequest {
  readonly recipe: Draft;
  readonly item: ItemId;
  /** The export to show; without one, the item as it is. */
  readonly export?: number | undefined;
  /** The longer side that the item as it is may shrink to. */
  readonly fit?: number | undefined;
}

/** Comes with a preview, in the header `Pixmill-Facts`. */
export interface PreviewFacts {
  readonly width: number;
  readonly height: number;
  readonly bytes?: number;
  readonly warnings: readonly string[];
}

export type RunEvent =
  | { readonly progress: Progress }
  | { readonly question: string }
  | {
      readonly report: {
        readonly summary: Summary;
        readonly warnings: readonly string[];
        readonly notable: readonly Result[];
      };
    }
  | { readonly error: string };

/** The calls that take and give JSON. */
export interface Calls {
  start(request: object): { catalogue: Catalogue; recipe: Draft; folder: string };
  describe(request: { name: string }): { options: OptionSpecs };
  browse(request: { path: string }): Folder;
  check(request: { recipe: Draft }): { problems: Problem[] };
  items(request: { recipe: Draft }): { rows: ItemRow[]; warnings: string[] };
  regex(request: { source: string; sample: string; ignoreCase: boolean }): { groups?: [string, string][] };
  open(request: { file: string; mode?: string }): { recipe: Draft };
  save(request: { file: string; recipe: Draft; replace: boolean }): { isInTheWay: boolean };
  command(request: { recipe: Draft }): { command: string };
  answer(request: { action: OverwriteAction; all: boolean }): object;
  cancel(request: object): object;
}
