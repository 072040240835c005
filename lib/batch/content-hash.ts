import fs from 'node:fs';
import type { SourceSpec } from '../engine/job.js';

/** The SHA-256 of an input, in hexadecimal. */
export async function contentHashOf({ path, bytes }: SourceSpec): Promise<string> {
  const { createHash } = await import('node:crypto');
  const hash = createHash('sha256');
  for await (const chunk of bytes ? [bytes] : fs.createReadStream(path as string)) hash.update(chunk);
  return hash.digest('hex');
}
