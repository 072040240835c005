import path from 'node:path';
import { load } from '../../document/graph.js';
import { statusOf } from '../../items/stamp.js';
import { nameOf } from '../../naming/extension.js';
import { COPY } from '../../recipe/options.js';
import type { Destinations, Wish } from '../destinations/destinations.js';
import { NO_SIZE, type Planned, plannedAt, withContent } from './planned.js';
import type { Work } from './work.js';

/** Pictures that share a sidecar share their name, and so come close together. */
const REMEMBERED = 256;

const recent = new WeakMap<Destinations, Set<string>>();

function isFirstTime(key: string, destinations: Destinations): boolean {
  const keys = recent.get(destinations) ?? new Set();
  if (keys.has(key)) return false;
  recent.set(destinations, keys.add(key));
  if (keys.size > REMEMBERED) keys.delete(keys.values().next().value as string);
  return true;
}

/** The extension as the file beside `stem` has it. */
function endingBeside(stem: string, written: string): string | undefined {
  const extension = written.replace(/^\./, '');
  const spellings = [extension, extension.toLowerCase(), extension.toUpperCase()];
  return spellings.find((ending) => statusOf(`${stem}.${ending}`)?.isFile());
}

/** Copies of `a.xmp` and `a.jpg.xmp` for the picture that `wish` has put at `output`, named after that. */
export async function planSidecars(
  work: Work,
  wish: Wish,
  output: string,
  destinations: Destinations,
): Promise<Planned[]> {
  const input = work.setting.item.source.path as string;
  const formsOf = (file: string): string[] => [path.join(path.dirname(file), nameOf(path.basename(file)).stem), file];
  const outputs = formsOf(path.resolve(output));
  const planned: Planned[] = [];
  for (const written of wish.settings.sidecars ?? []) {
    for (const [form, from] of formsOf(input).entries()) {
      const to = outputs[form] as string;
      const extension = endingBeside(from, written);
      const file = `${from}.${extension}`;
      if (!extension || file === input || from === to || !isFirstTime(`${file}\0${to}`, destinations)) continue;
      const destination = await destinations.claim({ ...wish, stem: path.basename(to), extension });
      const request = { format: COPY, pages: [load({ path: file }, NO_SIZE)] };
      const date = wish.settings.keepDate && { modifiedMs: statusOf(file)?.mtimeMs ?? 0 };
      planned.push(withContent(plannedAt(destination, { ...request, ...date }, work, false), { file }));
    }
  }
  return planned;
}
