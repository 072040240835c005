import type { OutputRequest } from '../document/job-builder.js';
import type { Name, NameSubject } from '../naming/subject.js';
import type { Destinations } from './destinations.js';
import { chooseFormat, pagesOf, requestFor } from './encoding.js';
import { accounted } from './losses.js';
import { isPending, type Planned, plannedAt } from './planned.js';
import type { PreparedExport } from './prepare.js';
import type { Work } from './work.js';

/**
 * What an export's name pattern sees. `opened` is the item before any procedure: as in Batcher, [attributes] tells the
 * size then, while [output size] tells the size now.
 */
export function finalSubject(work: Work, opened: NameSubject): NameSubject {
  const [{ width, height }] = work.documents;
  return { ...opened, name: work.naming.name, parents: work.naming.parents, outputSize: { width, height } };
}

/** The files that one export makes of one item: one for each of its names, and with `split` for each of its pages. */
export async function planExport(
  work: Work,
  target: PreparedExport,
  opened: NameSubject,
  destinations: Destinations,
): Promise<Planned[]> {
  const { item, header } = work.setting;
  const { naming, warn } = work;
  const { settings, name: pattern } = target;
  const format = chooseFormat(item, header, target);
  const { extension } = format;
  const pages = pagesOf(work);
  const parts = settings.split ? pages.map((page) => [page]) : [pages];

  // Unless the pattern places the page number itself, all pages share one rendering, and so one number of a counter.
  const stemsOf = (name: Name): string[] => {
    const render = (page: number): string =>
      pattern.render({ ...finalSubject(work, opened), name, page }, extension, warn);
    if (parts.length === 1 || pattern.needs.has('page')) return parts.map((_, index) => render(index + 1));
    const stem = render(1);
    return parts.map((_, index) => `${stem}-${String(index + 1).padStart(String(parts.length).length, '0')}`);
  };

  const requests = parts.map((part) => requestFor(work, format, target, part));
  const encoded: (OutputRequest | undefined)[] = [];
  const planned: Planned[] = [];
  for (const name of [naming.name, ...naming.duplicates]) {
    for (const [index, stem] of stemsOf(name).entries()) {
      const destination = await destinations.claim({ item, naming, stem, extension, settings, warn });
      const sameAs = encoded[index];
      const request = accounted(requests[index] as OutputRequest, work, target, destination);
      const output = plannedAt(destination, { ...request, ...(sameAs && { sameAs }) }, work, settings.keepDate);
      if (isPending(output)) encoded[index] ??= output.request;
      work.setting.witness?.onPlanned?.({ works: [work], target, destination, request, planned: output });
      planned.push(output);
    }
  }
  return planned;
}
