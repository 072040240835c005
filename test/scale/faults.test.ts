import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { addon } from '../../lib/engine/addon.js';
import { cgroupAllowance } from '../../lib/engine/machine.js';
import { jpeg, jpegsNamed, png, runIn } from '../support/batch.js';
import { pixmill } from '../support/cli.js';
import { filesUnder, folderWith } from '../support/files.js';
import { contentsOf, FRAGILE_PLUGIN, photos, startPixmill } from './support.js';

const outcomesOf = (lines) => lines.filter((line) => line.status).map((line) => line.error?.code ?? line.status);

/** A small disk at `out`. False where mounting is not permitted. */
function mountOut(folder: string, options: string) {
  const out = path.join(folder, 'out');
  fs.mkdirSync(out);
  if (spawnSync('mount', ['-t', 'tmpfs', '-o', options, 'tmpfs', out]).status !== 0) return false;
  onTestFinished(() => void spawnSync('umount', [out]));
  return true;
}

test.for([false, true])(
  'a full disk fails the item and keeps the old output (isolate %s)',
  async (isolate, { skip }) => {
    const folder = folderWith({ 'in/a.png': await png(400, 400), 'in/b.png': await png(8, 8) });
    if (!mountOut(folder, 'size=64k')) skip();
    fs.writeFileSync(path.join(folder, 'out/a.png'), 'old');
    const { results, outputs, out } = await runIn(folder, { overwrite: 'replace', jobs: 1, isolate });
    expect(outcomesOf(results)).toEqual(['disk-full', 'written']);
    expect(outputs).toEqual(['a.png', 'b.png']);
    expect(fs.readFileSync(path.join(out, 'a.png'), 'utf8')).toBe('old');
  },
);

test('a read-only folder is named as that', async ({ skip }) => {
  const folder = folderWith(await jpegsNamed('in/a.jpg'));
  if (process.getuid?.() !== 0) fs.mkdirSync(path.join(folder, 'out'), 0o555);
  else if (!mountOut(folder, 'ro')) skip();
  const { results } = await runIn(folder, { overwrite: 'update' });
  expect(results).toMatchObject([{ error: { code: 'write-failed', message: expect.stringContaining('read-only') } }]);
});

test('a file that vanishes after it was listed fails alone', async () => {
  const folder = folderWith(await jpegsNamed('in/a.jpg', 'in/b.jpg'));
  const plugin = `import fs from 'node:fs';
    export default ({ defineProcedure }) => defineProcedure({ name: 'lose', summary: '',
      apply: ({ file, name }) => name === 'a' && fs.rmSync(file) });`;
  fs.writeFileSync(path.join(folder, 'lose.mjs'), plugin);
  const { lines } = await pixmill(folder, 'convert in -o other --plugin lose.mjs -p lose --json'.split(' '));
  expect(outcomesOf(lines)).toEqual(['not-found', 'written']);
});

test('loops of links are reported, and the rest is converted', async () => {
  const folder = folderWith(await jpegsNamed('in/a.jpg'));
  fs.symlinkSync('loop.jpg', path.join(folder, 'in/loop.jpg'));
  fs.symlinkSync('.', path.join(folder, 'in/again'));
  const { results, warnings, outputs } = await runIn(folder);
  expect(results[1]).toMatchObject({ error: { message: expect.stringContaining('a loop of symbolic links') } });
  expect(warnings).toEqual([expect.stringContaining('again is a link back')]);
  expect(outputs).toEqual(['a.jpg']);
});

test.skipIf(process.platform !== 'linux')('a name that is not UTF-8 is named as that', async () => {
  const folder = folderWith(await jpegsNamed('in/real \uFFFD.jpg'));
  fs.writeFileSync(Buffer.from(`${folder}/in/caf\xe9.jpg`, 'latin1'), await jpeg());
  fs.mkdirSync(Buffer.from(`${folder}/in/d\xe9`, 'latin1'));
  const { results } = await runIn(folder);
  spawnSync('rm', ['-r', path.join(folder, 'in')]);
  const refusal = { error: { code: 'unreadable', message: expect.stringContaining('not UTF-8') } };
  expect(results).toMatchObject([refusal, refusal, { status: 'written' }]);
});

test('a closed pipe does not stop the batch', async () => {
  const folder = folderWith(await photos(200));
  const running = startPixmill(folder, ['convert', 'in', '-o', 'out']);
  running.child.stdout.destroy();
  expect(await running.ended).toBe(0);
  expect(running.printed.stderr).toMatch(/^200 written/);
  const single = startPixmill(folder, ['convert', 'in/1.jpg', '-o', '-']);
  single.child.stdout.destroy();
  expect(await single.ended).toBe(1);
  expect(single.printed.stderr).toMatch(/^error: [^\n]*\n$/);
});

test.each([
  { constraints: [{ type: 'matching-text', mode: 'regex', text: '^(a+)+\\.jpg' }] },
  { constraints: [{ type: 'matching-text', mode: 'regex', text: `^${'a*'.repeat(12)}[.]` }] },
  { name: '[replace, [image name], [^(a|aa)+$], [b] ]' },
  { procedures: [{ type: 'recode-name', decode: '^(a*)*[.]', create: 'b' }] },
])('a regular expression that would run for ever fails its item: %j', async (recipe) => {
  const { results } = await runIn(folderWith(await jpegsNamed('in/aa.jpg', `in/${'a'.repeat(80)}x.jpg`)), recipe);
  expect(outcomesOf(results)).toEqual(['written', 'timeout']);
});

async function fragileFolder(orders: Record<string, string>, widths: number[]) {
  const pictures = await Promise.all(widths.map(async (width) => [`in/${width}.png`, await png(width, 8)]));
  return folderWith({ ...orders, ...Object.fromEntries(pictures), 'fragile.mjs': FRAGILE_PLUGIN });
}
const FRAGILE = 'convert in -o out -f fragile --plugin fragile.mjs --json'.split(' ');

test('with isolate, a crash in a header or a job fails that item only', async () => {
  const folder = await fragileFolder({ 'in/a.fragile': 'FRAG crash', 'in/b.fragile': 'FRAG fine' }, [12, 13, 16]);
  const { lines, status } = await pixmill(folder, [...FRAGILE, '--isolate']);
  expect(outcomesOf(lines)).toEqual(['written', 'crashed', 'written', 'crashed', 'written']);
  expect(lines[1].error.message).toMatch(/13\.png.*SIGSEGV/);
  expect(status).toBe(1);
  expect(filesUnder(path.join(folder, 'out'))).toEqual(['12.fragile', '16.fragile', 'b.fragile']);
});

test('a codec that hangs is stopped by the time limit', async () => {
  const { lines } = await pixmill(await fragileFolder({}, [12, 14, 16]), [...FRAGILE, '--timeout', '2']);
  expect(outcomesOf(lines)).toEqual(['written', 'timeout', 'written']);
});

test.each(['rename-existing', 'replace'] as const)('isolate gives the same files, with %s', async (overwrite) => {
  const files = { ...(await photos(20)), 'out/1.jpg': 'old' };
  const results = [];
  for (const isolate of [false, true]) {
    const folder = folderWith(files);
    fs.chmodSync(path.join(folder, 'out/1.jpg'), 0o600);
    const { out } = await runIn(folder, { isolate, overwrite, sync: true, procedures: [{ type: 'crop', trim: true }] });
    results.push([contentsOf(out), fs.statSync(path.join(out, '1.jpg')).mode]);
  }
  expect(results[1]).toEqual(results[0]);
});

test("leftovers go when their writer is dead, and another machine's after a day", async () => {
  const machine = addon().temporaryPrefix().replace(/\d+-$/, '');
  const dead = spawnSync('true').pid;
  const kept = [`${machine}${process.pid}-99999.tmp`, `.pixmill-1-${dead}-0.tmp`, '.pixmill-notes.tmp'];
  const names = [...kept, `${machine}${dead}-0.tmp`, `sub/${machine}${dead}-1.tmp`].map((name) => `out/${name}`);
  const folder = folderWith(await jpegsNamed('in/sub/a.jpg', ...names));
  expect((await runIn(folder, {}, { dryRun: true })).outputs).toHaveLength(5);
  expect((await runIn(folder)).outputs).toEqual([...kept, 'sub/a.jpg'].sort());
  const later = vi.spyOn(Date, 'now').mockReturnValue(Date.now() + 25 * 3600_000);
  onTestFinished(() => later.mockRestore());
  expect((await runIn(folder, { overwrite: 'skip' })).outputs).toEqual(['.pixmill-notes.tmp', 'sub/a.jpg']);
});

test('cgroup limits count, from any group above', () => {
  const version2 = folderWith({
    'proc/self/cgroup': '0::/pod/box\n',
    'sys/fs/cgroup/pod/cpu.max': '150000 100000\n',
    'sys/fs/cgroup/pod/memory.max': 'max\n',
    'sys/fs/cgroup/pod/box/cpu.max': 'max 100000\n',
    'sys/fs/cgroup/pod/box/memory.max': '536870912\n',
  });
  expect(cgroupAllowance(version2)).toEqual({ cpus: 2, bytes: 2 ** 29 });
  const version1 = folderWith({
    'proc/self/cgroup': '4:memory:/docker/abc\n2:cpu,cpuacct:/docker/abc\n0::/\n',
    'sys/fs/cgroup/cpu/cpu.cfs_quota_us': '50000\n',
    'sys/fs/cgroup/cpu/cpu.cfs_period_us': '100000\n',
    'sys/fs/cgroup/memory/memory.limit_in_bytes': '1073741824\n',
  });
  expect(cgroupAllowance(version1)).toEqual({ cpus: 1, bytes: 2 ** 30 });
  expect(cgroupAllowance(folderWith({}))).toEqual({ cpus: Infinity, bytes: Infinity });
});
