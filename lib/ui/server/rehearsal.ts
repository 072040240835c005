import fs from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import type { Report } from '../../batch/report.js';
import { runWitnessed } from '../../batch/run.js';
import type { Witness } from '../../batch/witness.js';
import { addressOf } from '../../document/layer-address.js';
import type { Header } from '../../engine/header.js';
import type { Failure, SourceSpec } from '../../engine/job.js';
import { isFailure, type Session } from '../../engine/session.js';
import type { Item } from '../../items/item.js';
import { isRecord } from '../../options/check.js';
import { DECODING_OPTIONS } from '../../recipe/options.js';
import type { Recipe } from '../../recipe/recipe.js';
import type { Draft, ItemId } from '../protocol.js';

export const decodingOf = (recipe: Draft): Draft =>
  Object.fromEntries(Object.entries(recipe).filter(([key]) => key in DECODING_OPTIONS));

export function idOf({ input: file, layer, header }: Item): ItemId {
  return { file, ...(layer && addressOf(layer, (header as Header).layers)) };
}

/** A table's rows make several items of one picture, and so may the name of an asset's layer. */
export const mayShareId = ({ row, asset }: Item): boolean => row !== undefined || asset !== undefined;

function isCurrent({ modifiedMs, fileSize }: Header, file: string): boolean {
  try {
    const { mtimeMs, size } = fs.statSync(file);
    return size === fileSize && Math.abs(mtimeMs - (modifiedMs ?? 0)) < 1;
  } catch {
    return false;
  }
}

/** Plans batches exactly as they would run, writing nothing. Each edit asks for a new plan, so it remembers headers. */
export class Rehearsals {
  #headers = new Map<string, Header>();
  /** What the remembered headers were read for. */
  #purpose = '';

  /** An existing file that a run would ask about counts as replaced. */
  run(draft: Draft, witness: Witness, signal: AbortSignal): Promise<Report> {
    // A table may name the inputs itself.
    const namesInputs = draft.each === 'row' && isRecord(draft.table) && draft.table.key !== undefined;
    const inputs = draft.inputs ?? (namesInputs ? undefined : []);
    const recipe = { ...draft, inputs, failFast: false } as Recipe;
    const onExisting = async () => ({ action: 'replace', all: true }) as const;
    const options = { signal, dryRun: true, keepResults: false, onExisting };
    return runWitnessed(recipe, options, { probe: this.#probeFor(draft), ...witness });
  }

  #probeFor(draft: Draft): NonNullable<Witness['probe']> {
    const purpose = JSON.stringify([draft.inputs, decodingOf(draft)]);
    if (purpose !== this.#purpose) [this.#purpose, this.#headers] = [purpose, new Map()];
    const known = this.#headers;
    return async (session: Session, sources: readonly SourceSpec[], withExif: boolean) => {
      // EXIF is too large to keep.
      if (withExif) return session.probe(sources, true);
      const headers: (Header | Failure | undefined)[] = sources.map(({ path = '' }) => {
        const header = known.get(path);
        return header && isCurrent(header, path) ? header : undefined;
      });
      const unread = sources.filter((_, index) => !headers[index]);
      // With nothing to wait for, a plan would keep the server from hearing that it is no longer wanted.
      const fresh = await (unread.length > 0 ? session.probe(unread) : setImmediate([]));
      for (const [index, header] of fresh.entries())
        if (!isFailure(header)) known.set(unread[index]?.path ?? '', header);
      return headers.map((header) => header ?? (fresh.shift() as Header | Failure));
    };
  }
}
