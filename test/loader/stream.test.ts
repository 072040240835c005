import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import http from 'node:http';
import type { AddressInfo } from 'node:net';
import os from 'node:os';
import { pipeline } from 'node:stream/promises';
import { expect, onTestFinished, test } from 'vitest';
import { ImageLoader } from '../../lib/index.js';
import { opaquePng } from '../formats/simple/oracle.js';
import { filesUnder, folderWith } from '../support/files.js';
import { difference, photo, rgbaOf } from '../support/pictures.js';
import { asRgba, eventsOf, feed } from './feed.js';

const large = await photo(300, 200).png().toBuffer();

async function responseFrom(respond: (response: http.ServerResponse) => void) {
  const server = http.createServer((_, response) => respond(response)).listen(0, '127.0.0.1');
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  const request = http.get({ host: '127.0.0.1', port: (server.address() as AddressInfo).port, agent: false });
  return (await once(request, 'response'))[0] as http.IncomingMessage;
}

/** Runs a module against the built package, and gives what it prints as JSON. It must end by itself. */
function runProgram(body: string, cwd?: string) {
  const program = `import fs from 'node:fs';
    import { ImageLoader, run } from '${new URL('../../dist/index.js', import.meta.url)}';
    ${body}`;
  return JSON.parse(
    execFileSync(process.execPath, ['--input-type=module', '-e', program], { cwd, timeout: 100_000 }).toString(),
  );
}

test('a response shows rows before the server has sent it all', async () => {
  const loader = new ImageLoader();
  const response = await responseFrom((reply) => {
    reply.write(large.subarray(0, large.length / 2));
    loader.once('area-updated', () => reply.end(large.subarray(large.length / 2)));
  });
  await pipeline(response, loader);
  await loader.close();
  expect(difference(asRgba(loader.pixbuf), await rgbaOf(large)).worst).toBe(0);
});

test('a response that ends early or breaks fails the pipeline and the loader', async () => {
  const [short, broken] = [new ImageLoader(), new ImageLoader()];
  const ended = await responseFrom((reply) => reply.end(large.subarray(0, 9000)));
  await expect(pipeline(ended, short)).rejects.toMatchObject({ code: 'truncated' });
  const reset = await responseFrom((reply) => {
    reply.write(large.subarray(0, 9000));
    broken.once('size-prepared', () => reply.destroy());
  });
  await expect(pipeline(reset, broken)).rejects.toThrow();
  await expect(broken.close()).rejects.toMatchObject({ name: 'PixmillError', code: 'unreadable' });
});

test('it pushes back, and decodes nothing inside write', async () => {
  const loader = new ImageLoader();
  const events = eventsOf(loader);
  expect([loader.write(large), events]).toEqual([false, []]);
  await once(loader, 'drain');
  expect(events).toContain('area-updated');
  await Promise.all([loader.close(), loader.close()]);
});

test('destroying it, even from a listener, ends the events', async () => {
  const loader = new ImageLoader();
  const events = eventsOf(loader);
  loader.on('area-prepared', () => loader.destroy());
  await feed(loader, large);
  await expect(loader.close()).rejects.toMatchObject({ code: 'cancelled' });
  expect(events).toEqual(['size-prepared', 'area-prepared', 'closed']);
});

test('a listener that throws fails the load', async () => {
  const loader = new ImageLoader();
  const cause = new Error('no room');
  loader.on('area-updated', () => {
    throw cause;
  });
  loader.write(opaquePng);
  await expect(loader.close()).rejects.toMatchObject({ cause });
});

test('corrupt data does not crash a program that only awaits close', () => {
  const code = runProgram(`const loader = new ImageLoader();
    loader.write('P2 2 2 255 not numbers ');
    await new Promise((resolve) => setTimeout(resolve, 100));
    loader.write('more');
    console.log(JSON.stringify(await loader.close().catch((error) => error.code)));`);
  expect(code).toBe('corrupt');
});

test.runIf(process.platform === 'linux')(
  'a thousand idle loaders hold no thread, stall no batch, and let the process end',
  () => {
    const folder = folderWith({ 'in/a.png': opaquePng, 'in/b.png': large });
    const { added, written } = runProgram(
      `const threads = () => fs.readdirSync('/proc/self/task').length;
    const half = fs.readFileSync('in/a.png').subarray(0, 1000);
    const before = threads();
    globalThis.loaders = Array.from({ length: 1000 }, () => new ImageLoader());
    await Promise.all(loaders.map((loader) => new Promise((resolve) => loader.write(half, resolve))));
    const added = threads() - before;
    const { summary } = await run({ inputs: ['in'], exports: [{ folder: 'out', format: 'bmp' }] });
    console.log(JSON.stringify({ added, written: summary.written }));`,
      folder,
    );
    expect(added).toBeLessThanOrEqual(os.availableParallelism());
    expect([written, filesUnder(`${folder}/out`)]).toEqual([2, ['a.bmp', 'b.bmp']]);
  },
);

test('a destroyed loader frees its input without waiting for the garbage collector', () => {
  // A TIFF is held whole until the end, here 8 MB for each of 40 loaders that stay referenced.
  const { held, left } = runProgram(`const bytes = Buffer.alloc(8 << 20);
    bytes.write('II*\\0\\xff\\xff\\xff\\x7f', 'latin1');
    const before = process.memoryUsage.rss();
    globalThis.loaders = Array.from({ length: 40 }, () => new ImageLoader());
    for (const loader of loaders) await new Promise((resolve) => loader.write(bytes, resolve));
    const held = process.memoryUsage.rss() - before;
    for (const loader of loaders) loader.destroy();
    console.log(JSON.stringify({ held, left: process.memoryUsage.rss() - before }));`);
  expect(held).toBeGreaterThan(300e6);
  expect(left).toBeLessThan(held / 3);
});
