import { type SpawnOptions, spawn } from 'node:child_process';
import { once } from 'node:events';
import { buffer, text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';

export const CLI = fileURLToPath(new URL('../../dist/cli.js', import.meta.url));

/** Runs the built command in `cwd`. `lines` is its standard output as JSON values, where it is that. */
export async function pixmill(
  cwd: string,
  args: string[],
  { input, ...options }: SpawnOptions & { input?: string | Uint8Array } = {},
) {
  const child = spawn(process.execPath, [CLI, ...args], { cwd, ...options });
  child.stdin.on('error', () => {}).end(input);
  const [bytes, stderr, [status]] = await Promise.all([buffer(child.stdout), text(child.stderr), once(child, 'close')]);
  const stdout = bytes.toString();
  const lines = args.includes('--json')
    ? stdout
        .split('\n')
        .filter(Boolean)
        .map((line) => JSON.parse(line))
    : [];
  return { status, bytes, stdout, stderr, lines };
}
