import fs from 'node:fs';
import path from 'node:path';
import { addon } from '../../engine/addon.js';
import { type Fingerprint, FingerprintTable, fingerprintOf } from '../../naming/fingerprint-table.js';
import { isLaterVersion, readLines } from './lines.js';

const STATE_FILE = '.pixmill-state';
const FIRST_LINE = 'pixmill-state 1';
const WRITE_CHARACTERS = 1 << 20;
const FLUSH_MILLISECONDS = 50;
const FEWEST_LINES_TO_COMPACT = 1000;
const [SPACE, QUOTE, MINUS, ZERO] = [32, 34, 45, 48];

export type Values = readonly number[] | Int32Array;

/** A checksum of the rest, some 32-bit integers, and their name as JSON. */
function lineOf(quotedName: string, values: Values): string {
  const body = values.length > 0 ? `${values.join(' ')} ${quotedName}` : quotedName;
  return `${fingerprintOf(body).low} ${body}`;
}

/** Gives the quoted name, and fills `values`. It goes by hand, since an update may have little else to do. */
function parseLine(line: string, values: number[]): string | undefined {
  const bodyStart = line.indexOf(' ') + 1;
  if (bodyStart === 0 || fingerprintOf(line.slice(bodyStart)).low !== Number(line.slice(0, bodyStart))) return;
  let count = 0;
  for (let at = bodyStart, value = 0, sign = 1; at < line.length; at++) {
    const code = line.charCodeAt(at);
    if (code === QUOTE) {
      values.length = count;
      return line.slice(at);
    }
    if (code === MINUS) sign = -1;
    else if (code !== SPACE) value = value * 10 + code - ZERO;
    else {
      values[count++] = sign * value;
      value = 0;
      sign = 1;
    }
  }
  return undefined;
}

/**
 * What updates remember in one output folder: a few integers for each name. Lines are only ever added, and the last for
 * a name counts. Any line may be lost, even one that outdates another, so each must say what it holds for.
 */
export class StateFile {
  readonly #file: string;
  /** From a name to where its values start in `#cells`. Their number stands before them. */
  readonly #places = new FingerprintTable();
  #cells = new Int32Array(64);
  #used = 0;
  #count = 0;
  #lines = 0;
  #exists = false;
  /** A later pixmill wrote it, so it is neither read nor harmed. */
  #isForeign = false;
  #wasChanged = false;
  readonly #pending = new Map<string, Values>();
  #timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly folder: string,
    private readonly warn: (message: string) => void,
  ) {
    this.#file = path.join(folder, STATE_FILE);
    try {
      this.#read((quotedName, values) => {
        this.#remember(fingerprintOf(quotedName), values);
        this.#lines++;
      });
    } catch {
      // What is not known is made again.
    }
  }

  get(name: string): Int32Array | undefined {
    return this.#count === 0 ? undefined : this.#valuesOf(JSON.stringify(name));
  }

  /** Reaches the disk soon, or with the next `flush`. */
  set(name: string, values: Values): void {
    const quotedName = JSON.stringify(name);
    this.#remember(fingerprintOf(quotedName), values);
    this.#pending.set(quotedName, values);
    this.#timer ??= setTimeout(() => this.flush(), FLUSH_MILLISECONDS).unref();
  }

  flush(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    if (this.#pending.size === 0) return;
    // The line break ends whatever a killed run left half written.
    let text = this.#exists ? '\n' : `${FIRST_LINE}\n`;
    for (const [quotedName, values] of this.#pending) text += `${lineOf(quotedName, values)}\n`;
    this.#lines += this.#pending.size;
    this.#pending.clear();
    const cause = this.#isForeign ? 'is from a later version of pixmill' : this.#append(text);
    if (cause) this.warn(`${this.#file} ${cause}, so the next update will do this work again`);
  }

  /** The names on the disk. Only their fingerprints are held, so it reads the file again. */
  eachName(visit: (name: string) => void): void {
    if (this.#exists) this.#read((quotedName) => visit(JSON.parse(quotedName)));
  }

  close(): void {
    this.flush();
    if (this.#wasChanged && this.#lines > Math.max(FEWEST_LINES_TO_COMPACT, 2 * this.#count)) this.#compact();
  }

  /** Gives the cause of a failure. */
  #append(text: string): string | undefined {
    try {
      if (!this.#exists) fs.mkdirSync(this.folder, { recursive: true });
      fs.appendFileSync(this.#file, text);
      this.#exists = this.#wasChanged = true;
      return undefined;
    } catch (error) {
      return `cannot be written (${(error as NodeJS.ErrnoException).code})`;
    }
  }

  #read(take: (quotedName: string, values: readonly number[], line: string) => void): void {
    const values: number[] = [];
    readLines(this.#file, 0, (line) => {
      this.#isForeign ||= !this.#exists && isLaterVersion(line, FIRST_LINE);
      this.#exists = true;
      const quotedName = this.#isForeign ? undefined : parseLine(line, values);
      if (quotedName !== undefined) take(quotedName, values, line);
    });
  }

  #valuesOf(quotedName: string): Int32Array | undefined {
    const place = this.#places.get(fingerprintOf(quotedName));
    return place === 0 ? undefined : this.#cells.subarray(place, place + (this.#cells[place - 1] as number));
  }

  #remember(name: Fingerprint, values: Values): void {
    let place = this.#places.get(name);
    if (place === 0) this.#count++;
    if (place === 0 || this.#cells[place - 1] !== values.length) {
      place = this.#allocate(values.length);
      this.#places.set(name, place);
    }
    this.#cells.set(values, place);
  }

  #allocate(length: number): number {
    const place = this.#used + 1;
    this.#used = place + length;
    if (this.#used > this.#cells.length) {
      const larger = new Int32Array(this.#used * 2);
      larger.set(this.#cells);
      this.#cells = larger;
    }
    this.#cells[place - 1] = length;
    return place;
  }

  /** Drops the lines that later ones have outdated. */
  #compact(): void {
    const temporary = path.join(this.folder, `${addon().temporaryPrefix()}state.tmp`);
    try {
      fs.writeFileSync(temporary, `${FIRST_LINE}\n`);
      const written = new FingerprintTable();
      let kept = '';
      this.#read((quotedName, values, line) => {
        // A name that is unknown here was added by a run beside this one.
        const latest = this.#valuesOf(quotedName) ?? values;
        const name = fingerprintOf(quotedName);
        if (written.get(name) !== 0 || latest.length === 0 || latest.join() !== values.join()) return;
        written.set(name, 1);
        kept += `${line}\n`;
        if (kept.length < WRITE_CHARACTERS) return;
        fs.appendFileSync(temporary, kept);
        kept = '';
      });
      fs.appendFileSync(temporary, kept);
      fs.renameSync(temporary, this.#file);
    } catch {
      // The long file serves as well.
      fs.rmSync(temporary, { force: true });
    }
  }
}
