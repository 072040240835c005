import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { startPixmill } from '../scale/support.js';
import { pixmill } from '../support/cli.js';
import { folderWith } from '../support/files.js';
import { photo } from '../support/pictures.js';
import { seeded } from '../support/seeded.js';

const FILES = 36;
const ROUNDS = 5;
/** None gives the same when it is applied again. */
const STEPS = ['invert', 'scale width=75%', 'crop margin=1', 'rotate angle=90', 'blur sigma=1'];
const ENCODINGS = [[], ['-q', '70'], ['--metadata', 'none'], ['--density', '300']];
const WAYS = [[], ['-j', '1'], ['--keep-date'], ['--force'], ['--isolate']];

test.each([1, 2, 3])('whatever happens, a file is changed once or not at all (seed %i)', async (seed) => {
  const { integer, pick } = seeded(seed);
  const files: Record<string, Buffer> = {};
  for (let n = 0; n < FILES; n++) {
    const format = pick(['png', 'jpeg', 'webp', 'tiff'] as const);
    const picture = photo(integer(24, 90), integer(24, 90), { seed: n }).toFormat(format, { compression: 'deflate' });
    files[`in/${pick(['', 'x/', 'x/y/'])}f${n}.${format}`] = await picture.toBuffer();
  }
  const steps = [...new Set([pick(STEPS), pick(STEPS)])].flatMap((step) => ['-p', step]);
  const recipe = [...steps, ...pick(ENCODINGS)];
  const [judge, home] = [
    folderWith(files),
    folderWith(Object.fromEntries(Object.entries(files).map(([name, bytes]) => [`0/${name}`, bytes]))),
  ];
  expect((await pixmill(judge, ['convert', 'in', '-o', 'once/in', ...recipe])).status).toBe(0);

  let project = path.join(home, '0');
  fs.symlinkSync('x', path.join(project, 'in/latest'));
  const pictures = () =>
    ['in', 'in/x', 'in/x/y'].flatMap((folder) =>
      fs
        .readdirSync(path.join(project, folder))
        .flatMap((name) => (/^f\d/.test(name) ? path.join(project, folder, name) : [])),
    );
  const timesChanged = (file: string) => {
    const name = Object.keys(files).find(
      (each) => path.basename(each).split('.')[0] === /^f\d+/.exec(path.basename(file))[0],
    );
    const bytes = fs.readFileSync(file);
    return [files[name], fs.readFileSync(path.join(judge, 'once', name))].findIndex((each) => each.equals(bytes));
  };
  const start = () => {
    const [cwd, input] = pick([
      [project, 'in'],
      [path.join(project, 'in'), '.'],
      [home, path.join(project, 'in')],
    ]);
    return startPixmill(cwd, ['convert', input, '--in-place', '--overwrite', 'update', ...recipe, ...pick(WAYS)]);
  };

  for (let round = 1; round <= ROUNDS; round++) {
    // The kill comes after so many changes in the folders, which fall between any two steps of a replacement.
    let changes = integer(1, 60);
    const runs = Array.from({ length: integer(1, 2) }, start);
    const watchers = ['in', 'in/x', 'in/x/y'].map((folder) =>
      fs.watch(path.join(project, folder), () => --changes === 0 && runs.map((run) => run.kill())),
    );
    await Promise.all(runs.map((run) => run.ended));
    for (const watcher of watchers) watcher.close();
    for (const file of pictures()) expect(timesChanged(file), `${file} in round ${round}`).not.toBe(-1);

    const [touched, moved] = [pick(pictures()), pick(pictures())];
    fs.utimesSync(touched, round, round);
    fs.renameSync(moved, path.join(project, pick(['in', 'in/x']), path.basename(moved).replace('.', `-${round}.`)));
    // A child of a killed run takes a moment to notice.
    await sleep(20);
    fs.renameSync(project, path.join(home, String(round)));
    project = path.join(home, String(round));
  }
  const last = start();
  expect(await last.ended, last.printed.stderr).toBe(0);
  expect(pictures().map(timesChanged)).toEqual(Array(FILES).fill(1));
});
