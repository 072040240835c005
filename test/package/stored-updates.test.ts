import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { pixmill } from '../support/cli.js';
import { folderWith } from '../support/files.js';

/** A project after one update, as the version in the file's name left it. */
interface Sample {
  args: string[];
  files: Record<string, { text?: string; base64?: string; modified?: string }>;
}

const samplesIn = (name: string): Record<string, Sample> =>
  JSON.parse(fs.readFileSync(new URL(`stored/${name}`, import.meta.url), 'utf8'));
const FIRST = samplesIn('updates-0.1.json');

function restore({ files }: Sample) {
  const contents = Object.entries(files).map(([name, { text, base64 }]) => [
    name,
    text ?? Buffer.from(base64, 'base64'),
  ]);
  const folder = folderWith(Object.fromEntries(contents));
  // Node cannot set nanoseconds.
  for (const [name, { modified }] of Object.entries(files))
    if (modified) execFileSync('touch', ['-d', `@${modified}`, path.join(folder, name)]);
  return folder;
}

async function statuses(folder: string, args: string[]) {
  const { lines, stderr } = await pixmill(folder, [...args, '--json']);
  return [...new Set(lines.slice(0, -1).map(({ status }) => status))].join() || stderr;
}

const { 'outputs among the inputs': beside, ...inPlace } = FIRST;

describe.each([
  ['the state of version 0.1', inPlace],
  ['a ledger of format 1', samplesIn('ledger-1.json')],
])('a file that is finished by %s', (_, samples) => {
  test.each(Object.entries(samples))('stays finished: %s', async (_name, sample) => {
    const folder = restore(sample);
    expect(await statuses(folder, [...sample.args, '--force'])).toBe('skipped');
    for (const name of Object.keys(sample.files)) fs.utimesSync(path.join(folder, name), 1e9, 1e9);
    expect(await statuses(folder, sample.args)).toBe('skipped');
  });

  test('stays finished from another folder, and after another recipe', async () => {
    const folder = restore(samples['a recipe with an overlay']);
    const other = ['convert', 'in', '--in-place', '--overwrite', 'update', '-p', 'invert'];
    expect(await statuses(folder, other)).toBe('written');
    expect(await statuses(path.join(folder, 'in'), ['run', '../r.yaml'])).toBe('skipped');
  });
});

test('a file that version 0.1 replaced just before it was killed is finished', async () => {
  const folder = restore(FIRST.flags);
  const state = path.join(folder, 'in/.pixmill-state');
  fs.writeFileSync(state, fs.readFileSync(state, 'utf8').replace(/.*\n$/, ''));
  expect(await statuses(folder, FIRST.flags.args)).toBe('skipped');
});

test('an output that version 0.1 wrote among the inputs is no input', async () => {
  const { lines } = await pixmill(restore(beside), [...beside.args, '--json']);
  expect(lines.slice(0, -1)).toMatchObject([{ input: 'in/a.png', output: 'in/a-small.png' }]);
});
