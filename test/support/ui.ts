import { spawn } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';
import readline from 'node:readline';
import { onTestFinished } from 'vitest';
import { CLI } from './cli.js';

/** Starts `pixmill ui` in a folder, which also holds its home and its remembered settings. */
export async function startServer(folder: string, ...args: string[]) {
  const env = { ...process.env, HOME: path.join(folder, 'home'), XDG_CONFIG_HOME: path.join(folder, '.config') };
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
  return { address: new URL(address), server: child };
}

/** Gives the address that it prints. */
export const startUi = async (folder: string, ...args: string[]) => (await startServer(folder, ...args)).address;
