const FLUSH_MILLISECONDS = 50;

/** Shows control characters as escapes, so that a file name cannot forge a line or drive the terminal. */
export function printable(text: string): string {
  return text.replaceAll(
    /[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

export const plural = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

/** Lines of two or more columns, aligned and indented. */
export function columns(rows: readonly (readonly string[])[]): string {
  const widths = (rows[0] ?? []).map((_, column) => Math.max(...rows.map((row) => row[column]?.length ?? 0)));
  return rows
    .map((row) => `  ${row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join('  ')}`.trimEnd())
    .join('\n');
}

/** Results on standard output; messages, and one status line that stays at the bottom, on standard error. */
export class Terminal {
  #pending = '';
  #status: (() => string) | undefined;
  #statusIsShown = false;
  #timer: NodeJS.Timeout | undefined;

  /** Gathered, because a write for each line would cost more than a small image does. */
  result(line: string): void {
    this.#pending += `${line}\n`;
    this.#flushSoon();
  }

  message(line: string): void {
    this.#hideStatus();
    this.#writePending();
    process.stderr.write(`${line}\n`);
    this.#flushSoon();
  }

  /** `status` is asked for its text only when it is drawn. */
  setStatus(status: () => string): void {
    this.#status = status;
    this.#flushSoon();
  }

  /** Writes what is gathered and removes the status line. */
  settle(): void {
    this.#status = undefined;
    this.#flush();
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
    process.stderr.write(this.#status().slice(0, (process.stderr.columns || 80) - 1));
    this.#statusIsShown = true;
  }

  #writePending(): void {
    if (this.#pending !== '') process.stdout.write(this.#pending);
    this.#pending = '';
  }

  #hideStatus(): void {
    if (this.#statusIsShown) process.stderr.write('\r\x1b[K');
    this.#statusIsShown = false;
  }
}
