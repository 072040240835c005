import { PixmillError } from '../../errors/pixmill-error.js';

/** A place in a regular expression or a replacement, moving by whole characters. */
export class Cursor {
  readonly #text: string;
  readonly #kind: string;
  #at = 0;

  constructor(text: string, kind: 'regular expression' | 'replacement') {
    this.#text = text;
    this.#kind = kind;
  }

  /** Empty at the end. */
  peek(): string {
    const code = this.#text.codePointAt(this.#at);
    return code === undefined ? '' : String.fromCodePoint(code);
  }

  next(): string {
    const character = this.peek();
    this.#at += character.length;
    return character;
  }

  skip(text: string): boolean {
    const found = this.#text.startsWith(text, this.#at);
    if (found) this.#at += text.length;
    return found;
  }

  /** Moves past a match of `sticky`, which needs the `y` flag. */
  take(sticky: RegExp): RegExpExecArray | undefined {
    sticky.lastIndex = this.#at;
    const match = sticky.exec(this.#text) ?? undefined;
    this.#at += match?.[0].length ?? 0;
    return match;
  }

  /** The text up to `end`, which is skipped too. */
  until(end: string, what: string): string {
    const at = this.#text.indexOf(end, this.#at);
    if (at < 0) this.fail(`${what} lacks its "${end}"`);
    const text = this.#text.slice(this.#at, at);
    this.#at = at + end.length;
    return text;
  }

  fail(cause: string): never {
    throw new PixmillError('invalid-argument', `bad ${this.#kind} "${this.#text}": ${cause}`);
  }
}
