import type { Stats } from 'node:fs';
import type { Header } from '../engine/header.js';
import type { Failure, SourceSpec } from '../engine/job.js';
import type { StoredLayer } from '../engine/layer.js';
import type { NamedFolder, Row } from '../naming/subject.js';
import type { Asset } from './asset-names.js';

/** A folder, or a group layer: what items are inside. Equal names do not make two of them the same. */
export interface Folder extends NamedFolder {
  /** An input folder itself, whose name is no part of output paths unless `keepInputFolder` is set. */
  readonly isInput?: boolean | undefined;
  readonly layer?: StoredLayer | undefined;
  /** The folder that this is a renamed form of. */
  readonly original?: Folder | undefined;
}

/** One thing that a recipe runs on: a file, or a layer of one. */
export interface Item {
  /** The file's path as the user gave it, for messages and results. */
  readonly input: string;
  readonly source: SourceSpec;
  readonly name: string;
  /** Outermost first. */
  readonly parents: readonly Folder[];
  readonly layer?: StoredLayer | undefined;
  /** Set if the recipe has a table. */
  readonly row?: Row | undefined;
  /** The list that holds `layer`. */
  readonly siblings?: readonly StoredLayer[] | undefined;
  /** The file that the layer's name asks for, of which `name` is the name. */
  readonly asset?: Asset | undefined;
  /** Found in a folder as a symbolic link. */
  readonly isLink?: boolean | undefined;
  /** Taken before anything is read from the file, where a run must notice that it changes. */
  status?: Stats | undefined;
  /** Set once the file has been looked into, or by the listing when it could not even be listed. */
  header?: Header | Failure | undefined;
}
