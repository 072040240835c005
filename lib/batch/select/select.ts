import type { Header } from '../../engine/header.js';
import type { Failure } from '../../engine/job.js';
import { isFailure } from '../../engine/session.js';
import { assetItemsOf } from '../../items/asset-items.js';
import { compItemsOf } from '../../items/comp-items.js';
import type { Item } from '../../items/item.js';
import { asLayered, layerItemsOf, parentsInside } from '../../items/layer-items.js';
import { statusOf } from '../../items/stamp.js';
import { loadProceduresForFilters } from '../../procedures/on-demand.js';
import type { Kept } from '../incremental/screening.js';
import type { Filter } from '../prepare/filters.js';
import type { Batch, PreparedExport } from '../prepare/prepare.js';
import type { Table } from '../prepare/table.js';
import type { Result } from '../report.js';
import { failureFrom } from '../results.js';
import type { Witness } from '../witness.js';

/** An item and the exports that take it. */
export interface Selection {
  readonly item: Item;
  readonly exports: readonly PreparedExport[];
  /** When no export takes it: the type of the constraint that is in the way. */
  readonly excludedBy?: string | undefined;
  /** In edit-layers the item is a document, and these are its chosen layers. */
  readonly layers?: readonly Selection[];
  /** And these are the layers that are not chosen. */
  readonly leftOut?: readonly Selection[];
  /** All its outputs, when an update has found them up to date already. */
  readonly kept?: readonly Kept[];
  readonly onFinished?: (results: readonly Result[]) => void;
}

/** Failures that say nothing about what the file is. No constraint on its contents may hide them. */
const UNJUDGEABLE = new Set(['not-found', 'unreadable']);
const STRAY = 'recognized-file-format';
const EXCEPT = 'except';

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

async function readHeaders(batch: Batch, items: readonly Item[], witness?: Witness): Promise<void> {
  const unread = items.filter((item) => !item.header);
  if (unread.length === 0) return;
  if (batch.allExports.some(({ settings }) => settings.inPlace))
    for (const item of unread) item.status ??= statusOf(item.source.path as string);
  // The items of a table's rows may be of one file.
  const [sources, withExif] = [[...new Set(unread.map((item) => item.source))], batch.needs.has('exif')];
  const headers = await (witness?.probe?.(batch.session, sources, withExif) ?? batch.session.probe(sources, withExif));
  await loadProceduresForFilters(headers);
  const bySource = new Map(sources.map((source, index) => [source, headers[index]]));
  for (const item of unread) item.header = bySource.get(item.source);
}

function isUnjudgeable({ header, parents }: Item): boolean {
  const wasNamed = parents.length === 0;
  return header !== undefined && isFailure(header) && wasNamed && UNJUDGEABLE.has(header.error.code);
}

async function selectFiles(batch: Batch, files: readonly Item[], witness?: Witness): Promise<Selection[]> {
  const byName = files.map((item): Selection => {
    const selection = { item, exports: batch.exports };
    const named = item.header ? selection : narrowed(batch, selection, false);
    return batch.screening?.beforeHeader(named) ?? named;
  });
  await readHeaders(
    batch,
    byName.filter(({ exports, kept }) => exports.length > 0 && !kept).map(({ item }) => item),
    witness,
  );
  return byName.map((selection) =>
    selection.exports.length === 0 || selection.kept || isUnjudgeable(selection.item)
      ? selection
      : { ...selection, ...narrowed(batch, selection, true) },
  );
}

/** Flat pictures that lie in a folder of documents are no documents, but one that is named is a single layer. */
function isStray(batch: Batch, file: Item): boolean {
  const recognizes = batch.filters.find(({ type }) => type === STRAY);
  const header = file.header as Header | Failure;
  if (!recognizes || isUnjudgeable(file)) return false;
  return isFailure(header)
    ? !recognizes.passes(file)
    : file.parents.length > 0 && !header.layers && header.frames === 1;
}

/** Whether an `except` constraint names this file as a whole. */
const isExcepted = (file: Item, filters: readonly Filter[]): boolean =>
  filters.some((filter) => filter.type === EXCEPT && !filter.isNegated && !filter.passes(file));

/**
 * A document of edit-layers. With none of its layers chosen it is still copied to the output folder, unless `except`
 * had a part in that. But an original is never rewritten for nothing.
 */
function selectDocument(batch: Batch, document: Item, all: readonly Selection[]): Selection {
  const layers = all.filter(({ exports }) => exports.length > 0);
  const leftOut = all.filter(({ exports, excludedBy }) => exports.length === 0 && excludedBy !== 'layers');
  const objectionTo = (target: PreparedExport): string | undefined => {
    if (layers.some(({ exports }) => exports.includes(target))) return undefined;
    const excepts = [...batch.filters, ...target.filters].filter(({ type }) => type === EXCEPT);
    if (isExcepted(document, excepts) || all.some(({ item }) => excepts.some((each) => !each.passes(item))))
      return EXCEPT;
    return target.settings.inPlace ? (leftOut[0]?.excludedBy ?? 'layers') : undefined;
  };
  const objections = batch.exports.map(objectionTo);
  const exports = batch.exports.filter((_, index) => objections[index] === undefined);
  return { item: document, exports, layers, leftOut, excludedBy: exports.length === 0 ? objections[0] : undefined };
}

/** A layer has its document's row, or else in export-layers its own. */
function withRowOfLayer({ table, settings }: Batch, layer: Item, { row }: Item): Item | Item[] {
  if (!table) return layer;
  return settings.mode === 'export-layers' ? table.join({ ...layer, row }) : { ...layer, row };
}

function withRowNoted(table: Table, selection: Selection): Selection {
  const { item, exports, excludedBy } = selection;
  if (excludedBy !== STRAY) table.markUsed(item);
  const isSkipped = exports.length > 0 && item.row?.number === undefined && table.settings.unmatched === 'skip';
  return isSkipped ? { item, exports: [], excludedBy: 'table' } : selection;
}

function itemsIn(batch: Batch, document: Item, header: Header, parents: Item['parents']): Item[] {
  const { layers = [] } = header;
  const listsComps = [batch, ...batch.exports].some(({ filters }) =>
    filters.some(({ type }) => type === 'layer-comps'),
  );
  const items = [
    ...(listsComps ? compItemsOf(document, header, parents) : []),
    ...layerItemsOf(document, layers, parents),
  ];
  return batch.settings.assets ? assetItemsOf(items, layers) : items;
}

function selectLayers(batch: Batch, file: Item): Selection[] {
  const { exports, settings } = batch;
  const stored = file.header as Header | Failure;
  if (isStray(batch, file)) return [{ item: file, exports: [], excludedBy: STRAY }];
  if (isFailure(stored))
    return [
      isExcepted(file, batch.filters) ? { item: file, exports: [], excludedBy: EXCEPT } : { item: file, exports },
    ];

  const header = asLayered(stored, file.name);
  const document = { ...file, header };
  const isOneOfSeveral = file.parents.length > 0 || (settings.inputs?.length ?? 0) > 1;
  const layers = itemsIn(batch, document, header, parentsInside(document, isOneOfSeveral))
    .flatMap((item) => withRowOfLayer(batch, item, file))
    .map((item) => narrowed(batch, { item, exports }, false))
    .map((selection) => (selection.exports.length > 0 ? narrowed(batch, selection, true) : selection));
  if (settings.mode === 'edit-layers') return [selectDocument(batch, document, layers)];
  if (settings.assets && layers.length === 0) return [{ item: file, exports: [], excludedBy: 'assets' }];
  // That groups are not layers is no news, nor that layers are not artboards.
  const kept = layers.filter(({ excludedBy = '' }) => !['layers', 'artboards', 'layer-comps'].includes(excludedBy));
  return kept.length > 0 || !layers[0] ? kept : [{ item: file, exports: [], excludedBy: layers[0].excludedBy }];
}

async function selectChunk(batch: Batch, listed: readonly Item[], witness?: Witness): Promise<Selection[]> {
  const { load, mode } = batch.settings;
  const extras = { ...(load && { options: load }), ...(mode !== 'convert' && { shared: true }) };
  const isPlain = !load && mode === 'convert';
  const files = isPlain ? listed : listed.map((file) => ({ ...file, source: { ...file.source, ...extras } }));
  if (mode !== 'convert') await readHeaders(batch, files, witness);
  const selections =
    mode === 'convert' ? await selectFiles(batch, files, witness) : files.flatMap((file) => selectLayers(batch, file));
  const { table } = batch;
  const noted = table ? selections.map((selection) => withRowNoted(table, selection)) : selections;
  return batch.screening?.afterHeader(noted) ?? noted;
}

async function* selectAhead(
  batch: Batch,
  files: AsyncIterable<Item[]> | Iterable<Item[]>,
  witness?: Witness,
): AsyncGenerator<Selection[]> {
  // The next chunk's headers are read while this one is being planned.
  let ready: Promise<Selection[]> | undefined;
  for await (const chunk of batch.table?.joinAll(files) ?? files) {
    const next = selectChunk(batch, chunk, witness);
    if (ready) yield await ready;
    ready = next;
  }
  if (ready) yield await ready;
}

/** Reads headers and applies the constraints, in batch order. Where a pattern needs the count, all comes at once. */
export async function* select(
  batch: Batch,
  files: AsyncIterable<Item[]> | Iterable<Item[]>,
  witness?: Witness,
): AsyncGenerator<Selection[]> {
  if (!batch.needs.has('count')) return yield* selectAhead(batch, files, witness);
  const chunks: Selection[][] = [];
  for await (const chunk of selectAhead(batch, files, witness)) {
    chunks.push(chunk);
    for (const { item, exports } of chunk.flatMap((selection) => selection.layers ?? selection)) {
      if (exports.length > 0) for (const stage of [batch, ...exports]) stage.counts.add(item);
    }
  }
  yield* chunks;
}
