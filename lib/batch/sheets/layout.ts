import type { Layer } from '../../document/document.js';
import type { Size } from '../../engine/header.js';
import type { Density } from '../../engine/job.js';
import type { NameSubject } from '../../naming/subject.js';
import type { ParsedOptions } from '../../options/spec.js';
import type { SHEET_OPTIONS } from '../../recipe/options.js';
import type { Member } from '../plan/planned.js';
import type { Work } from '../plan/work.js';

export type SheetSettings = ParsedOptions<typeof SHEET_OPTIONS>;

export interface SheetMember extends Member {
  readonly work: Work;
}

/** One picture on a sheet. */
export interface Tile {
  readonly member: SheetMember;
  /** Top first. */
  readonly layers: readonly Layer[];
  /** Its name in the sheet's JSON, and what that says of it. */
  readonly frame?: readonly [name: string, facts: object];
}

export interface SheetPage extends Size {
  readonly tiles: readonly Tile[];
}

/** A way to put pictures on sheets. It keeps their graphs, never pixels. */
export interface SheetLayout {
  /** The colour that shows between the pictures. */
  readonly paper: 'background' | 'transparent';
  readonly density?: Density;
  /** Calls come in batch order. `name` is what the export's pattern calls the item. */
  add(work: Work, subject: NameSubject, name: string): Promise<void>;
  /** The pages of all that was added since the last call. */
  take(): SheetPage[];
}
