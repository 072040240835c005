import { execFile } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { jpeg } from '../support/batch.js';
import { pixmill } from '../support/cli.js';
import { filesUnder, folderWith } from '../support/files.js';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const CONVERT = "transform('a.jpg', { format: 'gif', procedures: [{ type: 'scale', width: 30 }] })";
const picture = await jpeg(600, 400);

/** A project that has pixmill and sharp installed. */
function projectWith(files: Record<string, string>) {
  const folder = folderWith({ 'a.jpg': picture, 'node_modules/.keep': '', ...files });
  fs.symlinkSync(ROOT, path.join(folder, 'node_modules/pixmill'));
  fs.symlinkSync(path.join(ROOT, 'node_modules/sharp'), path.join(folder, 'node_modules/sharp'));
  return folder;
}

/** Rejects unless the program ends by itself with status 0. */
const node = (cwd: string, file: string) => promisify(execFile)(process.execPath, [file], { cwd, timeout: 100_000 });

test.each([
  ['main.mjs', `import { transform } from 'pixmill'; console.log((await ${CONVERT}).width);`],
  ['main.cjs', `const { transform } = require('pixmill'); ${CONVERT}.then(({ width }) => console.log(width));`],
])('%s uses pixmill, prints nothing else, and ends by itself', async (file, code) => {
  expect(await node(projectWith({ [file]: code }), file)).toEqual({ stdout: '30\n', stderr: '' });
});

test.each([
  ['pixmill', 'sharp'],
  ['sharp', 'pixmill'],
])('%s works before %s in one process', async (...order) => {
  const code = `const uses = {
      pixmill: async () => { const { transform } = await import('pixmill'); return (await ${CONVERT}).width; },
      sharp: async () => (await (await import('sharp')).default('a.jpg').resize(30).gif().toBuffer({ resolveWithObject: true })).info.width,
    };
    for (const name of ${JSON.stringify([...order, ...order])}) console.log(await uses[name]());`;
  expect(await node(projectWith({ 'main.mjs': code }), 'main.mjs')).toEqual({ stdout: '30\n'.repeat(4), stderr: '' });
});

test('worker threads start and end repeatedly, also when terminated with work in flight', async () => {
  const files = {
    'worker.mjs': `import { parentPort, workerData } from 'node:worker_threads';
      import { transform } from 'pixmill';
      parentPort.postMessage((await ${CONVERT}).width);
      while (workerData.keepsBusy) await Promise.all([1, 2, 3, 4].map(() => ${CONVERT}));`,
    'main.mjs': `import { once } from 'node:events';
      import { Worker } from 'node:worker_threads';
      for (const keepsBusy of [false, true, false, true, true, false]) {
        const worker = new Worker('./worker.mjs', { workerData: { keepsBusy } });
        const ended = once(worker, 'exit');
        console.log(...(await once(worker, 'message')));
        if (keepsBusy) setTimeout(() => worker.terminate(), 20);
        await ended;
      }`,
  };
  expect(await node(projectWith(files), 'main.mjs')).toEqual({ stdout: '30\n'.repeat(6), stderr: '' });
});

test('process.exit() with work in flight leaves no temporary file', async () => {
  const code = `import { run } from 'pixmill';
    const exports = Array.from({ length: 200 }, (_, i) => ({ folder: 'out', format: 'tiff', name: String(i) }));
    run({ inputs: ['a.jpg', 'b.jpg'], exports: [{ folder: 'out', constraints: [{ type: 'matching-text', text: 'a' }] },
      ...exports.map((each) => ({ ...each, constraints: [{ type: 'matching-text', text: 'b' }] }))] }, { onResult: () => process.exit(0) });`;
  const folder = projectWith({ 'main.mjs': code });
  fs.writeFileSync(path.join(folder, 'b.jpg'), picture);
  expect(await node(folder, 'main.mjs')).toEqual({ stdout: '', stderr: '' });
  expect(filesUnder(path.join(folder, 'out')).filter((name) => name.startsWith('.'))).toEqual([]);
});

test.each(['esm', 'cjs'] as const)('an esbuild bundle in %s finds the addon', async (format) => {
  const code = `import { transform } from 'pixmill';
    transform('a.jpg', { background: 'teal', procedures: [{ type: 'scale', width: 30 }] }).then(({ width }) => console.log(width));`;
  const folder = projectWith({ 'main.mjs': code, 'package.json': '{}' });
  const outfile = path.join(folder, `bundle/main.${format === 'esm' ? 'mjs' : 'cjs'}`);
  await build({
    absWorkingDir: folder,
    entryPoints: ['main.mjs'],
    outfile,
    bundle: true,
    platform: 'node',
    format,
    external: ['*.node'],
    logLevel: 'error',
  });
  expect(await node(folder, outfile)).toEqual({ stdout: '30\n', stderr: '' });
});

test('an addon that does not load says so, with the way out', async () => {
  const folder = folderWith({ 'broken.node': 'not a library' });
  const { status, stderr } = await pixmill(folder, ['doctor'], {
    env: { ...process.env, PIXMILL_ADDON: 'broken.node' },
  });
  expect(status).toBe(1);
  expect(stderr).toMatch(/^error: pixmill's engine did not load on .*broken\.node.*from source/);
});

test('bash completes commands, flags and values', async () => {
  const folder = folderWith({});
  const { stdout: script } = await pixmill(folder, ['completion', 'bash']);
  const complete = async (...words: string[]) => {
    const trial = `${script}\nCOMP_WORDS=(pixmill "$@"); COMP_CWORD=$#; _pixmill; echo "\${COMPREPLY[@]}"`;
    return (await promisify(execFile)('bash', ['-c', trial, 'bash', ...words])).stdout.trim();
  };
  expect([
    await complete('conv'),
    await complete('convert', '--dry'),
    await complete('run', '--metadata', 'no'),
    await complete('info', '--metadata', 'no'),
  ]).toEqual(['convert', '--dry-run', 'no-location none', '']);
});
