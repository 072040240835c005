import { isFailure } from '../engine/session.js';
import type { Item } from '../items/item.js';
import type { Filter } from './filters.js';
import type { Batch, PreparedExport } from './prepare.js';
import { failureFrom } from './results.js';

/** An item and the exports that take it. */
export interface Selection {
  readonly item: Item;
  readonly exports: readonly PreparedExport[];
  /** When no export takes it: the type of the constraint that is in the way. */
  readonly excludedBy?: string | undefined;
}

/** Failures that say nothing about what the file is. No constraint on its contents may hide them. */
const UNJUDGEABLE = new Set(['not-found', 'unreadable']);

/** Applies the constraints of one phase: those that go by name, or those that need the header. */
function narrowed(batch: Batch, { item, exports }: Selection, needsHeader: boolean): Selection {
  if (exports.length === 0) return { item, exports };
  const firstFailed = (filters: readonly Filter[]): string | undefined =>
    filters.find((filter) => filter.needsHeader === needsHeader && !filter.passes(item))?.type;
  try {
    const common = firstFailed(batch.filters);
    if (common !== undefined) return { item, exports: [], excludedBy: common };
    const verdicts = exports.map((each) => firstFailed(each.filters));
    const taking = exports.filter((_, index) => verdicts[index] === undefined);
    return { item, exports: taking, excludedBy: taking.length === 0 ? verdicts[0] : undefined };
  } catch (error) {
    item.header = failureFrom(error);
    return { item, exports };
  }
}

async function selectChunk(batch: Batch, files: readonly Item[]): Promise<Selection[]> {
  const { load } = batch.settings;
  const byName = files.map((file) => {
    const selection = {
      item: load ? { ...file, source: { ...file.source, options: load } } : file,
      exports: batch.exports,
    };
    return file.header ? selection : narrowed(batch, selection, false);
  });
  const unread = byName.filter(({ item, exports }) => exports.length > 0 && !item.header).map(({ item }) => item);
  const headers = await batch.session.probe(
    unread.map((item) => item.source),
    batch.needs.has('exif'),
  );
  for (const [index, item] of unread.entries()) item.header = headers[index];

  return byName.map((selection) => {
    const { header, parents } = selection.item;
    const wasNamed = parents.length === 0;
    const isUnjudgeable = header && isFailure(header) && wasNamed && UNJUDGEABLE.has(header.error.code);
    return selection.exports.length === 0 || isUnjudgeable ? selection : narrowed(batch, selection, true);
  });
}

async function* selectAhead(
  batch: Batch,
  files: AsyncIterable<Item[]> | Iterable<Item[]>,
): AsyncGenerator<Selection[]> {
  // The next chunk's headers are read while this one is being planned.
  let ready: Promise<Selection[]> | undefined;
  for await (const chunk of files) {
    const next = selectChunk(batch, chunk);
    if (ready) yield await ready;
    ready = next;
  }
  if (ready) yield await ready;
}

/** Reads headers and applies the constraints, in batch order. Where a pattern needs the count, all comes at once. */
export async function* select(
  batch: Batch,
  files: AsyncIterable<Item[]> | Iterable<Item[]>,
): AsyncGenerator<Selection[]> {
  if (!batch.needs.has('count')) return yield* selectAhead(batch, files);
  const chunks: Selection[][] = [];
  for await (const chunk of selectAhead(batch, files)) {
    chunks.push(chunk);
    for (const { item, exports } of chunk) {
      if (exports.length > 0) for (const stage of [batch, ...exports]) stage.counts.add(item);
    }
  }
  yield* chunks;
}
