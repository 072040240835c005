import fs from 'node:fs/promises';
import os from 'node:os';
import path from 'node:path';

/** The pixels that one job may keep in JavaScript memory, besides one picture. More go through a file. */
export const MOST_BYTES_IN_MEMORY = 64 * 1024 * 1024;

/** The temporary files of one job, in a folder that is made only when the first is needed. */
export class Scratch {
  #folder: Promise<string> | undefined;
  #count = 0;

  async newPath(): Promise<string> {
    this.#folder ??= fs.mkdtemp(path.join(os.tmpdir(), 'pixmill-'));
    return path.join(await this.#folder, String(this.#count++));
  }

  async remove(): Promise<void> {
    const folder = await this.#folder?.catch(() => undefined);
    if (folder) await fs.rm(folder, { recursive: true, force: true, maxRetries: 2 });
  }
}
