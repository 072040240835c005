import fs from 'node:fs';
import path from 'node:path';
import { join, unzip } from '../support/binary.js';
import { ENCODER_SEEDS } from './encoder-seeds.js';
import { FLAT_SEEDS } from './flat-seeds.js';
import { LAYERED_SEEDS } from './layered-seeds.js';

/** The form that `asArchive` in layered_targets.cpp takes. */
const bareMembersOf = (archive: Buffer) =>
  join(Object.entries(unzip(archive)).map(([name, contents]) => [name, '\n', contents, '\n--member--\n']));

const salvage = async () =>
  (await Promise.all((['bmp', 'gif', 'jpeg', 'png', 'pnm', 'qoi'] as const).map((name) => FLAT_SEEDS[name]()))).flat();

const SEEDS = { ...FLAT_SEEDS, ...LAYERED_SEEDS, ...ENCODER_SEEDS, salvage, 'webp-chunks': FLAT_SEEDS.webp };

export async function writeSeeds(target: string, folder: string) {
  if (!(target in SEEDS)) throw new Error(`the target "${target}" has no seeds; add some in test/fuzz`);
  const files: Buffer[] = await SEEDS[target]();
  const archives = files.filter((file) => file.toString('latin1', 0, 2) === 'PK');
  for (const [index, bytes] of [...files, ...archives.map(bareMembersOf)].entries()) {
    fs.writeFileSync(path.join(folder, `seed-${index}`), bytes);
  }
}
