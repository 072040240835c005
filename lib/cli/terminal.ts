import { withFlags } from './advice.js';
import { EXIT } from './exit-status.js';

const FLUSH_MILLISECONDS = 50;

/** Shows control characters as escapes, so that a file name cannot forge a line or drive the terminal. */
export function printable(text: string): string {
  return text.replaceAll(
    /[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** A warning or an error as one line, with its advice in flags. */
export const notice = (kind: 'warning' | 'error', message: string): string =>
  printable(`${kind}: ${withFlags(message)}`);

export const plural = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

/** Lines of two or more columns, aligned and indented. */
export function columns(rows: readonly (readonly string[])[]): string {
  const widths = (rows[0] ?? []).map((_, column) => Math.max(...rows.map((row) => row[column]?.length ?? 0)));
  return rows
    .map((row) => `  ${row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join('  ')}`.trimEnd())
    .join('\n');
}

const broken = new Map<NodeJS.WriteStream, boolean>();

/** Makes a failed write an exit status. A reader that has left, such as `head`, is no reason to leave a batch half done. */
export function watchForFailure(stream: NodeJS.WriteStream): void {
  if (!broken.has(stream)) {
    broken.set(stream, false);
    stream.on('error', ({ code }: NodeJS.ErrnoException) => {
      const isNews = !broken.get(stream) && code !== 'EPIPE' && stream === process.stdout;
      broken.set(stream, true);
      if (!isNews) return;
      console.error(`error: standard output cannot be written (${code}), so what is there is incomplete`);
      process.once('exit', () => {
        process.exitCode ||= EXIT.itemFailed;
      });
    });
  }
}

function write(stream: NodeJS.WriteStream, text: string): void {
  watchForFailure(stream);
  if (!broken.get(stream)) stream.write(text);
}

/** Results on standard output; messages, and one status line that stays at the bottom, on standard error. */
export class Terminal {
  #pending = '';
  #status: (() => string) | undefined;
  #statusIsShown = false;
  /** What waits while a question has the terminal. */
  #held: (() => void)[] | undefined;
  #timer: NodeJS.Timeout | undefined;

  /** Gathered, because a write for each line would cost more than a small image does. */
  result(line: string): void {
    if (this.#held) return void this.#held.push(() => this.result(line));
    this.#pending += `${line}\n`;
    this.#flushSoon();
  }

  message(line: string): void {
    if (this.#held) return void this.#held.push(() => this.message(line));
    this.#hideStatus();
    this.#writePending();
    write(process.stderr, `${line}\n`);
    this.#flushSoon();
  }

  /** `status` is asked for its text only when it is drawn. */
  setStatus(status: () => string): void {
    if (this.#held) return;
    this.#status = status;
    this.#flushSoon();
  }

  /** Writes what is gathered and removes the status line. */
  settle(): void {
    this.#status = undefined;
    this.#flush();
  }

  /** Leaves the terminal to `question` until that is answered. */
  async lendTo<Answer>(question: () => Promise<Answer>): Promise<Answer> {
    this.settle();
    const held: (() => void)[] = [];
    this.#held = held;
    try {
      return await question();
    } finally {
      this.#held = undefined;
      for (const print of held) print();
    }
  }

  #flushSoon(): void {
    this.#timer ??= setTimeout(() => this.#flush(), FLUSH_MILLISECONDS).unref();
  }

  #flush(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#hideStatus();
    this.#writePending();
    if (!this.#status) return;
    write(process.stderr, this.#status().slice(0, (process.stderr.columns || 80) - 1));
    this.#statusIsShown = true;
  }

  #writePending(): void {
    if (this.#pending !== '') write(process.stdout, this.#pending);
    this.#pending = '';
  }

  #hideStatus(): void {
    if (this.#statusIsShown) write(process.stderr, '\r\x1b[K');
    this.#statusIsShown = false;
  }
}
