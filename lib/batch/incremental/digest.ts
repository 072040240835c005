import { createHash } from 'node:crypto';
import fs from 'node:fs';

const READ_BYTES = 1 << 20;

let buffer: Buffer | undefined;

export const digestOf = (data: Uint8Array | string): Buffer => createHash('sha256').update(data).digest();

/** The SHA-256 of a regular file, or nothing if it cannot be read. */
export function digestOfFile(file: string): Buffer | undefined {
  buffer ??= Buffer.allocUnsafe(READ_BYTES);
  let descriptor: number | undefined;
  try {
    if (!fs.statSync(file).isFile()) return undefined;
    descriptor = fs.openSync(file, 'r');
    const hash = createHash('sha256');
    for (let size = fs.readSync(descriptor, buffer); size > 0; size = fs.readSync(descriptor, buffer))
      hash.update(buffer.subarray(0, size));
    return hash.digest();
  } catch {
    return undefined;
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}
