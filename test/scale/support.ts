import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { jpeg } from '../support/batch.js';
import { CLI } from '../support/cli.js';
import { filesUnder } from '../support/files.js';

export const until = (holds: () => unknown) => vi.waitUntil(holds, { timeout: 90_000, interval: 10 });

/** A program that runs beside the test, and ends with it at the latest. */
export function started(program: string, args: string[], cwd: string) {
  const child = spawn(program, args, { cwd, stdio: ['ignore', 'pipe', 'pipe'] });
  const printed = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'] as const)
    child[name].on('data', (data) => {
      printed[name] += data;
    });
  const ended = once(child, 'close').then(([status]) => status);
  const kill = (signal: NodeJS.Signals = 'SIGKILL') => {
    child.kill(signal);
    return ended;
  };
  onTestFinished(async () => void (await kill()));
  const lines = () =>
    printed.stdout
      .split('\n')
      .slice(0, -1)
      .map((line) => JSON.parse(line));
  return { child, printed, ended, kill, lines };
}

export const startPixmill = (cwd: string, args: string[]) => started(process.execPath, [CLI, ...args], cwd);

/** As many small photos under `in`, which share names across two formats' extensions and lie in two folders. */
export async function photos(count: number) {
  const kinds = await Promise.all([1, 2, 3].map((seed) => jpeg(96, 64, seed)));
  const nameOf = (index: number) => `in/${index % 5 === 0 ? 'sub/' : ''}${index >> 1}.${index % 2 ? 'jpeg' : 'jpg'}`;
  return Object.fromEntries(Array.from({ length: count }, (_, index) => [nameOf(index), kinds[index % 3]]));
}

export const picturesIn = (folder: string) => {
  try {
    return filesUnder(folder).filter((name) => !path.basename(name).startsWith('.pixmill-'));
  } catch {
    // A temporary file went while the folder was read.
    return [];
  }
};

/** A hash of each file but the state, so temporary files show. */
export function contentsOf(folder: string) {
  const hashOf = (name: string) =>
    createHash('md5')
      .update(fs.readFileSync(path.join(folder, name)))
      .digest('hex');
  const names = filesUnder(folder).filter((name) => name !== '.pixmill-state');
  return Object.fromEntries(names.map((name) => [name, hashOf(name)]));
}

/** A format whose files say what its codec is to do: crash, hang, or take its process's parent with it. */
export const FRAGILE_PLUGIN = `
import { defineFormat } from 'pixmill';
const obey = (bytes) => {
  const order = bytes.toString('latin1', 5);
  if (order === 'crash') process.kill(process.pid, 'SIGSEGV');
  if (order === 'hang') Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
};
defineFormat({
  name: 'fragile',
  summary: 'Fragile',
  signatures: [{ bytes: 'FRAG ' }],
  load(bytes) {
    obey(bytes);
    return { width: 1, height: 1, channels: 3, data: Buffer.from('abc') };
  },
  save({ width }, { write }) {
    if (width === 13) process.kill(process.pid, 'SIGSEGV');
    if (width === 14) obey(Buffer.from('FRAG hang'));
    if (width === 15) for (const pid of [process.ppid, process.pid]) process.kill(pid, 'SIGKILL');
    write(Buffer.from('FRAG ' + width));
  },
});`;
