import type { Header } from '../../engine/header.js';
import type { Failure } from '../../engine/job.js';
import { isFailure } from '../../engine/session.js';
import type { Item } from '../../items/item.js';
import { statusOf } from '../../items/stamp.js';
import { captureTime } from '../../naming/metadata.js';
import { localTime } from '../../text/strftime.js';
import type { Batch } from '../prepare/prepare.js';

const CHUNK_SIZE = 64;

/** By the clock on the wall, as `[capture date]` tells it, so that names and order agree. */
function timeTaken(header: Header | Failure | undefined): number {
  if (!header || isFailure(header)) return Number.MAX_VALUE;
  const taken = captureTime(header.metadata);
  const { clock, microsecond } = taken ?? localTime(new Date(header.modifiedMs ?? 0));
  return Math.floor(clock.getTime() / 1000) + microsecond / 1e6;
}

async function ranksOf(files: readonly Item[], { session, settings }: Batch): Promise<number[]> {
  const sources = files.map(({ source }) => source);
  if (settings.sort === 'date-taken') return (await session.probe(sources, true)).map(timeTaken);
  if (settings.sort === 'name') return sources.map(() => 0);
  const member = settings.sort === 'size' ? 'size' : 'mtimeMs';
  return sources.map(({ path }) => statusOf(path as string)?.[member] ?? Number.MAX_VALUE);
}

/** The files in the recipe's order. Equals keep that of their names. It holds every path, but no header. */
export async function* sorted(files: AsyncIterable<Item[]>, batch: Batch): AsyncGenerator<Item[]> {
  const ranked: { readonly item: Item; readonly rank: number }[] = [];
  for await (const chunk of files) {
    const ranks = await ranksOf(chunk, batch);
    ranked.push(...chunk.map((item, index) => ({ item, rank: ranks[index] ?? 0 })));
  }
  ranked.sort((a, b) => a.rank - b.rank);
  // Taken from the end, so that an item is let go once it is done.
  if (!batch.settings.reverse) ranked.reverse();
  while (ranked.length > 0) {
    yield ranked
      .splice(-CHUNK_SIZE)
      .reverse()
      .map(({ item }) => item);
  }
}
