import path from 'node:path';
import { statusOf } from '../../items/stamp.js';
import { type Fingerprint, fingerprintOf, fingerprintOfNumbers } from '../../naming/fingerprint-table.js';
import { packageVersion } from '../../package/root.js';
import type { Batch } from '../prepare/prepare.js';
import { digestOf, digestOfFile } from './digest.js';

/** More than the items that are planned side by side, each of which asks for its input's several times. */
const REMEMBERED_DIGESTS = 4096;

/** One description of work, written out as text that has no folder in it. */
class Description {
  text = '';
  /** The inputs that it reads. */
  readonly files: string[] = [];
  /** A graph may reach a node by many ways. */
  readonly #seen = new Map<object, number>();

  constructor(private readonly usedFiles: ReadonlySet<string>) {}

  add(value: unknown, key = ''): void {
    if (typeof value === 'string') {
      const isUsed = this.usedFiles.has(value);
      if (key === 'path' && !isUsed) this.files.push(value);
      const text = key === 'path' || isUsed ? path.basename(value) : value;
      this.text += `"${text.length} ${text}`;
    } else if (typeof value !== 'object' || value === null) this.text += `${value},`;
    else if (this.#seen.has(value)) this.text += `@${this.#seen.get(value)},`;
    else {
      if ('op' in value || ArrayBuffer.isView(value)) this.#seen.set(value, this.#seen.size);
      this.#addObject(value);
    }
  }

  #addObject(value: object): void {
    this.text += '{';
    if (ArrayBuffer.isView(value))
      this.text += digestOf(new Uint8Array(value.buffer, value.byteOffset, value.byteLength)).toString('base64');
    else if (Array.isArray(value)) for (const each of value) this.add(each);
    else {
      for (const key in value) {
        const member = (value as Record<string, unknown>)[key];
        if (member === undefined) continue;
        this.text += key;
        this.add(member, key);
      }
    }
    this.text += '}';
  }
}

/**
 * An output's key stands for the work that would make it and for the files that this work reads, so it follows whatever
 * the recipe, a table or a counter does to that output, and nothing that they do to others.
 */
export class OutputKeys {
  /** What no work shows: the program, its plug-ins, and the contents of overlays, tables and fonts. */
  readonly surroundings: Fingerprint;
  readonly #digests = new Map<string, string>();
  /** As they are at the start. The batch's own set gains the overlays that are chosen for single items. */
  readonly #usedFiles: ReadonlySet<string>;

  constructor(batch: Batch) {
    this.#usedFiles = new Set(batch.usedFiles);
    const { plugins = [], exact } = batch.settings;
    const digests = [...plugins, ...batch.usedFiles].map((file) => digestOfFile(file)?.toString('base64'));
    this.surroundings = fingerprintOf([packageVersion(), exact, ...digests].join());
  }

  /** `work` is plain data, such as a request without its placement. `question` is the key less the state of the inputs. */
  of(work: object, byContent = false): { readonly question: Fingerprint; readonly key: Fingerprint } {
    const description = new Description(this.#usedFiles);
    description.add(work);
    const question = fingerprintOf(description.text, this.surroundings);
    let key = question;
    for (const file of new Set(description.files)) {
      const status = statusOf(file);
      const stamp = status ? [status.size, status.mtimeMs, status.ctimeMs] : [];
      key = byContent ? fingerprintOf(this.#digestOf(file, stamp), key) : fingerprintOfNumbers(stamp, key);
    }
    return { question, key };
  }

  #digestOf(file: string, stamp: readonly number[]): string {
    const id = `${stamp} ${file}`;
    const digest = this.#digests.get(id) ?? digestOfFile(file)?.toString('base64') ?? '';
    this.#digests.set(id, digest);
    if (this.#digests.size > REMEMBERED_DIGESTS) this.#digests.delete(this.#digests.keys().next().value as string);
    return digest;
  }
}
