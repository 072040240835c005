import { PixmillError } from '../errors/pixmill-error.js';
import type { Mode } from '../options/mode.js';
import { Registry } from '../options/registry.js';
import type { NamedFolder, NameSubject } from './subject.js';

/** What costs extra to find out, and so is in the subject only if a field asks: `contentHash`, `outputSize`, and for `exif` both `header.exif` and `header.metadata`. */
export type FieldNeed = 'exif' | 'content-hash' | 'output-size' | 'output-hash' | 'page' | 'scale';

export interface FieldArgument {
  readonly name: string;
  readonly summary: string;
  readonly default?: string;
  readonly required?: boolean;
  /** Only for the last argument: it may be given any number of times. */
  readonly repeats?: boolean;
}

/** What `render` is told besides the item. */
export interface RenderContext {
  /** The output's extension, without a dot. */
  readonly extension: string;
  /** Reports something about this item. */
  warn(message: string): void;
}

/** What `prepare` is told about the pattern that holds the field. */
export interface FieldSetup {
  /** As typed, which for a number field is its digits. */
  readonly name: string;
  readonly mode: Mode;
  readonly outputFolder: string;
  /** The pattern gives a name, and no free text. */
  readonly isName: boolean;
  now(): Date;
  /** Asks for a column of the recipe's table, which `row` then has. */
  useColumn(heading: string): void;
  /** Reports something about the field as it was written. */
  warn(message: string): void;
  /** Asks for items to be counted. The result, to be called while rendering, gives the number directly in a folder. */
  itemCounter(): (folder: NamedFolder | undefined | 'all') => number;
  /** Another field, written without its outer brackets. */
  field(text: string): (subject: NameSubject, context: RenderContext) => string;
}

/** A field of name patterns. If `prepare` or `render` throws, the field stays as typed and the message is a warning. */
export interface FieldDeclaration<Prepared = readonly string[]> {
  readonly name: string;
  readonly summary: string;
  /** All, if left out. */
  readonly modes?: readonly Mode[];
  /** Known only in the patterns that choose an overlay. */
  readonly overlayOnly?: boolean;
  /** In the order in which they are written. */
  readonly arguments?: readonly FieldArgument[];
  /** Whole patterns. Listings show what each gives for a sample item. */
  readonly examples?: readonly string[];
  readonly needs?: readonly FieldNeed[];
  /** Runs once for each use in a pattern. Without it, `render` gets the arguments themselves, defaults filled in. */
  prepare?(args: readonly string[], setup: FieldSetup): Prepared;
  render(subject: NameSubject, prepared: Prepared, context: RenderContext): string | number;
}

/** What a field throws to fail the item, where any other error leaves the field as it was typed. */
export class ItemError extends PixmillError {}

export type Field = FieldDeclaration<unknown>;

export const fields = new Registry<Field>('field');

/** The field that any name made of digits stands for. */
export const NUMBER_FIELD = 'number';

export const isNumberName = (name: string): boolean => /^\d+$/.test(name);

/** Adds a field to every name pattern that is compiled from now on. */
export function defineField<Prepared = readonly string[]>(declaration: FieldDeclaration<Prepared>): void {
  if (typeof declaration?.render !== 'function') {
    throw new PixmillError('invalid-argument', 'a field needs a name, a summary and a render function');
  }
  const name = String(declaration.name);
  if (/[[\],]/.test(name) || name !== name.trim() || isNumberName(name)) {
    const rule = 'a name has no brackets, commas or outer spaces, and is not a number';
    throw new PixmillError('invalid-argument', `no pattern could use a field named "${name}"; ${rule}`);
  }
  fields.add(declaration);
}

/** How a field is written, such as `[image path, separator, wrapper, ending]`. */
export function fieldSyntax(field: Field): string {
  const args = (field.arguments ?? []).map(({ name, repeats }) => (repeats ? `${name}...` : name));
  return `[${[field.name === NUMBER_FIELD ? '001' : field.name, ...args].join(', ')}]`;
}
