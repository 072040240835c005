import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { Readable, Writable } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { defineFormat, inspect, transform } from 'pixmill';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { jpeg, jpegsNamed, runIn } from '../support/batch.js';
import { folderWith, scratchFolder } from '../support/files.js';

const codeOf = (call: Promise<unknown>) =>
  call.then(
    () => 'resolved',
    (error) => error.code,
  );
const never = () => new Promise<never>(() => {});

describe('a stream', () => {
  // An error event that nothing hears would fail the whole run.
  test('that fails at once rejects the call, whatever else is wrong', async () => {
    const missing = path.join(scratchFolder(), 'no/such.png');
    expect(await codeOf(transform(await jpeg(), { to: fs.createWriteStream(missing) }))).toBe('write-failed');
    expect(await codeOf(transform(fs.createReadStream(missing)))).toBe('unreadable');
    expect(await codeOf(inspect(fs.createReadStream(missing)))).toBe('unreadable');
    expect(await codeOf(transform(fs.createReadStream(missing), { format: 'nope' }))).toBe('invalid-recipe');
    expect(await codeOf(transform(Readable.from(['text'])))).toBe('invalid-argument');
  });

  test.each(
    Object.entries({
      node: () => new Readable({ read() {} }),
      web: () => new ReadableStream({ pull: never }),
      generator: async function* () {
        yield await never();
      },
      'always ready': async function* () {
        for (;;) yield new Uint8Array(0);
      },
    }),
  )('that stalls (%s) ends with the signal', async (_, open) => {
    expect(await codeOf(transform(open(), { signal: AbortSignal.timeout(50) }))).toBe('cancelled');
  });

  test('that takes nothing ends with the timeout, and is destroyed', async () => {
    const to = new Writable({ write() {} });
    expect(await codeOf(transform(await jpeg(), { to, timeout: 1 }))).toBe('timeout');
    expect(to.destroyed).toBe(true);
  });

  test.each([
    ['of no format', Buffer.from('nothing'), 'unsupported-format', 2 ** 25],
    ['of a known format', Buffer.from('49492a00f0ffff7f', 'hex'), 'limit-exceeded', 2 ** 31],
  ])('without end, %s, is given up', async (_, head, code, most) => {
    const chunk = Buffer.alloc(1 << 22, 0x55);
    let sent = 0;
    async function* endless() {
      for (yield head; ; sent += chunk.length) yield chunk;
    }
    expect([await codeOf(transform(endless())), sent <= most]).toEqual([code, true]);
  });

  test('of single bytes arrives whole', async () => {
    const bytes = await jpeg(200, 150);
    const crumbs = Readable.from([...bytes].map((byte) => Buffer.of(byte)));
    expect((await transform(crumbs, { format: 'png' })).data).toEqual((await transform(bytes, { format: 'png' })).data);
  });
});

test('memory that is transferred away at any moment gives the picture or a plain error', async () => {
  const outcomes = new Set<string>();
  for (let turns = 0; turns < 12; turns++) {
    const bytes = new Uint8Array(await jpeg());
    const call = codeOf(transform(bytes.buffer, { format: 'png' }));
    for (let turn = 0; turn < turns ** 2; turn++) await setImmediate();
    structuredClone(bytes.buffer, { transfer: [bytes.buffer] });
    outcomes.add(await call);
  }
  outcomes.delete('resolved');
  expect([...outcomes]).toEqual(['invalid-argument']);
});

test("an animation's frames have a limit together, to read and to write", async () => {
  const frames = Buffer.concat(Array.from({ length: 10 }, (_, frame) => Buffer.alloc(300, frame * 20)));
  const gif = await sharp(frames, { raw: { width: 10, height: 100, channels: 3, pageHeight: 10 } })
    .gif()
    .toBuffer();
  await expect(transform(gif, { maxPixels: 100 })).rejects.toThrow(/10 frames of 10x10 .* 800 .*`maxAnimationPixels`/);
  expect(await codeOf(transform(gif, { maxAnimationPixels: 1000 }))).toBe('resolved');
  const procedures = [{ type: 'scale', width: 11 }];
  expect(await codeOf(transform(gif, { maxAnimationPixels: 1000, procedures }))).toBe('limit-exceeded');
  const { loop, delay } = await sharp((await transform(gif, { loop: 3, delay: 200 })).data).metadata();
  expect([loop, delay?.[0]]).toEqual([3, 200]);
});

test('a format in JavaScript obeys maxMemory', async () => {
  let [running, most] = [0, 0];
  const size = { width: 8, height: 8, channels: 1 } as const;
  defineFormat({
    name: 'counted',
    summary: 'a test format',
    signatures: [{ bytes: 'COUNTED' }],
    header: () => size,
    async load() {
      most = Math.max(most, ++running);
      await new Promise((resolve) => setTimeout(resolve, 30));
      running--;
      return { ...size, data: new Uint8Array(64) };
    },
  });
  const mostAtOnce = async (maxMemory: string) => {
    most = 0;
    const folder = folderWith({ 'in/a': 'COUNTED', 'in/b': 'COUNTED', 'in/c': 'COUNTED' });
    expect((await runIn(folder, { jobs: 3, maxMemory, format: 'png' })).summary.written).toBe(3);
    return most;
  };
  expect([await mostAtOnce('10MB'), await mostAtOnce('1GB')]).toEqual([1, 3]);
});

test.runIf(process.platform === 'linux')('a worker that is ended in an isolated batch leaves no child', async () => {
  const folder = folderWith(await jpegsNamed('in/a.jpg', 'in/b.jpg'));
  const recipe = { inputs: [path.join(folder, 'in')], folder: path.join(folder, 'out'), isolate: true };
  // It stays busy in the callback, so that the batch cannot end its child by itself.
  const onResult = "() => { require('node:worker_threads').parentPort.postMessage(0); for (;;); }";
  const entry = JSON.stringify(new URL('../../dist/index.js', import.meta.url));
  const worker = new Worker(
    `import(${entry}).then(({ run }) => run(${JSON.stringify(recipe)}, { onResult: ${onResult} }))`,
    { eval: true },
  );
  await once(worker, 'message');
  const children = () =>
    String(execFileSync('ps', ['-o', 'comm=', '--ppid', String(process.pid)])).match(/node/g) ?? [];
  expect(children()).toHaveLength(1);
  await worker.terminate();
  expect(children()).toEqual([]);
});
