import { execFileSync, spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';

const build = fileURLToPath(new URL('../../build', import.meta.url));

test('every kernel equals its portable twin at every SIMD level of this processor', { timeout: 600_000 }, () => {
  execFileSync('cmake', ['--build', build, '--config', 'Release', '--target', 'kernel_tests'], { encoding: 'utf8' });
  const { status, stdout } = spawnSync(`${build}/Release/kernel_tests`, { encoding: 'utf8' });
  const lines = stdout.trim().split(/\r?\n/);
  expect(lines.filter((line) => !line.startsWith('ok '))).toEqual([]);
  expect(lines.some((line) => !line.endsWith('at portable'))).toBe(true);
  expect(status).toBe(0);
});
