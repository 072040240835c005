import fs from 'node:fs';
import path from 'node:path';
import { addon } from '../../engine/addon.js';
import { asPixmillError, PixmillError } from '../../errors/pixmill-error.js';
import { contentHashOf } from '../content-hash.js';

const HEAD_BYTES = 256;
const BUFFERED_CHARACTERS = 1 << 16;

let temporaries = 0;

function headOf(file: string): string | undefined {
  if (!fs.existsSync(file)) return '';
  if (!fs.statSync(file).isFile()) return undefined;
  const descriptor = fs.openSync(file, 'r');
  try {
    const head = Buffer.alloc(HEAD_BYTES);
    return head.toString('utf8', 0, fs.readSync(descriptor, head));
  } finally {
    fs.closeSync(descriptor);
  }
}

const digestOf = (file: string): Promise<string | undefined> => contentHashOf({ path: file }).catch(() => undefined);

/** A file in which a batch tells what it did. It is written as the batch goes, and appears whole at the end. */
export class RecordFile {
  readonly path: string;
  readonly #temporary: string;
  #buffered = '';
  #failure: unknown;

  /**
   * `key` is the recipe's key for it. An earlier record, which `ownStart` knows, is replaced; anything else at that
   * path, such as a table or a recipe, is refused before any work.
   */
  constructor(
    private readonly key: string,
    file: string,
    ownStart: RegExp,
  ) {
    this.path = path.resolve(file);
    this.#temporary = path.join(path.dirname(this.path), `${addon().temporaryPrefix()}${key}-${temporaries++}.tmp`);
    const head = headOf(file);
    if (head === '' || (head !== undefined && ownStart.test(head))) return;
    const cause = `${file} exists and is no earlier ${key}, so it would be lost`;
    throw new PixmillError('invalid-recipe', `${key}: ${cause}; choose another path`);
  }

  /** How the record names a file: from its own folder, with forward slashes. */
  nameOf(file: string): string {
    return path.relative(path.dirname(this.path), file).split(path.sep).join('/');
  }

  /** A failure waits for `finish`, so that it stops no picture. */
  append(text: string): void {
    this.#buffered += text;
    if (this.#buffered.length >= BUFFERED_CHARACTERS) this.#flush();
  }

  /** An unchanged record keeps its date, so that it sets off nothing that watches it. */
  async finish(): Promise<void> {
    this.#flush();
    try {
      if (this.#failure) throw this.#failure;
      if ((await digestOf(this.#temporary)) !== (await digestOf(this.path))) fs.renameSync(this.#temporary, this.path);
    } catch (error) {
      const message = `cannot write the ${this.key} ${this.path}: ${asPixmillError(error).message}; choose another path`;
      throw new PixmillError('write-failed', message, { cause: error });
    } finally {
      await fs.promises.unlink(this.#temporary).catch(() => {});
    }
  }

  #flush(): void {
    try {
      fs.mkdirSync(path.dirname(this.path), { recursive: true });
      fs.appendFileSync(this.#temporary, this.#buffered);
    } catch (error) {
      this.#failure ??= error;
    }
    this.#buffered = '';
  }
}
