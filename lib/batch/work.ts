import path from 'node:path';
import { boundsOf, copyDocument, type Document } from '../document/document.js';
import type { Pixels, RawPixels } from '../document/graph.js';
import { buildJob } from '../document/job-builder.js';
import { openDocument } from '../document/open.js';
import type { Header } from '../engine/header.js';
import type { OutputOutcome } from '../engine/job.js';
import { isFailure } from '../engine/session.js';
import { asPixmillError, PixmillError } from '../errors/pixmill-error.js';
import type { Item } from '../items/item.js';
import { nameOf } from '../naming/extension.js';
import type { Pattern } from '../naming/pattern.js';
import type { NameSubject } from '../naming/subject.js';
import type { Naming, ProcedureContext } from '../procedures/procedure.js';
import type { Batch, Step } from './prepare.js';

/** What stays the same while one item goes through the procedures. */
export interface WorkSetting {
  readonly batch: Batch;
  readonly item: Item;
  readonly header: Header;
  /** Resolves when every earlier item is planned. */
  readonly turn: Promise<void>;
  readonly dryRun: boolean;
  readonly contentHash?: string | undefined;
}

/** One item on its way through the procedures. */
export class Work {
  /** False once a dry run has left out a procedure that reads pixels. */
  sizeIsKnown = true;

  private constructor(
    readonly setting: WorkSetting,
    /** One for each page. An animation is one document, and its frames share that graph. */
    readonly documents: readonly [Document, ...Document[]],
    readonly naming: Naming,
    readonly warnings: string[],
  ) {}

  static open(setting: WorkSetting): Work {
    const { batch, item, header } = setting;
    const open = (page: number): Document =>
      openDocument(item.source, header, { composite: batch.settings.composite, page });
    const laterPages = header.delays ? [] : Array.from({ length: header.frames - 1 }, (_, index) => open(index + 1));
    const naming = { name: nameOf(item.name), parents: item.parents, keepsFolders: true, duplicates: [] };
    return new Work(setting, [open(0), ...laterPages], naming, []);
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
      header: this.setting.header,
      contentHash: this.setting.contentHash,
    };
  }

  async apply(steps: readonly Step[]): Promise<void> {
    for (const { procedure, prepared } of steps) {
      if (procedure.readsPixels && this.setting.dryRun) {
        this.sizeIsKnown = false;
        continue;
      }
      const rendered = new Map<Pattern, string>();
      try {
        for (const [page, document] of this.documents.entries())
          await procedure.apply(this.#contextFor(document, page, rendered), prepared);
      } catch (error) {
        const { code, message } = asPixmillError(error, 'operation-failed');
        throw new PixmillError(code, code === 'operation-failed' ? `${procedure.name}: ${message}` : message, {
          cause: error,
        });
      }
    }
  }

  /** Later pages belong to the same item: they get the first page's rendered patterns, and cannot rename it again. */
  #contextFor(document: Document, page: number, rendered: Map<Pattern, string>): ProcedureContext {
    const { batch, turn } = this.setting;
    return {
      mode: batch.settings.mode,
      document,
      page,
      naming: page === 0 ? this.naming : { ...this.naming },
      warn: this.warn,
      turn: () => turn,
      read: (pixels, options) => this.#read(pixels, options?.depth ?? 8),
      render: async (pattern, changes) => {
        await turn;
        if (page === 0 || !rendered.has(pattern))
          rendered.set(pattern, pattern.render({ ...this.subject(), ...changes }, undefined, this.warn));
        return rendered.get(pattern) as string;
      },
    };
  }

  async #read(pixels: Pixels, depth: 8 | 16): Promise<RawPixels> {
    const { session, settings } = this.setting.batch;
    const request = { pages: [pixels], format: 'raw', profile: 'srgb', options: { rgba: true, depth } } as const;
    const [outcome] = (await session.run(buildJob([request], { exact: settings.exact }))) as [OutputOutcome];
    if (isFailure(outcome)) throw new PixmillError(outcome.error.code, outcome.error.message);
    outcome.warnings.forEach(this.warn);
    return { width: outcome.width, height: outcome.height, channels: 4, depth, data: outcome.data as Buffer };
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
  };
}
