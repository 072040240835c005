import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import { Queue } from 'bullmq';
import { Redis } from 'ioredis';
import { expect, onTestFinished, test } from 'vitest';
import { decodeJob, encodeJob } from '../../lib/queue/protocol.js';
import { jpegsNamed, png, runIn } from '../support/batch.js';
import { pixmill } from '../support/cli.js';
import { filesUnder, folderWith, scratchFolder } from '../support/files.js';
import { contentsOf, FRAGILE_PLUGIN, photos, picturesIn, started, startPixmill, until } from './support.js';

async function freePort() {
  const server = net.createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as net.AddressInfo;
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** It keeps nothing on disk, so a new one on the same port has lost everything. */
async function startRedis(port?: number) {
  port ??= await freePort();
  const server = started('redis-server', ['--bind', '127.0.0.1', '--port', `${port}`, '--save', ''], scratchFolder());
  await until(() => server.printed.stdout.includes('Ready to accept'));
  return { ...server, port, url: `redis://127.0.0.1:${port}` };
}

async function startWorker(folder: string, url: string, ...args: string[]) {
  const worker = startPixmill(folder, ['worker', '--queue', url, '-j', '1', '--takeover', '3', ...args]);
  await until(() => worker.printed.stderr.includes('working for'));
  return worker;
}

const COUNT = 300;
const CONVERT = 'convert in -f webp --fit 50 --json'.split(' ');

/** A batch that is under way on one worker, and what it is to end with. */
async function midRun(...args: string[]) {
  const folder = folderWith(await photos(COUNT));
  const out = path.join(folder, 'out');
  const local = await pixmill(folder, [...CONVERT, '-o', 'out']);
  const expected = contentsOf(out);
  fs.rmSync(out, { recursive: true });
  const redis = await startRedis();
  const worker = await startWorker(folder, redis.url);
  const send = () => startPixmill(folder, [...CONVERT, '-o', 'out', '--queue', redis.url, ...args]);
  const sender = send();
  await until(() => picturesIn(out).length >= 20);
  // It stands still, so that the batch cannot end before the test strikes.
  worker.child.kill('SIGSTOP');
  expect(picturesIn(out).length).toBeLessThan(COUNT);
  return { folder, out, expected, report: local.lines.slice(0, -1), redis, worker, sender, send };
}

test("a killed worker's jobs are taken over", async () => {
  const { folder, out, expected, report, redis, worker, sender } = await midRun();
  await worker.kill();
  await startWorker(folder, redis.url);
  expect(await sender.ended).toBe(0);
  expect(contentsOf(out)).toEqual(expected);
  expect(sender.lines().slice(0, -1)).toEqual(report);
});

test('a worker that wakes after its jobs were taken over leaves nothing', async () => {
  const { folder, out, expected, redis, worker, sender } = await midRun();
  await startWorker(folder, redis.url);
  expect(await sender.ended).toBe(0);
  worker.child.kill('SIGCONT');
  expect(await worker.kill('SIGTERM')).toBe(0);
  expect(contentsOf(out)).toEqual(expected);
});

test('a killed sender is started again', async () => {
  const { out, expected, worker, sender, send } = await midRun('--overwrite', 'update');
  await until(() => fs.existsSync(path.join(out, '.pixmill-state')));
  await sender.kill();
  worker.child.kill('SIGCONT');
  const again = send();
  expect(await again.ended).toBe(0);
  expect(again.lines().at(-1).summary.skipped).toBeGreaterThan(0);
  expect(contentsOf(out)).toEqual(expected);
});

test('Redis dies and comes back empty', async () => {
  const { out, expected, report, redis, worker, sender } = await midRun();
  await redis.kill();
  worker.child.kill('SIGCONT');
  await until(() => sender.printed.stderr.includes('waiting for it to come back'));
  await startRedis(redis.port);
  expect(await sender.ended).toBe(0);
  expect(contentsOf(out)).toEqual(expected);
  expect(sender.lines().slice(0, -1)).toEqual(report);
});

test('an interrupted sender ends at once, with whole outputs only', async () => {
  const { out, expected, worker, sender } = await midRun();
  expect(await sender.kill('SIGINT')).toBe(130);
  worker.child.kill('SIGCONT');
  await worker.kill('SIGTERM');
  expect(expected).toMatchObject(contentsOf(out));
});

test('an item that kills workers fails after three tries, and no other with it', async () => {
  const pictures = await Promise.all([13, 15, 16, 17].map(async (width) => [`in/${width}.png`, await png(width, 8)]));
  const folder = folderWith({ ...Object.fromEntries(pictures), 'fragile.mjs': FRAGILE_PLUGIN });
  const { url } = await startRedis();
  const plugin = ['--plugin', 'fragile.mjs'];
  const sender = startPixmill(folder, [
    'convert',
    'in',
    '-o',
    'out',
    '-f',
    'fragile',
    '--json',
    '--queue',
    url,
    ...plugin,
  ]);
  const ended = sender.ended.then(() => 'sender');
  let deaths = 0;
  while ((await Promise.race([ended, (await startWorker(folder, url, ...plugin)).ended])) !== 'sender') deaths++;
  expect(sender.lines().slice(0, -1)).toMatchObject([
    { error: { code: 'crashed', message: expect.stringContaining('SIGSEGV') } },
    { error: { code: 'crashed', message: expect.stringContaining('3 workers died') } },
    { status: 'written' },
    { status: 'written' },
  ]);
  expect(deaths).toBe(3);
  expect(filesUnder(path.join(folder, 'out'))).toEqual(['16.fragile', '17.fragile']);
});

test('a worker keeps to its roots, its own plug-ins and its own version', async () => {
  const folder = folderWith({ ...(await jpegsNamed('open/in/a.jpg', 'closed/b.jpg')), 'fragile.mjs': FRAGILE_PLUGIN });
  const open = path.join(folder, 'open');
  fs.symlinkSync('../../closed/b.jpg', path.join(open, 'in/b.jpg'));
  fs.symlinkSync('../closed', path.join(open, 'door'));
  const { url: queue } = await startRedis();
  await startWorker(folder, queue, '--root', 'open');
  const refused = { error: { code: 'refused', message: expect.stringContaining('outside its folders') } };
  expect((await runIn(open, { queue })).results).toMatchObject([{ status: 'written' }, refused]);
  expect((await runIn(open, { queue, folder: path.join(open, 'door/new') })).results).toMatchObject([refused, refused]);
  expect(filesUnder(path.join(folder, 'closed'))).toEqual(['b.jpg']);

  const args = 'convert in/a.jpg -o out -f fragile --plugin ../fragile.mjs --json --queue'.split(' ');
  expect((await pixmill(open, [...args, queue])).lines[0].error.code).toBe('unsupported-format');

  const [connection, listener] = [new Redis(queue), new Redis(queue)];
  onTestFinished(() => [connection, listener].forEach((each) => void each.disconnect()));
  await listener.subscribe('old');
  const answer = once(listener, 'message');
  await new Queue('pixmill', { connection }).add('job', { version: '0.0.1', channel: 'old', outputs: 1 });
  expect(JSON.parse((await answer)[1]).outcomes).toMatchObject([
    { error: { code: 'refused', message: expect.stringContaining('the sender 0.0.1') } },
  ]);
});

test('layers, overlays, text and steps that read pixels come out as they do locally', async () => {
  const example = (name: string) => fs.readFileSync(new URL(`../../examples/${name}`, import.meta.url));
  const folder = folderWith({
    'in/a.xcf': example('poster.xcf'),
    'in/b.psd': example('poster.psd'),
    'l.png': await png(),
  });
  const { url: queue } = await startRedis();
  await startWorker(folder, queue, '-j', '2');
  const procedures = [
    { type: 'crop', trim: true },
    { type: 'scale', width: 80 },
    { type: 'insert-foreground', file: path.join(folder, 'l.png') },
    { type: 'insert-text', text: '[image name]' },
  ];
  for (const recipe of [{ mode: 'export-layers', procedures }, { mode: 'edit-layers' }] as const) {
    const [here, there] = ['here', 'there'].map((name) => path.join(folder, name, recipe.mode));
    const local = await runIn(folder, { ...recipe, folder: here });
    expect((await runIn(folder, { ...recipe, folder: there, queue })).summary.written).toBe(local.results.length);
    expect(contentsOf(there)).toEqual(contentsOf(here));
  }
});

test('without Redis nothing starts, and the password is not shown', async () => {
  const folder = folderWith(await jpegsNamed('in/a.jpg'));
  const url = `redis://me:secret@127.0.0.1:${await freePort()}`;
  for (const command of [['worker'], ['convert', 'in', '-o', 'out']]) {
    const { status, stderr } = await pixmill(folder, [...command, '--queue', url]);
    expect(status).toBe(2);
    expect(stderr).toMatch(/^error: there is no way into Redis at redis:\/\/127.*redis-server/);
  }
});

test('a job crosses with its bytes and odd numbers', () => {
  const args = { profile: Buffer.from([0, 255]), limit: -Infinity, text: '{"$bytes":"x"}', list: [1.5, null] };
  const job = { sources: [], outputs: [], nodes: [{ op: 'x', inputs: [], width: 1, height: 1, args }] };
  expect(decodeJob(encodeJob(job))).toEqual(job);
});

test('sets, hashed names, copies and sheets come out of a queue as they do without one', async () => {
  const exports = [
    { format: ['webp', 'jpg'], widths: [16, 32], name: '[output hash]' },
    { format: 'copy', sidecars: ['xmp'] },
    { exportMode: 'sheet', sheet: { layout: 'pack', trim: true } },
  ];
  const recipe = { inputs: ['in'], folder: 'out', manifest: 'out/images.json', report: 'out/report.csv', exports };
  const folder = folderWith({ 'in/a.png': await png(), 'in/a.xmp': 'notes', 'r.json': JSON.stringify(recipe) });
  const out = path.join(folder, 'out');
  await pixmill(folder, ['run', 'r.json']);
  const expected = contentsOf(out);
  expect(filesUnder(out)).toHaveLength(10);
  fs.rmSync(out, { recursive: true });
  const { url } = await startRedis();
  await startWorker(folder, url);
  expect(await pixmill(folder, ['run', 'r.json', '--queue', url])).toMatchObject({ status: 0 });
  expect(contentsOf(out)).toEqual(expected);
});
