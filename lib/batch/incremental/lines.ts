import fs from 'node:fs';

const READ_BYTES = 1 << 20;
const LINE_FEED = 10;

/** Gives each whole line from the offset `start` on, and returns the offset after the last. */
export function readLines(file: string, start: number, take: (line: string) => void): number {
  const descriptor = fs.openSync(file, 'r');
  try {
    const buffer = Buffer.allocUnsafe(Math.min(READ_BYTES, Math.max(0, fs.fstatSync(descriptor).size - start)));
    for (let offset = start; ; ) {
      const size = fs.readSync(descriptor, buffer, 0, buffer.length, offset);
      const end = buffer.subarray(0, size).lastIndexOf(LINE_FEED);
      if (end < 0 && size < READ_BYTES) return offset;
      if (end >= 0) for (const line of buffer.toString('utf8', 0, end).split('\n')) take(line);
      offset += end < 0 ? size : end + 1;
    }
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Whether a line such as `pixmill-state 2` announces a later version of the format than `firstLine` does. */
export function isLaterVersion(line: string, firstLine: string): boolean {
  const length = firstLine.indexOf(' ') + 1;
  return line.startsWith(firstLine.slice(0, length)) && Number(line.slice(length)) > Number(firstLine.slice(length));
}
