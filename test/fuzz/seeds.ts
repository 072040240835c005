import fs from 'node:fs';
import path from 'node:path';
import { join, unzip } from '../support/binary.js';
import { FLAT_SEEDS } from './flat-seeds.js';
import { LAYERED_SEEDS } from './layered-seeds.js';

/** The form that `asArchive` in layered_targets.cpp takes. */
const bareMembersOf = (archive: Buffer) =>
  join(Object.entries(unzip(archive)).map(([name, contents]) => [name, '\n', contents, '\n--member--\n']));

export async function writeSeeds(target: string, folder: string) {
  const files: Buffer[] = await { ...FLAT_SEEDS, ...LAYERED_SEEDS }[target]();
  const archives = files.filter((file) => file.toString('latin1', 0, 2) === 'PK');
  for (const [index, bytes] of [...files, ...archives.map(bareMembersOf)].entries()) {
    fs.writeFileSync(path.join(folder, `seed-${index}`), bytes);
  }
}
