import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import path from 'node:path';
import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { jpeg } from '../support/batch.js';
import { CLI } from '../support/cli.js';
import { filesUnder, folderWith } from '../support/files.js';
import { startUi } from '../support/ui.js';

async function ask(address: URL, name: string, body?: object, { search = address.search, headers = {} } = {}) {
  const request = http.request(`${address.origin}/${name}${search}`, { method: body ? 'POST' : 'GET', headers });
  const [response] = await once(request.end(body && JSON.stringify(body)), 'response');
  return { status: response.statusCode, body: await text(response) };
}

test('the server listens on loopback only, and serves nothing without the token, or to another Host or Origin', async () => {
  const address = await startUi(folderWith({}));
  const port = Number(address.port).toString(16).toUpperCase().padStart(4, '0');
  const sockets = ['tcp', 'tcp6'].flatMap(
    (table) =>
      fs.readFileSync(`/proc/net/${table}`, 'utf8').match(new RegExp(`\\w+:${port}(?= \\w+:0000 0A)`, 'g')) ?? [],
  );
  expect(sockets).toEqual([`0100007F:${port}`]);

  const foreign = [
    { search: '' },
    { search: `?token=${'x'.repeat(32)}` },
    { headers: { Host: `example.test:${address.port}` } },
    { headers: { Origin: 'http://example.test' } },
    { headers: { Origin: 'null' } },
  ];
  for (const [name, body] of [[''], ['page.js'], ['browse', { path: '.' }]] as const) {
    expect((await ask(address, name, body, { headers: { Origin: address.origin } })).status).toBe(200);
    for (const difference of foreign) expect((await ask(address, name, body, difference)).status).toBe(403);
  }
});

test('no request loads a plug-in or a JavaScript recipe', async () => {
  const code = "import fs from 'node:fs'; fs.writeFileSync('ran', ''); export default {};";
  const folder = folderWith({ 'code.mjs': code, 'r.yaml': 'plugins: code.mjs' });
  const address = await startUi(folder);
  const recipe = { plugins: ['code.mjs'], inputs: [], exports: [{ folder: 'out' }] };
  const requests = [
    ...['check', 'items', 'preview', 'run', 'command', 'save'].map(
      (name) => [name, { recipe, item: { file: 'a' }, export: 0, file: 'new.json' }] as const,
    ),
    ['open', { file: 'code.mjs' }],
    ['open', { file: 'r.yaml' }],
    ['save', { file: 'code.mjs', recipe: {}, replace: true }],
  ] as const;
  for (const [name, body] of requests)
    expect(await ask(address, name, body)).toEqual({ status: 400, body: expect.stringMatching(/--plugin|JavaScript/) });
  expect(filesUnder(folder)).toEqual(['code.mjs', 'r.yaml']);
});

test.each([1, 2])('the command for a recipe with %i exports keeps names as text', async (exportCount) => {
  const name = "it's $(touch ran) `touch ran`";
  const folder = folderWith({ [`${name}/a.jpg`]: await jpeg() });
  const exports = ['png', 'gif']
    .slice(0, exportCount)
    .map((format) => ({ folder: 'out', format, name: `${name} [image name]` }));
  const recipe = { inputs: [name], procedures: [{ type: 'rename', pattern: 'x y=z' }], exports };
  const { command } = JSON.parse((await ask(await startUi(folder), 'command', { recipe })).body);
  execFileSync('bash', ['-c', `pixmill() { "${process.execPath}" "${CLI}" "$@"; }\n${command}`], {
    cwd: folder,
    stdio: 'pipe',
  });
  expect(filesUnder(path.join(folder, 'out'))).toEqual(exports.map(({ format }) => `${name} x y=z.${format}`).sort());
  expect(fs.existsSync(path.join(folder, 'ran'))).toBe(false);
});
