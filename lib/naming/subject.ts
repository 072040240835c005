import type { HeaderView } from '../document/plugin-view.js';
import type { Rect, Size } from '../engine/header.js';
import type { ColorTag } from '../engine/layer.js';

export interface Name {
  /** With its extension, if it has one. */
  readonly full: string;
  readonly stem: string;
}

/** A folder or a group layer. Number fields keep one counter per object, whatever its name. */
export interface NamedFolder {
  readonly name: string;
  /** The document that a layer is in. A layer's path starts after it. */
  readonly isDocument?: boolean | undefined;
}

/** An item's row in the recipe's table. */
export interface Row {
  /** As a spreadsheet numbers it; none for an item that no row names, all of whose cells are empty. */
  readonly number: number | undefined;
  /** Only a column that was asked for with `useColumn` has its text. */
  cell(heading: string): string;
}

/** A cell as part of a name, which has one line. */
export const cellInName = (text: string): string => text.replaceAll(/ *[\t\n\v\f\r\u2028\u2029]\s*/g, ' ');

/** What a pattern can see of the item that it names. */
export interface NameSubject {
  /** The current name, so an earlier rename shows. */
  readonly name: Name;
  readonly originalName: Name;
  /** Outermost first. In convert they start at the input folder. */
  readonly parents: readonly NamedFolder[];
  /** The absolute path of the file or document; empty for bytes and streams. */
  readonly file: string;
  /** The file's or the document's own name. */
  readonly fileName: Name;
  readonly tag?: ColorTag | undefined;
  readonly canvas?: Size | undefined;
  readonly layer?: Rect | undefined;
  /** The size that is written; known only to an export's name. */
  readonly outputSize?: Size | undefined;
  /** The SHA-256 of the bytes that are written, in hexadecimal; known only to an export's name. */
  readonly outputHash?: string | undefined;
  /** Which of an export's `scales` this is. */
  readonly scale?: number | undefined;
  readonly row?: Row | undefined;
  /** When an export splits pages or frames: which one this is, from 1. */
  readonly page?: number | undefined;
  readonly header?: HeaderView | undefined;
  /** The SHA-256 of the input file, in hexadecimal. */
  readonly contentHash?: string | undefined;
}

/** For a layer, its groups; for a file, all its folders. */
export function withinDocument<Parent extends NamedFolder>(parents: readonly Parent[]): readonly Parent[] {
  return parents.slice(parents.findIndex((parent) => parent.isDocument) + 1);
}
