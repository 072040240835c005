import path from 'node:path';
import type { Work } from '../../batch/plan/work.js';
import type { PreparedExport } from '../../batch/prepare/prepare.js';
import type { Result } from '../../batch/report.js';
import type { Selection } from '../../batch/select/select.js';
import type { PlannedFile, Witness } from '../../batch/witness.js';
import { allLayers } from '../../document/document.js';
import { isFailure } from '../../engine/session.js';
import type { Item } from '../../items/item.js';
import { isInside } from '../../items/roots.js';
import type { Clash, Draft, ItemRow, Line, Output, Plan } from '../protocol.js';
import { commonFolder } from './folders.js';
import { mayShareId, type Rehearsals } from './rehearsal.js';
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

function from(start: string, output: string): string {
  const isPlain = output.startsWith(start) && output[start.length] === path.sep;
  return isPlain ? output.slice(start.length + 1) : path.relative(start, output);
}

/** Writes down on each line of the tree what the batch does with it. */
class Listing {
  readonly inPlace = { count: 0, files: [] as string[] };
  taken = 0;
  files = 0;
  /** Outputs that have their place in the list, until their results come. */
  readonly #named = new Set<string>();
  /** Lines of which the constraints take one item, if not the others that share them. */
  readonly #partlyTaken = new Set<Line>();
  /** Names start where the output folders part, so that each tells its export. */
  #commonFolder: string | undefined;

  constructor(private readonly tree: Tree) {}

  readonly witness: Witness = {
    onSelected: (selection) => this.#judge(selection),
    onPlanned: (file) => this.#name(file),
    onFinished: (selection, results) => {
      for (const result of results) this.#settle(result, selection?.item);
    },
  };

  #judge(selection: Selection): void {
    const { item, excludedBy, layers = [], leftOut = [] } = selection;
    this.tree.add(item);
    if (excludedBy === undefined) this.taken++;
    for (const each of [selection, ...layers, ...leftOut]) {
      const line = this.tree.lineOf(each.item);
      if (line.kind !== 'document') line.isItem = true;
      if (mayShareId(item) && each.excludedBy === undefined) this.#partlyTaken.add(line);
      const reason = isFlat(each) ? 'no-layers' : each.excludedBy;
      line.excludedBy = mayShareId(item) && this.#partlyTaken.has(line) ? undefined : reason;
    }
  }

  #name(file: PlannedFile): void {
    const { works, target, destination } = file;
    const first = works[0] as Work;
    const { item, batch } = first.setting;
    this.#commonFolder ??= commonFolder(batch.allExports.flatMap((each) => folderOf(each) ?? []));
    const start = folderOf(target) === undefined ? path.dirname(item.input) : this.#commonFolder;
    const lacksSize = !first.sizeIsKnown && target.name.needs.has('output-size');
    const clash = clashOf(file);
    // Names that are alike only for want of their hashes will not clash.
    const lacksHash = target.isHashed && !target.copies && clash !== 'skipped';
    const wanted =
      lacksHash && destination.renamed && path.join(path.dirname(destination.output), destination.renamed.from);
    const output: Output = {
      name: from(start, wanted || destination.output),
      ...(clash && !wanted && { clash }),
      ...((lacksSize || lacksHash) && { isProvisional: true }),
    };
    this.#named.add(destination.output);
    if (clash !== 'skipped') this.files++;
    if (clash === 'in place' && this.inPlace.count++ < MOST_NAMED) this.inPlace.files.push(destination.output);
    for (const line of new Set(works.map(({ setting }) => this.tree.lineOf(setting.item)))) {
      line.outputs ??= [];
      line.outputs.push(output);
    }
    if (target.editsLayers && !item.layer) for (const work of works) this.#nameLayers(work);
  }

  #nameLayers({ documents }: Work): void {
    for (const { stored, name, isInsertedCopy } of documents.flatMap(({ layers }) => allLayers(layers))) {
      const line = stored && !isInsertedCopy ? this.tree.lineOfLayer(stored) : undefined;
      if (line && name !== line.name && !line.newNames?.includes(name))
        line.newNames = [...(line.newNames ?? []), name];
    }
  }

  /** A result may be about an earlier item than the one that is finished, whose file that one completes. */
  #settle(result: Result, finished: Item | undefined): void {
    if (result.status !== 'failed' && this.#named.delete(result.output)) return;
    const line = this.tree.lineOf(finished?.input === result.input ? finished : { input: result.input });
    if (result.status === 'failed') {
      const { code, message } = result.error;
      line.failure ??= { code, message: message.replace(`${result.input}: `, '') };
    } else if (result.status === 'planned') {
      const isInFolder = isInside(path.resolve(result.output), this.#commonFolder ?? '');
      const name = from(isInFolder ? (this.#commonFolder as string) : path.dirname(result.input), result.output);
      line.companions = [...(line.companions ?? []), { name }];
      this.files++;
    }
  }
}

/** Each item in batch order, with what will become of it. */
export async function planOf(recipe: Draft, rehearsals: Rehearsals, signal: AbortSignal): Promise<Plan> {
  const tree = new Tree((recipe.mode ?? 'convert') !== 'convert');
  const listing = new Listing(tree);
  const { warnings, summary } = await rehearsals.run(recipe, listing.witness, signal);
  const { taken, files, inPlace } = listing;
  return { lines: tree.finished(), warnings, taken, files, inPlace, pruned: summary.pruned ?? 0 };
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
