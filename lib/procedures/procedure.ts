import type { Document } from '../document/document.js';
import type { Pixels, RawPixels } from '../document/graph.js';
import type { Asset } from '../items/asset-names.js';
import type { Folder } from '../items/item.js';
import type { Pattern } from '../naming/pattern.js';
import type { Name, NameSubject, Row } from '../naming/subject.js';
import type { Mode } from '../options/mode.js';
import { Registry } from '../options/registry.js';
import type { OptionSpecs, ParsedOptions } from '../options/spec.js';

/** Where an item's outputs will be named from. */
export interface Naming {
  name: Name;
  /** Outermost first. */
  parents: readonly Folder[];
  /** Whether the parents become subfolders of the output folder. Patterns see them either way. */
  keepsFolders: boolean;
  /** Other names that the item is written under too. It is encoded once. */
  duplicates: readonly Name[];
  /** The file that a layer's name asks for. */
  readonly asset?: Asset | undefined;
}

export interface PatternUse {
  /** It gives a name, and no free text. */
  readonly isName?: boolean;
  /** Adds the fields that choose an overlay. */
  readonly overlay?: boolean;
  /** What a number field that counts down from the total counts; items unless it says otherwise. */
  readonly counts?: 'items' | 'folders' | 'both';
}

/** What `prepare` can use. */
export interface ProcedureSetup {
  readonly mode: Mode;
  /** Reads the header of a file that the procedure needs, such as an overlay. No output will replace that file. */
  open(file: string): Promise<Document>;
  /** Reads any other file that the procedure needs, such as a table or a preset. No output will replace it either. */
  readFile(file: string): Promise<Uint8Array>;
  /** Reports something about the recipe. */
  warn(message: string): void;
  /** Asks for a column of the recipe's table, which `ProcedureContext.row` then has. */
  useColumn(heading: string): void;
  /** Computes pixels that depend on no item, such as a trial. */
  readonly read: ProcedureContext['read'];
  /** Compiles a name pattern, to give to `ProcedureContext.render`. */
  pattern(text: string, use?: PatternUse): Pattern;
}

/** What `apply` can use. It changes `document` and `naming` in place. */
export interface ProcedureContext {
  readonly mode: Mode;
  readonly document: Document;
  /** Which page of the item `document` is, from 0. */
  readonly page: number;
  readonly naming: Naming;
  /** The item's row, if the recipe has a table. */
  readonly row?: Row | undefined;
  /** Adds a warning to this item's results. */
  warn(message: string): void;
  /** Reports how far a slow step is with this item, from 0 to 1. */
  progress(fraction: number, message?: string): void;
  /** Items are planned side by side. This waits until all earlier ones are done, for state that depends on order. */
  turn(): Promise<void>;
  /** Waits for the item's turn, then renders a pattern for it, or for it with `changes`. */
  render(pattern: Pattern, changes?: Partial<NameSubject>): Promise<string>;
  /** Computes pixels now, as RGBA. For the item's own pixels, the procedure must declare `readsPixels`. */
  read(pixels: Pixels, options?: { readonly depth?: 8 | 16 }): Promise<RawPixels>;
}

/** A test of options, declared as a method is, so that any declaration can stand for a `Procedure`. */
type Bivariant<Options> = { test(options: Options): boolean }['test'];

export interface ProcedureDeclaration<Specs extends OptionSpecs = OptionSpecs, Prepared = ParsedOptions<Specs>> {
  readonly name: string;
  readonly summary: string;
  readonly options?: Specs;
  /** All, if left out. */
  readonly modes?: readonly Mode[];
  /** A plan decodes nothing, so it leaves this procedure out and states no size. */
  readonly readsPixels?: boolean | Bivariant<ParsedOptions<Specs>>;
  /** A layered document's stored flat picture will not do for it. A `target` other than the image says the same. */
  readonly needsLayers?: boolean;
  /** It changes what is inside an exported group, or beneath a layer's effects, so these are merged only after it. */
  readonly reachesInside?: boolean;
  /** In edit-layers it runs once, not once for each chosen layer. A `target` of `image` or `all` says the same. */
  readonly wholeImage?: boolean | Bivariant<ParsedOptions<Specs>>;
  /** Runs once, before any file is written; what it throws stops the batch. Without it, `apply` gets the options. */
  prepare?(options: ParsedOptions<Specs>, setup: ProcedureSetup): Prepared | Promise<Prepared>;
  /** Runs for each item, and for each of its pages; what it throws fails that item. */
  apply(context: ProcedureContext, prepared: Prepared): void | Promise<void>;
  /** Runs once, after the last item. What it gives is a warning about the recipe. */
  finish?(prepared: Prepared): string | undefined;
}

export type Procedure = ProcedureDeclaration<OptionSpecs, unknown>;

export function readsPixelsWith(
  { readsPixels }: Pick<Procedure, 'readsPixels'>,
  options: ParsedOptions<OptionSpecs>,
): boolean {
  return typeof readsPixels === 'function' ? readsPixels(options) : readsPixels === true;
}

export function isOfWholeImage(
  { wholeImage }: Pick<Procedure, 'wholeImage'>,
  options: ParsedOptions<OptionSpecs>,
): boolean {
  return typeof wholeImage === 'function' ? wholeImage(options) : wholeImage === true;
}

export const procedures = new Registry<Procedure>('procedure');

/** Adds a procedure to every recipe that is checked from now on. */
export function defineProcedure<
  const Name extends string,
  const Specs extends OptionSpecs = Record<never, never>,
  Prepared = ParsedOptions<Specs>,
>(declaration: ProcedureDeclaration<Specs, Prepared> & { readonly name: Name }): { name: Name; options?: Specs } {
  procedures.add(declaration as Procedure, 'apply');
  return declaration;
}
