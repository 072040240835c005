import path from 'node:path';
import type { Selection } from '../../batch/select/select.js';
import type { PlannedFile, Witness } from '../../batch/witness.js';
import { PixmillError } from '../../errors/pixmill-error.js';
import type { Item } from '../../items/item.js';
import type { Draft, ItemId, PreviewRequest } from '../protocol.js';
import { idOf, mayShareId, type Rehearsals } from './rehearsal.js';

export interface FoundOutput {
  readonly file: PlannedFile;
  /** What a run makes in the same job, this among them. They share work, which may change a pixel here and there. */
  readonly job: readonly PlannedFile[];
}

export function matcherOf({ file, layer, nth = 1 }: ItemId): (item: Item) => boolean {
  const absolute = path.resolve(file);
  return (item) => {
    if (item.source.path !== absolute) return false;
    const id = idOf(item);
    return id.layer === layer && (id.nth ?? 1) === nth;
  };
}

const joins = ({ exportMode = 'each-item' }: Draft): boolean => exportMode !== 'each-item';

const isOf = ({ works }: PlannedFile, { item, layers = [] }: Selection): boolean =>
  [item, ...layers.map((layer) => layer.item)].includes(works[0]?.setting.item as Item);

/** Plans the whole batch up to one output, since counters and the like depend on all that comes before it. */
export async function findOutput(
  { recipe, item, output = 0, export: exportIndex }: PreviewRequest,
  rehearsals: Rehearsals,
  signal: AbortSignal,
): Promise<FoundOutput | undefined> {
  const isWanted = matcherOf(item);
  const input = path.resolve(item.file);
  const joinsItems = [recipe, ...(recipe.exports ?? [])].some(joins);
  const enough = new AbortController();
  const ofInput: PlannedFile[] = [];
  const ofItem: PlannedFile[] = [];
  let found: FoundOutput | undefined;
  let objection: PixmillError | undefined;
  const settle = (file: PlannedFile, job: readonly PlannedFile[]): void => {
    found ??= { file, job };
    enough.abort();
  };
  const witness: Witness = {
    readsPixelsOf: ({ source }) => joinsItems || source.path === input,
    onSelected({ item: each, excludedBy }) {
      if (excludedBy === undefined || !isWanted(each)) return;
      objection = new PixmillError('refused', `it is left out by ${excludedBy}, so nothing is written for it`);
      if (!mayShareId(each)) enough.abort();
    },
    onPlanned(file) {
      const { works, target } = file;
      const isAlone = !joins(target.settings);
      if (isAlone && !target.copies && works[0]?.setting.item.source.path === input) ofInput.push(file);
      const { setting } = works.find((work) => isWanted(work.setting.item)) ?? {};
      if (!setting || (exportIndex !== undefined && setting.batch.exports[exportIndex]?.settings !== target.settings))
        return;
      if (ofItem.push(file) === output + 1 && !isAlone) settle(file, [file]);
    },
    onFinished(selection, results) {
      if (!selection) return;
      const file = ofItem[output];
      const isMade = (each: PlannedFile): boolean =>
        each === file || (isOf(each, selection) && !('status' in each.planned && each.planned.status === 'skipped'));
      if (file && isOf(file, selection)) settle(file, ofInput.filter(isMade));
      const failure = isWanted(selection.item) && results.find((result) => result.status === 'failed');
      if (failure) objection ??= new PixmillError(failure.error.code, failure.error.message);
    },
  };
  signal.throwIfAborted();
  signal.addEventListener('abort', () => enough.abort());
  await rehearsals.run(recipe, witness, enough.signal).catch((error) => {
    if (!found && !objection) throw error;
  });
  if (!found && objection) throw objection;
  return found;
}
