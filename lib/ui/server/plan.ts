import path from 'node:path';
import type { Batch, PreparedExport } from '../../batch/prepare.js';
import type { Result } from '../../batch/report.js';
import type { Selection } from '../../batch/select.js';
import type { PlannedFile, Witness } from '../../batch/witness.js';
import type { Work } from '../../batch/work.js';
import { allLayers } from '../../document/document.js';
import { isFailure } from '../../engine/session.js';
import type { Item } from '../../items/item.js';
import type { Clash, Draft, ItemRow, Line, Output, Plan } from '../protocol.js';
import { commonFolder } from './folders.js';
import type { Rehearsals } from './rehearsal.js';
import { Tree } from './tree.js';

const MOST_NAMED = 8;

function clashOf({ destination, target, planned }: PlannedFile): Clash | undefined {
  const { placement, replacement, renamed } = destination;
  const { overwrite = 'ask' } = target.settings;
  if ('status' in planned && planned.status === 'skipped') return 'skipped';
  if (replacement) return 'in place';
  if (renamed) return renamed.isConflict ? 'conflict' : 'renamed';
  if (placement?.moveExistingTo) return 'moves';
  return placement?.replace ? (overwrite === 'ask' ? 'exists' : 'replaces') : undefined;
}

/** The layer modes pass over a sound picture that merely lies among documents. */
const isFlat = ({ excludedBy, item }: Selection): boolean =>
  excludedBy === 'recognized-file-format' && item.header !== undefined && !isFailure(item.header);

const folderOf = ({ settings }: PreparedExport): string | undefined =>
  settings.besideInput ? undefined : settings.folder;

/** Writes down on each line of the tree what the batch does with it. */
class Listing {
  readonly inPlace = { count: 0, files: [] as string[] };
  taken = 0;
  files = 0;
  #commonFolder: string | undefined;

  constructor(private readonly tree: Tree) {}

  readonly witness: Witness = {
    onSelected: (selection) => this.#judge(selection),
    onPlanned: (file) => this.#name(file),
    onFinished: (selection, results) => selection && this.#noteFailure(selection.item, results),
  };

  #judge(selection: Selection): void {
    const { item, excludedBy, layers = [], leftOut = [] } = selection;
    this.tree.add(item);
    if (excludedBy === undefined) this.taken++;
    for (const each of [selection, ...layers, ...leftOut]) {
      const line = this.tree.lineOf(each.item);
      if (line.kind !== 'document') line.isItem = true;
      if (each.excludedBy !== undefined) line.excludedBy = isFlat(each) ? 'no-layers' : each.excludedBy;
    }
  }

  #name(file: PlannedFile): void {
    const { works, target, destination } = file;
    const first = works[0] as Work;
    const clash = clashOf(file);
    const output: Output = {
      name: this.#shortened(destination.output, target, first),
      ...(clash && { clash }),
      ...(!first.sizeIsKnown && target.name.needs.has('output-size') && { isProvisional: true }),
    };
    if (clash !== 'skipped') this.files++;
    if (clash === 'in place' && this.inPlace.count++ < MOST_NAMED) this.inPlace.files.push(destination.output);
    for (const { setting } of works) {
      const line = this.tree.lineOf(setting.item);
      line.outputs = [...(line.outputs ?? []), output];
    }
    if (target.editsLayers && !first.setting.item.layer) for (const work of works) this.#nameLayers(work);
  }

  #nameLayers({ documents }: Work): void {
    for (const { stored, name, isInsertedCopy } of documents.flatMap(({ layers }) => allLayers(layers))) {
      const line = stored && !isInsertedCopy ? this.tree.lineOfLayer(stored) : undefined;
      if (line && name !== line.name && !line.newNames?.includes(name))
        line.newNames = [...(line.newNames ?? []), name];
    }
  }

  #shortened(output: string, target: PreparedExport, { setting }: Work): string {
    const start = folderOf(target) === undefined ? path.dirname(setting.item.input) : this.#within(setting.batch);
    const isPlain = output.startsWith(start) && output[start.length] === path.sep;
    return isPlain ? output.slice(start.length + 1) : path.relative(start, output);
  }

  /** Names start where the output folders part, so that each tells its export. */
  #within({ allExports }: Batch): string {
    this.#commonFolder ??= commonFolder(allExports.flatMap((each) => folderOf(each) ?? []));
    return this.#commonFolder;
  }

  #noteFailure(item: Item, results: readonly Result[]): void {
    for (const result of results) {
      if (result.status !== 'failed') continue;
      const { code, message } = result.error;
      this.tree.lineOf(item).failure ??= { code, message: message.replace(`${result.input}: `, '') };
    }
  }
}

/** Each item in batch order, with what will become of it. */
export async function planOf(recipe: Draft, rehearsals: Rehearsals, signal: AbortSignal): Promise<Plan> {
  const tree = new Tree((recipe.mode ?? 'convert') !== 'convert');
  const listing = new Listing(tree);
  const warnings = await rehearsals.run(recipe, listing.witness, signal);
  const { taken, files, inPlace } = listing;
  return { lines: tree.finished(), warnings, taken, files, inPlace };
}

function rowOf({ file, layer, nth, outputs, excludedBy, failure, tag, hidden }: Line): ItemRow {
  const clashes = (outputs ?? []).flatMap(({ clash }) => clash ?? []);
  return {
    ...{ file, layer, nth },
    ...(outputs && { outputs: outputs.map(({ name }) => name) }),
    ...(excludedBy && { excludedBy: excludedBy === 'no-layers' ? 'recognized-file-format' : excludedBy }),
    ...(failure && { failure: failure.message }),
    ...(clashes.length > 0 && { mark: clashes.includes('conflict') ? 'conflict' : 'exists' }),
    ...(tag && { tag }),
    ...(hidden === 'itself' && { hidden: true }),
  };
}

/** In edit-layers the rows are documents. */
export function rowsOf({ lines }: Plan, { mode }: Draft): ItemRow[] {
  const isRow = ({ kind, isItem, layer, outputs }: Line): boolean =>
    mode === 'edit-layers' ? kind !== 'folder' && (layer === undefined || outputs !== undefined) : isItem === true;
  return lines.filter(isRow).map(rowOf);
}
