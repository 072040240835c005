import fs from 'node:fs/promises';
import path from 'node:path';
import { addon } from './addon.js';

const TEMPORARY_NAME = /^(\.pixmill-\d+-)(\d+)-[\w-]+\.tmp$/;
/** Whether another machine's process lives cannot be seen from here, but none leaves its file alone for this long. */
const ABANDONED_MILLISECONDS = 24 * 60 * 60 * 1000;

function isDead(pid: number): boolean {
  try {
    process.kill(pid, 0);
    return false;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ESRCH';
  }
}

async function removeIfAbandoned(file: string, machine: string, pid: number): Promise<void> {
  const writerIsDead = addon().temporaryPrefix().startsWith(machine) && isDead(pid);
  if (writerIsDead || Date.now() - (await fs.lstat(file)).ctimeMs > ABANDONED_MILLISECONDS) await fs.unlink(file);
}

/**
 * Removes the temporary files that killed processes left in a folder, and those that start with `givenUp`.
 * It never rejects: they do no harm.
 */
export async function removeLeftovers(folder: string, givenUp?: string): Promise<void> {
  try {
    for await (const { name } of await fs.opendir(folder, { bufferSize: 1024 })) {
      const [, machine, pid] = TEMPORARY_NAME.exec(name) ?? [];
      if (!machine) continue;
      const file = path.join(folder, name);
      const isGivenUp = givenUp !== undefined && name.startsWith(givenUp);
      await (isGivenUp ? fs.unlink(file) : removeIfAbandoned(file, machine, Number(pid))).catch(() => {});
    }
  } catch {
    // Writing there will fail too, and say why.
  }
}
