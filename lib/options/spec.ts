import type { Color } from './color.js';
import type { Length } from './length.js';

/** The kinds of value that an option can take. */
export type ValueSpec =
  | { readonly type: 'boolean' | 'string' | 'length' | 'color' | 'file' | 'regex' | 'byte-size' | 'any' }
  /** With `isPath` it gives a file's path, and a relative one starts where those of files do. */
  | { readonly type: 'pattern'; readonly isPath?: boolean }
  | { readonly type: 'integer' | 'number'; readonly min?: number; readonly max?: number }
  | { readonly type: 'choice'; readonly values: readonly string[] }
  /** With `keepsOne`, a checked recipe has a single value as it was written, and not in a list. */
  | { readonly type: 'list'; readonly of: ValueSpec; readonly keepsOne?: boolean }
  | { readonly type: 'object'; readonly options: OptionSpecs };

/** One option, as plain data. Validation, types, help, the JSON Schema and forms all derive from it. */
export type OptionSpec = ValueSpec & {
  readonly summary: string;
  /** Written as a recipe would write it. */
  readonly default?: unknown;
  readonly required?: boolean;
};

export type OptionSpecs = { readonly [name: string]: OptionSpec };

interface WrittenTypes {
  boolean: boolean;
  integer: number;
  number: number;
  string: string;
  file: string;
  pattern: string;
  regex: string;
  length: number | string;
  color: string;
  'byte-size': number | string;
  any: unknown;
}

interface ParsedTypes extends Omit<WrittenTypes, 'length' | 'color' | 'byte-size'> {
  length: Length;
  color: Color;
  'byte-size': number;
}

type Written<Spec> = Spec extends { values: readonly (infer Choice)[] }
  ? Choice
  : Spec extends { of: infer Item }
    ? Written<Item> | readonly Written<Item>[]
    : Spec extends { options: infer Specs }
      ? WrittenOptions<Specs>
      : Spec extends { type: infer Type extends keyof WrittenTypes }
        ? WrittenTypes[Type]
        : never;

type Parsed<Spec> = Spec extends { values: readonly (infer Choice)[] }
  ? Choice
  : Spec extends { of: infer Item }
    ? readonly Parsed<Item>[]
    : Spec extends { options: infer Specs }
      ? ParsedOptions<Specs>
      : Spec extends { type: infer Type extends keyof ParsedTypes }
        ? ParsedTypes[Type]
        : never;

/** Options as a recipe writes them. */
export type WrittenOptions<Specs> = {
  [Name in keyof Specs as Specs[Name] extends { required: true } ? Name : never]: Written<Specs[Name]>;
} & {
  [Name in keyof Specs as Specs[Name] extends { required: true } ? never : Name]?: Written<Specs[Name]> | undefined;
};

/** Options as a declaration's behaviour receives them: checked, parsed, and with defaults filled in. */
export type ParsedOptions<Specs> = {
  readonly [Name in keyof Specs]:
    | Parsed<Specs[Name]>
    | (Specs[Name] extends { default: unknown } | { required: true } ? never : undefined);
};
