import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { apiReport } from '../../scripts/generate/api.js';
import { emitDeclarations } from '../../scripts/package/declarations.mjs';

const REPORT = fileURLToPath(new URL('api-report.txt', import.meta.url));
const ROOT = fileURLToPath(new URL('../..', import.meta.url));

function promisesOf(line: string) {
  const [option, choices = ''] = line.split(' of ');
  return choices.split(' ').map((choice) => `${option} ${choice}`);
}

test('the public API has lost nothing, and what it has gained is in the report', async () => {
  const current = apiReport();
  const promised = fs.existsSync(REPORT) ? fs.readFileSync(REPORT, 'utf8').trim().split('\n') : [];
  // This comes first, so that "npm run generate" can add lines but never drop one.
  const kept = new Set(current.flatMap(promisesOf));
  expect(promised.flatMap(promisesOf).filter((promise) => !kept.has(promise))).toEqual([]);
  await expect(`${current.join('\n')}\n`).toMatchFileSnapshot(REPORT);
});

test('a program written against the declarations still compiles', () => {
  const tsc = 'node_modules/typescript/bin/tsc';
  emitDeclarations();
  // Inside the package, so that it can import the package by name.
  fs.copyFileSync(`${ROOT}test/sharp/consumer.ts`, `${ROOT}build/sharp-consumer.cts`);
  const programs = ['test/package/consumer.ts', 'test/sharp/consumer.ts', 'build/sharp-consumer.cts'];
  const flags = ['--ignoreConfig', '--noEmit', '--strict', '--module', 'nodenext', '--types', 'node'];
  const { stdout, status } = spawnSync(process.execPath, [tsc, ...flags, ...programs], {
    cwd: ROOT,
    encoding: 'utf8',
  });
  expect({ stdout, status }).toEqual({ stdout: '', status: 0 });
});
