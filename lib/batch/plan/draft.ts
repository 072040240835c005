import { load } from '../../document/graph.js';
import type { OutputRequest } from '../../document/job-builder.js';
import { render } from '../../document/render.js';
import type { Encoded, Failure } from '../../engine/job.js';
import { extensionOf } from '../../naming/extension.js';
import { COPY } from '../../recipe/options.js';
import { variantsOf } from '../prepare/prepare-export.js';
import { failureFrom } from '../results.js';
import { chooseFormat, pagesOf, requestFor } from './encoding.js';
import type { Snapshot } from './work.js';

/** One file's worth of work, or with `split` one page's, before it has a name. */
export interface Part {
  readonly request: OutputRequest;
  /** For a name with `[output hash]`: that hash, and the bytes if they had to be made to learn it. */
  hash?: string | undefined;
  encoded?: Encoded | undefined;
  /** Hears of the path that the part then got. */
  onNamed?: ((file: string) => void) | undefined;
}

/** All of an output that does not depend on the order of items. */
export interface Draft extends Snapshot {
  readonly extension: string;
  /** None for a file of several items, and for a width that the picture does not reach. */
  readonly parts: readonly Part[];
}

function draftOfCopy(snapshot: Snapshot): Draft {
  const { work, target } = snapshot;
  const { item, header } = work.setting;
  if (!header.layers && render(work.documents[0]).op !== 'load')
    work.warn('copy keeps the original bytes, so what the procedures did to the picture is not in it');
  const own = extensionOf(item.name);
  const extension = target.settings.extension ?? (target.settings.lowercaseExtension ? own.toLowerCase() : own);
  return { ...snapshot, extension, parts: [{ request: { format: COPY, pages: [load(item.source, header)] } }] };
}

async function draftOf(snapshot: Snapshot): Promise<Draft> {
  const { work, target } = snapshot;
  const { size, settings, copies } = target;
  if (copies) return draftOfCopy(snapshot);
  const format = chooseFormat(work.setting.item, work.setting.header, target);
  const { extension } = format;
  const isDoubled = work.documents.every(({ width }) => width <= (size?.narrower ?? 0));
  if (size) await work.apply([size.step]);
  if (isDoubled || settings.exportMode !== 'each-item') return { ...snapshot, extension, parts: [] };
  const pages = pagesOf(work);
  const parts = (settings.split ? pages.map((page) => [page]) : [pages]).map((part) => ({
    request: requestFor(work, format, target, part),
  }));
  return { ...snapshot, extension, parts };
}

/** One for each size and format of the export. */
export async function draftsOf(snapshot: Snapshot): Promise<(Draft | Failure)[]> {
  const variants = variantsOf(snapshot.target);
  const drafts: (Draft | Failure)[] = [];
  for (const target of variants) {
    const work = variants.length > 1 ? snapshot.work.copy() : snapshot.work;
    drafts.push(await draftOf({ ...snapshot, work, target }).catch(failureFrom));
  }
  return drafts;
}
