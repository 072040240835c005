import type fs from 'node:fs';
import path from 'node:path';
import { type Fingerprint, fingerprintOf, fingerprintOfNumbers } from '../../naming/fingerprint-table.js';
import { StateFile, type Values } from './state-file.js';

export const KIND = {
  apart: 0,
  /** A listing of the inputs would meet it, and must pass over it. */
  amongInputs: 1,
  /** Only from version 0.1: an input that was about to be replaced. Any stamp but this one means that it has been. */
  beingReplaced: 2,
  /** An input that the recipe of `key` has changed in place. It only saves looking into the ledger. */
  changedInPlace: 3,
  /** Like `amongInputs`, but no update wrote it, so only a run that names its outputs alike passes over it. */
  ofRerun: 4,
};

export const UNFINISHED = 0;
export const NO_KEY: Fingerprint = { high: 0, low: 0 };

/** Which input an output was made from. Either number is enough to know it again; 0 is unknown. */
export interface Owner {
  /** Stands for its path from the output folder, so it outlasts an edit. */
  readonly place: number;
  /** Stands for its name, size and date, so it outlasts a move. */
  readonly likeness: number;
}

/** What is known of one output. Version 0.1 wrote only `key`, `stamp` and `kind`; what is not known is 0. */
export interface Entry extends Owner {
  /** Stands for all that the output was made from. */
  readonly key: Fingerprint;
  /** Stands for the file that was written; `UNFINISHED` before that. */
  readonly stamp: number;
  readonly kind: number;
  readonly width: number;
  readonly height: number;
  /** Stands for the recipe and the input's stamp, where nothing else bears on the output. */
  readonly glance: Fingerprint;
  /** Stands for its bytes, if it lies among the inputs or is compared by them; and for how it was named. */
  readonly content: number;
  readonly naming: number;
}

/** Where an output's entry is kept. */
export interface Address {
  /** The folder that has the state. */
  readonly root: string;
  readonly file: string;
}

function entryFrom(values: Values): Entry {
  const at = (index: number): number => values[index] ?? 0;
  return {
    key: { high: at(0), low: at(1) },
    stamp: at(2),
    kind: at(3),
    width: at(4),
    height: at(5),
    place: at(6),
    likeness: at(7),
    glance: { high: at(8), low: at(9) },
    content: at(10),
    naming: at(11),
  };
}

export const BLANK = entryFrom([]);

function valuesOf({ key, stamp, kind, width, height, place, likeness, glance, content, naming }: Entry): number[] {
  const values = [key.high, key.low, stamp, kind, width, height, place, likeness, glance.high, glance.low];
  if (content !== 0 || naming !== 0) values.push(content, naming);
  return values;
}

function nameWithin({ root, file }: Address): string {
  const name = file.slice(root.length + (root.endsWith(path.sep) ? 0 : 1));
  return path.sep === '/' ? name : name.replaceAll(path.sep, '/');
}

export const areEqual = (a: Fingerprint, b: Fingerprint): boolean => a.high === b.high && a.low === b.low;

/** The `stamp` of an entry. It needs the change time where another file could have the same size and date. */
export function entryStampOf({ size, mtimeMs, ctimeMs }: fs.Stats, withChangeTime: boolean): number {
  return fingerprintOfNumbers([size, mtimeMs, withChangeTime ? ctimeMs : 0]).low | 1;
}

/** The same, as version 0.1 made it. */
export function firstStampOf({ size, mtimeMs, ctimeMs }: fs.Stats, withChangeTime: boolean): number {
  return fingerprintOf(`${size} ${mtimeMs} ${withChangeTime ? ctimeMs : ''}`).low | 1;
}

/** The state files that a run meets. In a dry run, nothing is written. */
export class States {
  readonly #files = new Map<string, StateFile>();

  constructor(
    private readonly dryRun: boolean,
    private readonly warn: (message: string) => void,
  ) {}

  entryAt(address: Address): Entry | undefined {
    const values = this.#fileOf(address.root).get(nameWithin(address));
    return values?.length ? entryFrom(values) : undefined;
  }

  record(address: Address, entry: Entry): void {
    if (!this.dryRun) this.#fileOf(address.root).set(nameWithin(address), valuesOf(entry));
  }

  forget(address: Address): void {
    this.#fileOf(address.root).set(nameWithin(address), []);
  }

  /** Shows each file that the state in `root` has named, perhaps more than once. */
  eachFile(root: string, visit: (file: string) => void): void {
    this.#fileOf(root).eachName((name) => name.startsWith('/') || visit(path.join(root, name)));
  }

  /** A note is anything else that is worth keeping. No output's name starts with a slash, as its name does. */
  noteAt(root: string, { high, low }: Fingerprint): Int32Array | undefined {
    return this.#fileOf(root).get(`/${high}/${low}`);
  }

  note(root: string, { high, low }: Fingerprint, values: Values): void {
    if (!this.dryRun) this.#fileOf(root).set(`/${high}/${low}`, values);
  }

  flush(root: string): void {
    this.#fileOf(root).flush();
  }

  close(): void {
    for (const file of this.#files.values()) file.close();
  }

  #fileOf(root: string): StateFile {
    let file = this.#files.get(root);
    if (!file) {
      file = new StateFile(root, this.warn);
      this.#files.set(root, file);
    }
    return file;
  }
}
