import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));

/** Runs a program with its output on standard error, which keeps `npm start` pipeable. Exits when it fails. */
export function run(program, args, options = {}) {
  const { status, error } = spawnSync(program, args, { cwd: root, stdio: ['ignore', 2, 2], ...options });
  if (status === 0) return;
  console.error(`Set-up stopped: "${[program, ...args].join(' ')}" failed${error ? ` (${error.message})` : ''}.`);
  process.exit(1);
}

function fingerprintOf(inputs) {
  const hash = createHash('sha1');
  for (const input of inputs.map((name) => path.join(root, name)).filter(fs.existsSync)) {
    const files = fs.statSync(input).isDirectory() ? fs.readdirSync(input, { recursive: true }).sort() : ['.'];
    for (const file of files) {
      const { size, mtimeMs } = fs.statSync(path.join(input, file));
      hash.update(`${file} ${size} ${mtimeMs}\n`);
    }
  }
  return hash.digest('hex');
}

/** Runs `make` unless `output` exists and no file under `inputs` has changed since it last ran. */
export async function step({ name, inputs, output }, make) {
  const stamp = path.join(root, 'build', 'stamps', name);
  const fingerprint = fingerprintOf(inputs);
  const isFresh = fs.existsSync(stamp) && fs.readFileSync(stamp, 'utf8') === fingerprint;
  if (isFresh && fs.existsSync(path.join(root, output))) return;
  await make();
  fs.mkdirSync(path.dirname(stamp), { recursive: true });
  fs.writeFileSync(stamp, fingerprint);
}
