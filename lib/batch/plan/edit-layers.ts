import {
  allLayers,
  copyDocument,
  type Document,
  groupsAround,
  type Layer,
  watchLayers,
} from '../../document/document.js';
import { openDocument } from '../../document/open.js';
import { withOnly } from '../../document/single-layer.js';
import type { Item } from '../../items/item.js';
import type { Naming } from '../../procedures/procedure.js';
import type { PreparedExport, Step } from '../prepare/prepare.js';
import type { Selection } from '../select/select.js';
import { chooseFormat } from './encoding.js';
import { namingOf, type Snapshot, type SnapshotList, Work, type WorkSetting } from './work.js';

/** One of the layers that the constraints chose. */
interface Chosen {
  readonly selection: Selection;
  /** A merge puts another layer in its place. */
  layer: Layer;
  readonly naming: Naming;
}

/** Moves a layer to just above its outermost group, and removes the groups that this leaves empty. */
function moveToTopLevel(document: Document, layer: Layer): void {
  const groups = groupsAround(document, layer);
  if (!groups[0]) return;
  document.layers.splice(document.layers.indexOf(groups[0]), 0, layer);
  let leaving = layer;
  for (const group of groups.toReversed()) {
    group.children?.splice(group.children.indexOf(leaving), 1);
    if (group.children?.length) return;
    leaving = group;
  }
  document.layers.splice(document.layers.indexOf(leaving), 1);
}

/** One document of edit-layers. Each procedure runs on all the chosen layers before the next one starts. */
export class DocumentEdit {
  private constructor(
    private readonly setting: WorkSetting,
    private readonly document: Document,
    private readonly chosen: readonly Chosen[],
    private readonly warnings: string[],
  ) {}

  static open(setting: WorkSetting, layers: readonly Selection[]): DocumentEdit {
    const document = openDocument(setting.item.source, setting.header, { composite: 'layers' });
    const byStored = new Map(allLayers(document.layers).map((layer) => [layer.stored, layer]));
    const chosen = layers.map((selection) => ({
      selection,
      layer: byStored.get(selection.item.layer) as Layer,
      naming: namingOf(selection.item),
    }));
    return new DocumentEdit(setting, document, chosen, []);
  }

  /** For one export to go on with, on the layers that it takes. */
  copyFor(target: PreparedExport): DocumentEdit {
    const document = copyDocument(this.document);
    const copies = allLayers(document.layers);
    const copyOf = new Map(allLayers(this.document.layers).map((layer, index) => [layer, copies[index] as Layer]));
    const chosen = this.chosen
      .filter(({ selection, layer }) => selection.exports.includes(target) && copyOf.has(layer))
      .map(({ selection, layer, naming }) => ({ selection, layer: copyOf.get(layer) as Layer, naming: { ...naming } }));
    return new DocumentEdit(this.setting, document, chosen, [...this.warnings]);
  }

  /** What `export` steps write is added to `snapshots`. */
  async apply(steps: readonly Step[], snapshots: SnapshotList): Promise<void> {
    for (const step of steps) {
      const remains = watchLayers(this.document);
      for (const chosen of this.chosen) {
        if (!remains(chosen.layer)) continue;
        this.document.current = chosen.layer;
        // A step's own constraints may leave this layer out, and another in.
        if (!step.filters.every((filter) => filter.passes(chosen.selection.item))) continue;
        if (step.export) snapshots.push(await this.#snapshot(chosen, step));
        else await this.#applyTo(chosen, step);
        if (step.isOfWholeImage) break;
      }
    }
  }

  /** The edited document, as work on its file. A format without layers gets back the pages that they came from. */
  finished(target: PreparedExport): Work {
    const { item, header } = this.setting;
    const { holds } = chooseFormat(item, header, target).format;
    const arePages = !holds.layers && header.layers?.[1]?.page !== undefined;
    const pageOf = (layer: Layer): Document => {
      const page = withOnly(layer, this.document);
      return holds.pages && layer.pixels && layer.x === 0 && layer.y === 0
        ? { ...page, width: layer.pixels.width, height: layer.pixels.height }
        : page;
    };
    const [first = this.document, ...later] = arePages ? this.document.layers.map(pageOf) : [];
    return new Work(this.setting, [first, ...later], namingOf(item), this.warnings);
  }

  #settingFor(item: Item): WorkSetting {
    return { ...this.setting, item };
  }

  async #snapshot({ selection, layer, naming }: Chosen, step: Step): Promise<Snapshot> {
    const work = new Work(this.#settingFor(selection.item), [withOnly(layer, this.document)], { ...naming }, []);
    const target = step.export as PreparedExport;
    const opened = work.subject();
    work.fitCanvasFor(target);
    return { work, target, opened };
  }

  async #applyTo(chosen: Chosen, step: Step): Promise<void> {
    const { document } = this;
    const { selection, naming } = chosen;
    const before = { ...naming };
    await new Work(this.#settingFor(selection.item), [document], naming, this.warnings).apply([step]);

    const layer = document.current;
    chosen.layer = layer;
    if (naming.name !== before.name) layer.name = naming.name.full;
    if (naming.parents !== before.parents) {
      for (const group of groupsAround(document, layer)) {
        group.name = naming.parents.find((parent) => parent.layer && parent.layer === group.stored)?.name ?? group.name;
      }
    }
    if (before.keepsFolders && !naming.keepsFolders) moveToTopLevel(document, layer);
  }
}
