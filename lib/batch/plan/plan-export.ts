import type { OutputRequest } from '../../document/job-builder.js';
import type { Name, NameSubject } from '../../naming/subject.js';
import type { Wish } from '../destinations/destinations.js';
import { subfoldersOf } from '../destinations/subfolders.js';
import type { Draft, Part } from './draft.js';
import { accounted } from './losses.js';
import type { Planning } from './plan-item.js';
import { isPending, type Planned, plannedAt, withCompanions, withContent } from './planned.js';
import type { Snapshot } from './work.js';

/**
 * What an export's name pattern sees. `opened` is the item before any procedure: as in Batcher, [attributes] tells the
 * size then, while [output size] tells the size now.
 */
export function finalSubject({ work, target, opened }: Snapshot): NameSubject {
  const [{ width, height }] = work.documents;
  const { name, parents } = work.naming;
  return { ...opened, name, parents, outputSize: { width, height }, scale: target.size?.scale };
}

/** Unless a pattern tells the pages apart itself, they share one rendering, and so one number of a counter. */
function placesOf(draft: Draft, name: Name): Pick<Wish, 'stem' | 'subfolders'>[] {
  const { work, target, extension, parts } = draft;
  const render = (part: Part | undefined, index: number): Pick<Wish, 'stem' | 'subfolders'> => {
    const subject = { ...finalSubject(draft), name, page: index + 1, outputHash: part ? part.hash : '' };
    const subfolders = subfoldersOf(target, subject, extension, work.warn);
    return { stem: target.name.render(subject, extension, work.warn), subfolders };
  };
  const patterns = [target.name, ...Object.values(target.subfolders ?? {}).flat()];
  if (parts.length === 1 || (parts.length > 0 && (target.isHashed || patterns.some(({ needs }) => needs.has('page')))))
    return parts.map(render);
  // A width that is left out uses up its number too, so that all of an item's files have the same.
  const { stem, subfolders } = render(parts[0], 0);
  const digits = String(parts.length).length;
  return parts.map((_, index) => ({ stem: `${stem}-${String(index + 1).padStart(digits, '0')}`, subfolders }));
}

/** The files that a draft makes: one for each of the item's names, and with `split` for each of its pages. */
export async function planExport(draft: Draft, { destinations, records }: Planning): Promise<Planned[]> {
  const { work, target, extension, parts } = draft;
  const { naming, warn, setting } = work;
  const { item } = setting;
  const { settings } = target;
  const encoded: (OutputRequest | undefined)[] = [];
  const planned: Planned[] = [];
  for (const name of [naming.name, ...naming.duplicates]) {
    for (const [index, place] of placesOf(draft, name).entries()) {
      const part = parts[index] as Part;
      const wish = { item, naming, ...place, extension, settings, warn };
      const destination = await destinations.claim(wish);
      const request = target.copies ? part.request : accounted(part.request, work, target, destination);
      const ready = part.encoded && !destination.replacement ? { encoded: part.encoded } : undefined;
      const content = target.copies ? { file: item.source.path as string } : ready;
      const sameAs = content ? undefined : encoded[index];
      const output = plannedAt(destination, { ...request, ...(sameAs && { sameAs }) }, work, settings.keepDate);
      if (isPending(output)) encoded[index] ??= output.request;
      if (name === naming.name) part.onNamed?.(destination.output);
      setting.witness?.onPlanned?.({ works: [work], target, destination, request, planned: output });
      records?.plan(destination.output, work, target, request);
      const sidecars = settings.sidecars
        ? await (await import('./sidecars.js')).planSidecars(work, wish, destination.output, destinations)
        : [];
      planned.push(...withCompanions(withContent(output, content), sidecars));
    }
  }
  return planned;
}
