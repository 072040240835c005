import type * as builtinConstraints from '../constraints/builtin.js';
import type { SAVE_OPTIONS } from '../formats/builtin-options.js';
import type { WrittenOptions } from '../options/spec.js';
import type * as builtinProcedures from '../procedures/builtin.js';
import type { BATCH_OPTIONS, CONSTRAINT_OPTIONS, EXPORT_OPTIONS, PROCEDURE_OPTIONS } from './options.js';

type StepOf<Declared, Common> = Declared extends { name: infer Name; options?: infer Specs }
  ? { type: Name } & WrittenOptions<Specs & Common>
  : never;

/** A step that a plug-in or libvips provides. Its options are checked when the recipe runs. */
export interface OtherStep {
  type: string & {};
  [option: string]: unknown;
}

export type ProcedureStep =
  | (StepOf<(typeof builtinProcedures)[keyof typeof builtinProcedures], typeof PROCEDURE_OPTIONS> & {
      /** The step applies only to the items that pass these. */
      constraints?: readonly ConstraintStep[] | undefined;
    })
  | OtherStep;

export type ConstraintStep =
  StepOf<(typeof builtinConstraints)[keyof typeof builtinConstraints], typeof CONSTRAINT_OPTIONS> | OtherStep;

/** The options of any one built-in format. */
export type SaveOptions = {
  [Name in keyof typeof SAVE_OPTIONS]: WrittenOptions<(typeof SAVE_OPTIONS)[Name]>;
}[keyof typeof SAVE_OPTIONS];

interface Steps {
  constraints?: readonly ConstraintStep[] | undefined;
  /** Run in the order written. */
  procedures?: readonly ProcedureStep[] | undefined;
}

export type Export = WrittenOptions<typeof EXPORT_OPTIONS> & SaveOptions & Steps;

export type Recipe = WrittenOptions<typeof BATCH_OPTIONS & typeof EXPORT_OPTIONS> &
  SaveOptions &
  Steps & {
    version?: 1 | undefined;
    /** Each may add its own constraints and procedures; an input is decoded once for all. */
    exports?: readonly Export[] | undefined;
  };

/** What `checkRecipe` gives: still plain data as the user wrote it, with every key known and every value valid. */
export interface CheckedStep {
  readonly type: string;
  readonly [option: string]: unknown;
}

export interface CheckedExport {
  readonly constraints?: readonly CheckedStep[];
  readonly procedures?: readonly CheckedStep[];
  readonly [option: string]: unknown;
}

export interface CheckedRecipe extends CheckedExport {
  readonly exports?: readonly CheckedExport[];
}
