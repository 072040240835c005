import type { HeaderView, LayerView } from '../document/plugin-view.js';
import type { Row } from '../naming/subject.js';
import { checkDeclaredOptions } from '../options/declared.js';
import type { Mode } from '../options/mode.js';
import { Registry } from '../options/registry.js';
import type { OptionSpecs, ParsedOptions } from '../options/spec.js';

/** What a constraint judges: an item or, with `parents: true`, each folder or group around it too. */
export interface Candidate {
  readonly kind: 'file' | 'folder' | 'layer' | 'group';
  /** The original name, with its extension. */
  readonly name: string;
  /** The original names of the folders or groups around it, outermost first. */
  readonly parents: readonly {
    readonly name: string;
    readonly isInput?: boolean | undefined;
    readonly layer?: LayerView | undefined;
  }[];
  /** The absolute path of the file or document. */
  readonly file: string;
  /** The file's header, if the constraint declares `needsHeader` and the file has one. */
  readonly header?: HeaderView | undefined;
  readonly layer?: LayerView | undefined;
  /** Its row, if the recipe has a table. */
  readonly row?: Row | undefined;
}

export interface ConstraintSetup {
  readonly mode: Mode;
  /** The extension of the export's format, or of the first export's; empty when each input keeps its own. */
  readonly extension: string;
  /** Asks for a column of the recipe's table, which `row` then has. */
  useColumn(heading: string): void;
}

export interface ConstraintDeclaration<Specs extends OptionSpecs = OptionSpecs, Prepared = ParsedOptions<Specs>> {
  readonly name: string;
  readonly summary: string;
  readonly options?: Specs;
  /** All, if left out. */
  readonly modes?: readonly Mode[];
  /** Constraints that go by name alone run first, and spare the files that they exclude from being opened. */
  readonly needsHeader?: boolean;
  /** Fills in `header.metadata`, and so implies `needsHeader`. */
  readonly needsMetadata?: boolean;
  /** Runs once, before any file is touched. Without it, `test` gets the options themselves. */
  prepare?(options: ParsedOptions<Specs>, setup: ConstraintSetup): Prepared;
  test(candidate: Candidate, prepared: Prepared): boolean;
}

export type Constraint = ConstraintDeclaration<OptionSpecs, unknown>;

export const constraints = new Registry<Constraint>('constraint');

/** Adds a constraint to every recipe that is checked from now on. */
export function defineConstraint<
  const Name extends string,
  const Specs extends OptionSpecs = Record<never, never>,
  Prepared = ParsedOptions<Specs>,
>(declaration: ConstraintDeclaration<Specs, Prepared> & { readonly name: Name }): { name: Name; options?: Specs } {
  checkDeclaredOptions(declaration.name, declaration.options);
  constraints.add(declaration as Constraint, 'test');
  return declaration;
}
