import fs from 'node:fs';
import { expect, test } from 'vitest';
import { StateFile } from '../../lib/batch/incremental/state-file.js';
import { jpegsNamed, runIn } from '../support/batch.js';
import { folderWith } from '../support/files.js';

const stored = fs.readFileSync(new URL('stored/state-1.txt', import.meta.url));

test('the entries of a state file of format 1 are read', () => {
  const state = new StateFile(folderWith({ '.pixmill-state': stored }), expect.unreachable);
  expect([...(state.get('sub/é "1".jpg') ?? [])]).toEqual([-5, 2147483647, 77, 0]);
});

test('an update goes on from a state file of format 1', async () => {
  // It says that a killed run was writing a-small.jpg, which therefore is no input.
  const folder = folderWith({ ...(await jpegsNamed('in/a.jpg', 'in/a-small.jpg')), 'in/.pixmill-state': stored });
  const { results } = await runIn(folder, { besideInput: true, name: '[image name]-small', overwrite: 'update' });
  expect(results).toMatchObject([{ status: 'written', output: expect.stringMatching(/a-small\.jpg$/) }]);
});
