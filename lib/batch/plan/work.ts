import path from 'node:path';
import { boundsOf, copyDocument, type Document, reframe, storedAreaOf } from '../../document/document.js';
import { mergeExported, openAsset, openLayer } from '../../document/exported-layer.js';
import { openDocument } from '../../document/open.js';
import { headerView } from '../../document/plugin-view.js';
import { fitCanvasToLayer, keepingCanvasOnLayer } from '../../document/single-layer.js';
import { settle } from '../../document/template.js';
import type { Header } from '../../engine/header.js';
import { asPixmillError, PixmillError } from '../../errors/pixmill-error.js';
import type { Item } from '../../items/item.js';
import { nameOf } from '../../naming/extension.js';
import type { Pattern } from '../../naming/pattern.js';
import type { NameSubject } from '../../naming/subject.js';
import type { Naming, ProcedureContext } from '../../procedures/procedure.js';
import type { Batch, PreparedExport, Step } from '../prepare/prepare.js';
import type { Witness } from '../witness.js';
import { chooseFormat } from './encoding.js';
import { pixelReader } from './read-pixels.js';

/** What stays the same while one item goes through the procedures. */
export interface WorkSetting {
  readonly batch: Batch;
  readonly item: Item;
  readonly header: Header;
  /** Resolves when every earlier item is planned. */
  readonly turn: Promise<void>;
  readonly dryRun: boolean;
  readonly contentHash?: string | undefined;
  readonly witness?: Witness | undefined;
}

/** Work that is ready for one export. `opened` is what that export's name pattern sees of it. */
export interface Snapshot {
  readonly work: Work;
  readonly target: PreparedExport;
  readonly opened: NameSubject;
}

export interface SnapshotList {
  push(snapshot: Snapshot): unknown;
}

export function namingOf(item: Item): Naming {
  return { name: nameOf(item.name), parents: item.parents, keepsFolders: true, duplicates: [], asset: item.asset };
}

const reachesInside = ({ procedure }: Step): boolean => procedure.reachesInside === true;

/** One item on its way through the procedures. */
export class Work {
  /** False once a dry run has left out a procedure that reads pixels. */
  sizeIsKnown = true;

  constructor(
    readonly setting: WorkSetting,
    /** One for each page. An animation is one document, and its frames share that graph. */
    readonly documents: readonly [Document, ...Document[]],
    readonly naming: Naming,
    readonly warnings: string[],
  ) {}

  static open(setting: WorkSetting, composite = setting.batch.settings.composite): Work {
    const { item, header } = setting;
    const { source, layer } = item;
    if (layer) {
      if (item.asset?.problem) throw new PixmillError('invalid-argument', item.asset.problem);
      const document = (item.asset ? openAsset : openLayer)({ source, header, layer, siblings: item.siblings ?? [] });
      const { steps, exports } = setting.batch;
      if (![...steps, ...exports.flatMap((each) => each.steps)].some(reachesInside)) mergeExported(document);
      return new Work(setting, [document], namingOf(item), []);
    }
    const open = (page: number): Document => openDocument(source, header, { composite, page });
    const laterPages = header.delays ? [] : Array.from({ length: header.frames - 1 }, (_, index) => open(index + 1));
    return new Work(setting, [open(0), ...laterPages], namingOf(item), []);
  }

  /** Gives an exported layer the canvas that `target` asks for. */
  fitCanvasFor({ settings }: PreparedExport): void {
    const [document] = this.documents;
    if (!this.setting.item.layer) return;
    if (settings.canvas === 'layer') {
      if (!document.current.pixels && !document.current.children && !this.naming.asset)
        this.warn('the layer is empty, so it is written as one transparent pixel');
      fitCanvasToLayer(document);
    } else if (document.fitsLayer) {
      reframe(document, storedAreaOf(document));
    }
  }

  /** For one export to go on with, apart from the others. */
  copy(): Work {
    const documents = this.documents.map(copyDocument) as [Document, ...Document[]];
    return Object.assign(new Work(this.setting, documents, { ...this.naming }, [...this.warnings]), {
      sizeIsKnown: this.sizeIsKnown,
    });
  }

  readonly warn = (message: string): void => {
    if (!this.warnings.includes(message)) this.warnings.push(message);
  };

  /** What a name pattern sees at this moment. */
  subject(): NameSubject {
    const [{ width, height, current }] = this.documents;
    return {
      ...subjectOf(this.setting.item, this.naming),
      canvas: { width, height },
      layer: boundsOf(current),
      header: headerView(this.setting.header),
      contentHash: this.setting.contentHash,
    };
  }

  /** What `export` steps write is added to `snapshots`. */
  async apply(steps: readonly Step[], snapshots?: SnapshotList): Promise<void> {
    for (const [index, { procedure, prepared, readsPixels, filters, export: target }] of steps.entries()) {
      this.#settleUnlessNeeded(steps, index);
      if (!filters.every((filter) => filter.passes({ ...this.setting.item, header: this.setting.header }))) continue;
      if (target) {
        if (!snapshots) throw new PixmillError('invalid-recipe', 'export writes files, so only a batch can run it');
        const work = this.copy();
        if (target.settings.canvas === 'image') work.fitCanvasFor(target);
        snapshots.push({ work, target, opened: this.subject() });
        continue;
      }
      if (readsPixels && this.setting.dryRun && !this.setting.witness?.readsPixelsOf?.(this.setting.item)) {
        this.sizeIsKnown = false;
        continue;
      }
      const rendered = new Map<Pattern, string>();
      try {
        for (const [page, document] of this.documents.entries())
          await keepingCanvasOnLayer(document, () =>
            procedure.apply(this.#contextFor(document, page, rendered), prepared),
          );
      } catch (error) {
        const { code, message } = asPixmillError(error, 'operation-failed');
        throw new PixmillError(code, code === 'operation-failed' ? `${procedure.name}: ${message}` : message, {
          cause: error,
        });
      }
    }
    this.#settleUnlessNeeded(steps, steps.length);
  }

  /** Merges a converted document, or an exported layer, as soon as neither the steps from `next` on, nor any output, needs its layers. */
  #settleUnlessNeeded(steps: readonly Step[], next: number): void {
    const { batch, item, header } = this.setting;
    if (!header.layers) return;
    const later = [...steps.slice(next), ...(steps === batch.steps ? batch.exports.flatMap((each) => each.steps) : [])];
    if (!later.some(reachesInside)) this.documents.forEach(mergeExported);
    if (batch.settings.mode !== 'convert') return;
    const holdsLayers = (target: PreparedExport): boolean => chooseFormat(item, header, target).format.holds.layers;
    if (!later.some((step) => step.needsLayers) && !batch.exports.some(holdsLayers)) this.documents.forEach(settle);
  }

  /** Later pages belong to the same item: they get the first page's rendered patterns, and cannot rename it again. */
  #contextFor(document: Document, page: number, rendered: Map<Pattern, string>): ProcedureContext {
    const { batch, item, turn } = this.setting;
    return {
      mode: batch.settings.mode,
      document,
      page,
      naming: page === 0 ? this.naming : { ...this.naming },
      row: item.row,
      warn: this.warn,
      turn: () => turn,
      read: pixelReader(batch.reader ?? batch.session, batch.settings.exact, this.warn),
      progress: (fraction, message) => batch.onStep?.({ input: item.input, fraction, ...(message && { message }) }),
      render: async (pattern, changes) => {
        await turn;
        if (page === 0 || !rendered.has(pattern))
          rendered.set(pattern, pattern.render({ ...this.subject(), ...changes }, undefined, this.warn));
        return rendered.get(pattern) as string;
      },
    };
  }
}

/** What a pattern can see of an item without opening it. */
export function subjectOf(item: Item, naming?: Naming): NameSubject {
  const originalName = nameOf(item.name);
  const file = item.source.path ?? '';
  const fileName = item.layer ? nameOf(path.basename(file)) : originalName;
  return {
    name: naming?.name ?? originalName,
    originalName,
    parents: naming?.parents ?? item.parents,
    file,
    fileName,
    tag: item.layer?.tag,
    row: item.row,
  };
}
