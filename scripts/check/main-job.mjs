import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import sharp from 'sharp';
import { root } from '../setup/steps.mjs';

/** An empty project that holds the example photos. */
export function newProject(folder) {
  fs.mkdirSync(folder, { recursive: true });
  fs.writeFileSync(path.join(folder, 'package.json'), '{ "private": true }\n');
  fs.cpSync(path.join(root, 'examples/photos'), path.join(folder, 'photos'), { recursive: true });
  return folder;
}

/** Runs the installed command in a project; `node` is how to start Node there. Gives its JSON lines. */
export function installedPixmill(project, args, node = [process.execPath]) {
  const [program, ...rest] = [...node, 'node_modules/pixmill/dist/cli.js', ...args, '--json'];
  const output = execFileSync(program, rest, { cwd: project, encoding: 'utf8' });
  return output
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
}

/** Converts the photos, and gives the pipelines that made the results. */
export async function runMainJob(project, format, node) {
  const lines = installedPixmill(
    project,
    ['convert', 'photos', '-o', `out-${format}`, '-f', format, '--fit', '800'],
    node,
  );
  const results = lines.filter((line) => line.status === 'written');
  assert.equal(results.length, 4);
  for (const { output } of results) {
    const { info } = await sharp(path.join(project, output)).raw().toBuffer({ resolveWithObject: true });
    assert.equal(Math.max(info.width, info.height), 800);
  }
  return results.map(({ pipeline }) => pipeline);
}
