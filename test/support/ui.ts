import { spawn } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';
import readline from 'node:readline';
import { onTestFinished } from 'vitest';
import { CLI } from './cli.js';

/** Starts `pixmill ui` in a folder, which also holds its remembered settings. Gives the address that it prints. */
export async function startUi(folder: string, ...args: string[]) {
  const env = { ...process.env, XDG_CONFIG_HOME: path.join(folder, '.config') };
  const child = spawn(process.execPath, [CLI, 'ui', '--no-open', ...args], {
    cwd: folder,
    env,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const ended = once(child, 'exit');
  onTestFinished(async () => {
    child.kill('SIGINT');
    await ended;
  });
  const [address] = await once(readline.createInterface(child.stdout), 'line');
  return new URL(address);
}
