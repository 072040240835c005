import type { Pixels } from '../../document/graph.js';
import type { OutputRequest } from '../../document/job-builder.js';
import { unrenderedIn } from '../../document/unrendered.js';
import { formatOfExtension, type OutputFormat } from '../../formats/format.js';
import type { Folder } from '../../items/item.js';
import { extensionOf, nameOf } from '../../naming/extension.js';
import type { NameSubject } from '../../naming/subject.js';
import type { Destination, Destinations } from '../destinations/destinations.js';
import { subfoldersOf } from '../destinations/subfolders.js';
import type { PreparedExport } from '../prepare/prepare.js';
import { chooseFormat, type Page, pagesOf, requestFor } from './encoding.js';
import { finalSubject } from './plan-export.js';
import { isPending, type Member, type Planned, plannedAt } from './planned.js';
import type { Snapshot, Work } from './work.js';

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
  readonly format: OutputFormat;
  readonly entries: Entry[];
}

/** Which file an item belongs in, and where that goes. `stem` is asked only of a file's first item. */
interface Place {
  readonly key: unknown;
  readonly parents: readonly Folder[];
  /** Where that is not the export's own. */
  readonly format?: OutputFormat | undefined;
  stem(): string;
}

/** As in GIMP, a layer's name may say how long its frame lasts: "Blink (250ms)". */
function delayIn({ setting: { item } }: Work, { format }: OutputFormat): number | undefined {
  const stated = format.holds.animation && item.layer && /\((\d{1,6}) ?ms\)/i.exec(item.layer.name);
  return stated ? Math.min(Number(stated[1]), 655_350) : undefined;
}

/** Takes the items of an export that puts several in one file. */
export interface Gatherer {
  /** Calls come in batch order. Gives the files that this item's arrival completes. */
  add(snapshot: Snapshot): Promise<Planned[]>;
  /** Gives the files that are being gathered. */
  finish(): Promise<Planned[]>;
}

/** Gathers the items of an export whose `exportMode` puts several in one file. It keeps their graphs, never pixels. */
export class Combiner implements Gatherer {
  readonly #format: OutputFormat;
  #gathering: Gathering | undefined;

  constructor(
    private readonly target: PreparedExport,
    private readonly destinations: Destinations,
  ) {
    this.#format = target.format as OutputFormat;
  }

  async add(snapshot: Snapshot): Promise<Planned[]> {
    const { work } = snapshot;
    const subject = finalSubject(snapshot);
    // A layer that stays a layer keeps its whole name. Only a file's loses what follows its last dot.
    const isNamedFile =
      this.target.settings.exportMode !== 'single-image' && !work.naming.parents.some(({ layer }) => layer);
    const layerName = work.setting.item.layer && !this.target.settings.name ? subject.name.full : undefined;
    const name = this.target.name.render(
      subject,
      this.#format.extension,
      layerName && !isNamedFile ? () => {} : work.warn,
    );
    const { key, parents, stem, format = this.#format } = this.#placeOf(work, subject, name);
    const { extension } = format;
    const completed = this.#gathering?.key === key ? [] : await this.finish();
    if (!this.#gathering) {
      const wish = {
        item: work.setting.item,
        naming: { ...work.naming, parents },
        subfolders: subfoldersOf(this.target, subject, extension, work.warn),
        settings: this.target.settings,
        warn: work.warn,
      };
      this.#gathering = {
        key,
        format,
        entries: [],
        destination: await this.destinations.claim({ ...wish, stem: stem(), extension }),
      };
    }
    unrenderedIn(work.documents[0].layers).forEach(work.warn);
    const pages = pagesOf(work).map((page) => ({ ...page, delay: page.delay ?? delayIn(work, format) }));
    this.#gathering.entries.push({
      item: work.setting.item,
      work,
      pages,
      name: layerName ?? name,
      pictures: pages.map(({ pixels }) => pixels),
    });
    return completed;
  }

  async finish(): Promise<Planned[]> {
    const gathering = this.#gathering;
    this.#gathering = undefined;
    return gathering ? [this.#planned(gathering, gathering.entries)] : [];
  }

  #placeOf({ naming, setting: { item, header }, warn }: Work, subject: NameSubject, name: string): Place {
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
    if (!top)
      return { key: item, parents: naming.parents, format: chooseFormat(item, header, this.target), stem: () => name };
    const extension = extensionOf(top.name);
    const format = settings.originalExtension ? formatOfExtension(extension) : undefined;
    const parents = naming.parents.slice(0, depth);
    if (!format?.can.save) return { key: top, parents, stem: () => top.name };
    const own = { format, extension: settings.lowercaseExtension ? extension.toLowerCase() : extension };
    return { key: top, parents, format: own, stem: () => nameOf(top.name).stem };
  }

  #planned(gathering: Gathering, entries: readonly Entry[]): Planned {
    const { destination, format } = gathering;
    const { work } = entries[0] as Entry;
    const request = this.#requestFor(work, format, entries);
    const later = entries
      .slice(1)
      .flatMap(({ item, work: { warnings } }) => warnings.map((warning) => `${item.name}: ${warning}`));
    const planned = plannedAt(destination, request, work, this.target.settings.keepDate);
    const works = entries.map((entry) => entry.work);
    work.setting.witness?.onPlanned?.({ works, target: this.target, destination, request, planned });
    if (!isPending(planned)) return planned.status === 'planned' ? { ...planned, items: entries.length } : planned;
    const of = (members: readonly Member[]): Planned[] => [this.#planned(gathering, members as readonly Entry[])];
    return { ...planned, warnings: [...planned.warnings, ...later], combined: { members: entries, of } };
  }

  #requestFor(first: Work, format: OutputFormat, entries: readonly Entry[]): OutputRequest {
    const { holds } = format.format;
    const { layer } = first.setting.item;
    // As in GIMP, layers play from the lowest. The frames of an animation are listed in their own order.
    const playsLayers = layer !== undefined && !layer.page && holds.animation && !holds.layers && entries.length > 1;
    const isTimed =
      this.target.settings.delay !== undefined || entries.some(({ pages }) => pages[0]?.delay !== undefined);
    if (playsLayers && !isTimed && format.format.name === 'png')
      first.warn(
        `its ${entries.length} layers became the frames of an animation; set \`delay\`, or choose group-layers for one picture`,
      );
    const pages = (playsLayers ? entries.toReversed() : entries).flatMap(({ name, pages: own, pictures }) =>
      holds.layers ? { name, pixels: pictures[0] as Pixels } : own,
    );
    return requestFor(first, format, this.target, pages);
  }
}
