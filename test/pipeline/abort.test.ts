import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, test } from 'vitest';

// In a child, since the encoder is left running. At this effort it needs minutes, which no test waits for.
const SCRIPT = `
import { randomBytes } from 'node:crypto';
import { transform } from 'pixmill';
import sharp from 'sharp';
const noise = await sharp(randomBytes(3000 * 3000 * 3), { raw: { width: 3000, height: 3000, channels: 3 } }).jpeg().toBuffer();
const abort = new AbortController();
const before = process.cpuUsage().user;
const watch = setInterval(() => process.cpuUsage().user - before > 700_000 && abort.abort(), 20);
console.log(await transform(noise, { format: 'avif', effort: 9, signal: abort.signal }).catch((error) => error.code));
clearInterval(watch);
`;

test('an abort does not wait for the AVIF encoder, and nor does the end of the process', async () => {
  const child = spawn(process.execPath, ['--input-type=module', '-e', SCRIPT], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const [[said], [status]] = await Promise.all([once(child.stdout, 'data'), once(child, 'exit')]);
  expect([String(said).trim(), status]).toEqual(['cancelled', 0]);
});
