import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { operation, solid } from '../../lib/document/graph.js';
import { addon } from '../../lib/engine/addon.js';
import { runInEngine } from '../support/engine.js';
import { scratchFolder } from '../support/files.js';

/** What the compiler says of a program that compiles only if the types name just these operations and arguments. */
function complaintsAbout(registry: Record<string, string>) {
  const keysOf = (names: string) =>
    JSON.stringify(
      Object.fromEntries(
        names
          .split(' ')
          .filter(Boolean)
          .map((name) => [name, 1]),
      ),
    );
  const file = path.join(scratchFolder(), 'check.mts');
  fs.writeFileSync(
    file,
    `import type { Operations } from ${JSON.stringify(path.resolve('lib/engine/operations.js'))};
    type Names = { [Name in keyof Operations]: string extends keyof Operations[Name] ? Record<string, never> : Record<keyof Operations[Name], 1> };
    export const names: Names = { ${Object.entries(registry).map(([name, names]) => `"${name}": ${keysOf(names)}`)} };`,
  );
  const flags = ['--noEmit', '--ignoreConfig', '--strict', '--skipLibCheck', '--module', 'nodenext', '--types', 'node'];
  try {
    return execFileSync('npx', ['tsc', ...flags, file], { encoding: 'utf8' });
  } catch (error) {
    return error.stdout;
  }
}

test('the typed operations and their arguments are those of the addon', () => {
  const registry = addon().operations();
  expect(complaintsAbout(registry)).toBe('');
  expect(complaintsAbout({ ...registry, crop: 'x z' })).toContain('z');
});

test('the engine refuses an argument that an operation does not take', async () => {
  const pixels = solid({ width: 2, height: 2 }, [0, 0, 0, 255]);
  const pages = [operation('flatten', pixels, [pixels], { colour: [0, 0, 0, 255] } as never)];
  await expect(runInEngine([{ pages, format: 'png' }])).rejects.toThrow('flatten has no argument colour');
});
