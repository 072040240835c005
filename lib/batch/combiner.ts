import type { Pixels } from '../document/graph.js';
import type { OutputRequest } from '../document/job-builder.js';
import { unrenderedIn } from '../document/unrendered.js';
import type { OutputFormat } from '../formats/format.js';
import type { Folder } from '../items/item.js';
import type { NameSubject } from '../naming/subject.js';
import type { Destination, Destinations } from './destinations.js';
import { type Page, pagesOf, requestFor } from './encoding.js';
import { finalSubject } from './plan-export.js';
import { isPending, type Member, type Planned, plannedAt } from './planned.js';
import type { PreparedExport } from './prepare.js';
import type { Work } from './work.js';

interface Entry extends Member {
  readonly work: Work;
  readonly pages: readonly Page[];
  /** What its layer is called in a layered file. */
  readonly name: string;
}

interface Gathering {
  /** Items with the same key go into one file. */
  readonly key: unknown;
  readonly destination: Destination;
  readonly entries: Entry[];
}

/** Which file an item belongs in, and where that goes. `stem` is asked only of a file's first item. */
interface Place {
  readonly key: unknown;
  readonly parents: readonly Folder[];
  stem(): string;
}

/** Gathers the items of an export whose `exportMode` puts several in one file. It keeps their graphs, never pixels. */
export class Combiner {
  readonly #format: OutputFormat;
  #gathering: Gathering | undefined;

  constructor(
    private readonly target: PreparedExport,
    private readonly destinations: Destinations,
  ) {
    this.#format = target.format as OutputFormat;
  }

  /** Calls come in batch order. Gives the file that this item's arrival completes, if any. */
  async add(work: Work, opened: NameSubject): Promise<Planned[]> {
    const subject = finalSubject(work, opened);
    const { extension } = this.#format;
    const name = this.target.name.render(subject, extension, work.warn);
    const { key, parents, stem } = this.#placeOf(work, subject, name);
    const completed = this.#gathering?.key === key ? [] : this.finish();
    if (!this.#gathering) {
      const wish = {
        item: work.setting.item,
        naming: { ...work.naming, parents },
        settings: this.target.settings,
        warn: work.warn,
      };
      this.#gathering = {
        key,
        entries: [],
        destination: await this.destinations.claim({ ...wish, stem: stem(), extension }),
      };
    }
    unrenderedIn(work.documents[0].layers).forEach(work.warn);
    const pages = pagesOf(work);
    this.#gathering.entries.push({
      item: work.setting.item,
      work,
      pages,
      name,
      pictures: pages.map(({ pixels }) => pixels),
    });
    return completed;
  }

  /** Gives the file that is being gathered, if any. */
  finish(): Planned[] {
    const gathering = this.#gathering;
    this.#gathering = undefined;
    return gathering ? [this.#planned(gathering.destination, gathering.entries)] : [];
  }

  #placeOf({ naming, setting: { item }, warn }: Work, subject: NameSubject, name: string): Place {
    const { settings, singleImageName } = this.target;
    if (settings.exportMode === 'single-image') {
      // Each document makes its own.
      return {
        key: item.layer ? item.source : this,
        parents: [],
        stem: () => singleImageName.render(subject, this.#format.extension, warn),
      };
    }
    const depth = naming.parents.findIndex((parent) =>
      item.layer ? parent.layer : !parent.isInput || settings.keepInputFolder,
    );
    const top = naming.keepsFolders ? naming.parents[depth] : undefined;
    return top
      ? { key: top, parents: naming.parents.slice(0, depth), stem: () => top.name }
      : { key: item, parents: naming.parents, stem: () => name };
  }

  #planned(destination: Destination, entries: readonly Entry[]): Planned {
    const { work } = entries[0] as Entry;
    const request = this.#requestFor(work, entries);
    const later = entries
      .slice(1)
      .flatMap(({ item, work: { warnings } }) => warnings.map((warning) => `${item.name}: ${warning}`));
    const planned = plannedAt(destination, request, work, this.target.settings.keepDate);
    const works = entries.map((entry) => entry.work);
    work.setting.witness?.onPlanned?.({ works, target: this.target, destination, request, planned });
    if (!isPending(planned)) return planned.status === 'planned' ? { ...planned, items: entries.length } : planned;
    const of = (members: readonly Member[]): Planned => this.#planned(destination, members as readonly Entry[]);
    return { ...planned, warnings: [...planned.warnings, ...later], combined: { members: entries, of } };
  }

  #requestFor(first: Work, entries: readonly Entry[]): OutputRequest {
    const { holds } = this.#format.format;
    const pages = entries.flatMap(({ name, pages: own, pictures }) =>
      holds.layers ? { name, pixels: pictures[0] as Pixels } : own,
    );
    return requestFor(first, this.#format, this.target, pages);
  }
}
