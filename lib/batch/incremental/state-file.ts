import fs from 'node:fs';
import path from 'node:path';
import { addon } from '../../engine/addon.js';
import { FingerprintTable, fingerprintOf } from '../../naming/fingerprint-table.js';

const STATE_FILE = '.pixmill-state';
const FIRST_LINE = 'pixmill-state 1';
/** A checksum of the rest, some 32-bit integers, and their name as JSON. */
const LINE = /^(-?\d+) (([-\d ]+) (".*"))$/s;
const READ_BYTES = 1 << 20;
const FLUSH_MILLISECONDS = 50;
const FEWEST_LINES_TO_COMPACT = 1000;

function* linesOf(file: string): Generator<string> {
  const descriptor = fs.openSync(file, 'r');
  try {
    const buffer = Buffer.allocUnsafe(READ_BYTES);
    const decoder = new TextDecoder();
    let rest = '';
    for (let size = fs.readSync(descriptor, buffer); size > 0; size = fs.readSync(descriptor, buffer)) {
      const lines = (rest + decoder.decode(buffer.subarray(0, size), { stream: true })).split('\n');
      rest = (lines.pop() as string).slice(-READ_BYTES);
      yield* lines;
    }
  } finally {
    fs.closeSync(descriptor);
  }
}

function lineOf(quotedName: string, values: readonly number[] | Int32Array): string {
  const body = `${values.join(' ')} ${quotedName}`;
  return `${fingerprintOf(body).low} ${body}`;
}

function parseLine(line: string): [quotedName: string, values: number[]] | undefined {
  const [, checksum, body = '', values = '', quotedName] = LINE.exec(line) ?? [];
  if (quotedName === undefined || fingerprintOf(body).low !== Number(checksum)) return undefined;
  return [quotedName, values.split(' ').map(Number)];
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
  /** False when the file is missing, or is of another version. */
  #canAppend = false;
  #wasChanged = false;
  #pending = '';
  #timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly folder: string,
    private readonly warn: (message: string) => void,
  ) {
    this.#file = path.join(folder, STATE_FILE);
    try {
      this.#read();
    } catch {
      // What is not known is made again.
    }
  }

  get(name: string): Int32Array | undefined {
    return this.#valuesOf(JSON.stringify(name));
  }

  /** Reaches the disk soon, or with the next `flush`. */
  set(name: string, values: readonly number[]): void {
    const quotedName = JSON.stringify(name);
    this.#remember(quotedName, values);
    this.#wasChanged = true;
    this.#pending += `${lineOf(quotedName, values)}\n`;
    this.#timer ??= setTimeout(() => this.flush(), FLUSH_MILLISECONDS).unref();
  }

  flush(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    if (this.#pending === '') return;
    try {
      if (!this.#canAppend) fs.mkdirSync(this.folder, { recursive: true });
      if (!this.#canAppend) fs.writeFileSync(this.#file, `${FIRST_LINE}\n`);
      this.#canAppend = true;
      // The line break ends whatever a killed run left half written.
      fs.appendFileSync(this.#file, `\n${this.#pending}`);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      this.warn(`${this.#file} cannot be written (${code}), so the next update will do this work again`);
    }
    this.#pending = '';
  }

  close(): void {
    this.flush();
    if (this.#wasChanged && this.#lines > Math.max(FEWEST_LINES_TO_COMPACT, 2 * this.#count)) this.#compact();
  }

  #read(): void {
    for (const line of linesOf(this.#file)) {
      if (!this.#canAppend && line !== FIRST_LINE) return;
      this.#canAppend = true;
      const parsed = parseLine(line);
      if (parsed) this.#remember(...parsed);
    }
  }

  #valuesOf(quotedName: string): Int32Array | undefined {
    const place = this.#places.get(fingerprintOf(quotedName));
    return place === 0 ? undefined : this.#cells.subarray(place, place + (this.#cells[place - 1] as number));
  }

  #remember(quotedName: string, values: readonly number[]): void {
    const name = fingerprintOf(quotedName);
    let place = this.#places.get(name);
    if (place === 0) this.#count++;
    if (this.#cells[place - 1] !== values.length) {
      place = this.#allocate(values.length);
      this.#places.set(name, place);
    }
    this.#cells.set(values, place);
    this.#lines++;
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
      let kept = '';
      for (const line of linesOf(this.#file)) {
        const [quotedName] = parseLine(line) ?? [];
        if (quotedName === undefined) continue;
        // A name that is unknown here was added by a run beside this one.
        const latest = this.#valuesOf(quotedName);
        if (!latest || lineOf(quotedName, latest) === line) kept += `${line}\n`;
        if (kept.length < READ_BYTES) continue;
        fs.appendFileSync(temporary, kept);
        kept = '';
      }
      fs.appendFileSync(temporary, kept);
      fs.renameSync(temporary, this.#file);
    } catch {
      // The long file serves as well.
      fs.rmSync(temporary, { force: true });
    }
  }
}
