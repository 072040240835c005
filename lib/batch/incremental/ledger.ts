import { randomBytes } from 'node:crypto';
import fs from 'node:fs/promises';
import path from 'node:path';
import { PixmillError } from '../../errors/pixmill-error.js';
import { statusOf } from '../../items/stamp.js';
import { type Fingerprint, FingerprintTable } from '../../naming/fingerprint-table.js';
import { isLaterVersion, readLines } from './lines.js';

const LEDGER_FILE = '.pixmill-ledger';
const FIRST_LINE = 'pixmill-ledger 1';
/** The SHA-256 of a file, then the ids of the recipes that it has been through, then the run that made it. */
const LINE = /^([\da-f]{64}) ([\da-f]{16}(?: [\da-f]{16})*)( @[\da-f]{12})?$/;

const fingerprintIn = (digest: string): Fingerprint => ({
  high: Number.parseInt(digest.slice(0, 8), 16) | 0,
  low: Number.parseInt(digest.slice(8, 16), 16) | 0,
});

/** One folder's file. Lines are added and never removed, so any number of runs can share it without a lock. */
class LedgerFile {
  readonly #file: string;
  #offset = 0;
  #queued = '';
  #nextWrite: Promise<void> | undefined;
  #lastWrite: Promise<unknown> = Promise.resolve();

  constructor(folder: string) {
    this.#file = path.join(folder, LEDGER_FILE);
  }

  /** Gives the lines that have come since the last call. */
  read(take: (line: string) => void): void {
    const size = statusOf(this.#file)?.size ?? 0;
    if (size < this.#offset) this.#offset = 0;
    if (size === this.#offset) return;
    try {
      this.#offset = readLines(this.#file, this.#offset, (line) => {
        if (isLaterVersion(line, FIRST_LINE)) throw this.#refusal('is from a later version; update pixmill');
        take(line);
      });
    } catch (error) {
      if (error instanceof PixmillError) throw error;
      throw this.#refusal(`cannot be read (${(error as NodeJS.ErrnoException).code}); check its owner and mode`);
    }
  }

  /** Resolves when the line is on the disk. Lines that come during one write share the next. */
  append(line: string): Promise<void> {
    this.#queued += `${line}\n`;
    this.#nextWrite ??= this.#lastWrite.then(() => this.#write());
    this.#lastWrite = this.#nextWrite.catch(() => {});
    return this.#nextWrite;
  }

  async #write(): Promise<void> {
    // The line break ends whatever a killed run left half written.
    const text = `${statusOf(this.#file)?.size ? '' : FIRST_LINE}\n${this.#queued}`;
    this.#queued = '';
    this.#nextWrite = undefined;
    let handle: fs.FileHandle | undefined;
    try {
      handle = await fs.open(this.#file, 'a');
      await handle.appendFile(text);
      await handle.sync();
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === 'ENOSPC') throw new PixmillError('disk-full', 'the disk is full; free some space');
      if (code !== 'EINVAL') throw this.#refusal(`cannot be written (${code}); check its owner and mode`);
    } finally {
      await handle?.close();
    }
  }

  #refusal(cause: string): PixmillError {
    return new PixmillError('input-protected', `it was left as it is, since ${this.#file} ${cause}`);
  }
}

/** Which recipes have changed which files in place. A file is known by its bytes, so its name and date do not matter. */
export class Ledger {
  readonly #files = new Map<string, LedgerFile>();
  /** From a digest to a place in `#histories`, which few distinct ones share. */
  readonly #known = new FingerprintTable();
  readonly #histories: (readonly string[])[] = [[]];
  readonly #historyPlaces = new Map<string, number>();
  /**
   * Marks this run's results. It meets no file twice, so an input that equals one does so by chance, unless another run
   * has announced the same bytes.
   */
  readonly #mark = ` @${randomBytes(6).toString('hex')}`;

  get isEmpty(): boolean {
    return this.#histories.length === 1;
  }

  /** Takes in what a folder's file has gained. */
  read(folder: string): void {
    this.#fileOf(folder).read((line) => {
      const [, digest, ids = '', mark] = LINE.exec(line) ?? [];
      if (digest === undefined || mark === this.#mark) return;
      const key = fingerprintIn(digest);
      const history = [...new Set([...this.recipesOf(digest), ...ids.split(' ')])];
      const text = history.join();
      if (!this.#historyPlaces.has(text)) this.#historyPlaces.set(text, this.#histories.push(history) - 1);
      this.#known.set(key, this.#historyPlaces.get(text) as number);
    });
  }

  recipesOf(digest: string): readonly string[] {
    return this.#histories[this.#known.get(fingerprintIn(digest))] ?? [];
  }

  add(folder: string, digest: string, recipes: readonly string[], mark = ''): Promise<void> {
    return this.#fileOf(folder).append(`${digest} ${[...new Set(recipes)].join(' ')}${mark}`);
  }

  /** `add`, for a file that is about to take an input's place. */
  announce(folder: string, digest: string, recipes: readonly string[]): Promise<void> {
    return this.add(folder, digest, recipes, this.#mark);
  }

  #fileOf(folder: string): LedgerFile {
    if (!this.#files.has(folder)) this.#files.set(folder, new LedgerFile(folder));
    return this.#files.get(folder) as LedgerFile;
  }
}
