import path from 'node:path';
import type { Item } from '../../items/item.js';
import { type Fingerprint, fingerprintOf } from '../../naming/fingerprint-table.js';
import type { OutputKeys } from './output-keys.js';
import type { States } from './states.js';

type Input = Pick<Item, 'source'>;

/**
 * Small results of work on an input, such as where to trim it. Without them, finding that nothing has changed would
 * take a decode of every input. `work` is plain data, and a result holds for as long as the files that it reads stay.
 */
export class Memory {
  /** Without a `root`, each input's folder keeps them. */
  constructor(
    private readonly root: string | undefined,
    private readonly byContent: boolean,
    private readonly keys: OutputKeys,
    private readonly states: States,
  ) {}

  recall(input: Input, work: object): unknown {
    const { root, name, key } = this.#placeOf(input, work);
    const known = this.states.noteAt(root, name);
    if (known?.[0] !== key.high || known[1] !== key.low) return undefined;
    return JSON.parse(Buffer.from(known.slice(2).buffer).toString());
  }

  remember(input: Input, work: object, result: unknown): void {
    const { root, name, key } = this.#placeOf(input, work);
    // A state holds 32-bit integers, and JSON may end in spaces.
    const text = JSON.stringify(result);
    const numbers = new Int32Array(Math.ceil(Buffer.byteLength(text) / 4));
    Buffer.from(numbers.buffer).fill(' ').write(text);
    this.states.note(root, name, [key.high, key.low, ...numbers]);
  }

  #placeOf(
    { source: { path: file = '' } }: Input,
    work: object,
  ): { root: string; name: Fingerprint; key: Fingerprint } {
    const root = this.root ?? path.dirname(file);
    const { question, key } = this.keys.of(work, this.byContent);
    return { root, name: fingerprintOf(path.relative(root, file).replaceAll(path.sep, '/'), question), key };
  }
}
