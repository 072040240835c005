import path from 'node:path';
import type { OutputRequest } from '../../document/job-builder.js';
import type { Header, Size } from '../../engine/header.js';
import type { Failure, OutputOutcome } from '../../engine/job.js';
import { isFailure } from '../../engine/session.js';
import type { Item } from '../../items/item.js';
import type { Draft } from '../plan/draft.js';
import type { Question } from '../plan/planned.js';
import type { Work } from '../plan/work.js';
import type { Batch, PreparedExport } from '../prepare/prepare.js';
import type { Result } from '../report.js';
import { dominantColor, previewRequests } from './preview.js';
import type { RecordFile } from './record-file.js';

const MANIFEST_VERSION = 1;

interface Output extends Size {
  /** From the manifest's folder, with forward slashes. */
  readonly file: string;
  readonly format: string;
  readonly bytes: number;
}

interface Image {
  readonly input: string;
  readonly row: number | undefined;
  color?: string;
  placeholder?: string;
  readonly outputs: Output[];
}

/** A space or a comma would end an address there. */
const addressOf = (file: string): string => file.split('/').map(encodeURIComponent).join('/');

/** For each format, its first output of each width. */
function srcsetsOf(outputs: readonly Output[]): Record<string, string> {
  const srcsetOf = (format: string): string =>
    outputs
      .filter((output) => output.format === format)
      .toSorted((a, b) => a.width - b.width)
      .filter(({ width }, index, all) => width !== all[index - 1]?.width)
      .map(({ file, width }) => `${addressOf(file)} ${width}w`)
      .join(', ');
  return Object.fromEntries(outputs.map(({ format }) => [format, srcsetOf(format)]));
}

/** What a site's templates need to know of each picture. */
export class ImageManifest {
  readonly #images = new WeakMap<Item, Image>();
  /** By output path, until it is known whether that output exists. */
  readonly #planned = new Map<string, { readonly image: Image; readonly format: string }>();
  readonly #listed = new Set<Image>();
  /** Outputs that were there already, and of which no state tells. */
  readonly #unread: { readonly image: Image; readonly output: string; readonly index: number }[] = [];

  constructor(
    private readonly file: RecordFile,
    private readonly batch: Batch,
  ) {}

  /** What has to be computed beside the item's outputs. It is made of the first of them, which is a set's smallest. */
  ask(item: Item, drafts: readonly (Draft | Failure)[]): Question[] {
    const image: Image = { input: this.file.nameOf(item.input), row: item.row?.number, outputs: [] };
    this.#images.set(item, image);
    const [pixels] = drafts.flatMap((draft) => (isFailure(draft) ? [] : (draft.parts[0]?.request.pages ?? [])));
    if (!pixels) return [];
    const [placeholder, samples] = previewRequests(pixels);
    const { memory } = this.batch;
    const ask = (key: 'color' | 'placeholder', request: OutputRequest, read: (data: Buffer) => string): Question[] => {
      const known = memory?.recall(item, request);
      if (typeof known === 'string') {
        image[key] = known;
        return [];
      }
      const answer = (outcome: OutputOutcome): void => {
        if (isFailure(outcome)) return;
        image[key] = read(outcome.data as Buffer);
        memory?.remember(item, request, image[key]);
      };
      return [{ request, answer }];
    };
    return [
      ...ask('color', samples, dominantColor),
      ...ask('placeholder', placeholder, (data) => `data:image/webp;base64,${data.toString('base64')}`),
    ];
  }

  plan(output: string, { setting: { item, header } }: Work, target: PreparedExport, request: OutputRequest): void {
    const image = this.#images.get(item);
    if (image) this.#planned.set(output, { image, format: target.copies ? header.format : request.format });
  }

  /** Results come in batch order. A skipped output is listed, since it exists. */
  settle(result: Result): void {
    const planned = this.#planned.get(result.output ?? '');
    this.#planned.delete(result.output ?? '');
    if (!planned || result.status === 'failed' || result.status === 'planned') return;
    const { image, format } = planned;
    const { output, width = 0, height = 0, bytes = 0 } = result;
    if (result.bytes === undefined) this.#unread.push({ image, output, index: image.outputs.length });
    image.outputs.push({ file: this.file.nameOf(output), format, width, height, bytes });
    this.#listed.add(image);
  }

  async finish(): Promise<void> {
    const headers = await this.batch.session.probe(this.#unread.map(({ output }) => ({ path: path.resolve(output) })));
    for (const [at, { image, index }] of this.#unread.entries()) {
      const header = headers[at] as Header | Failure;
      if (isFailure(header)) continue;
      const { format, width, height, fileSize: bytes } = header;
      image.outputs[index] = { ...(image.outputs[index] as Output), format, width, height, bytes };
    }
    const images = [...this.#listed].flatMap(({ input, row, color, placeholder, outputs: all }) => {
      const outputs = all.filter(({ bytes }) => bytes > 0);
      const [widest] = outputs.toSorted((a, b) => b.width - a.width);
      if (!widest) return [];
      const { width, height } = widest;
      return [{ input, row, width, height, color, placeholder, srcset: srcsetsOf(outputs), outputs }];
    });
    this.file.append(`${JSON.stringify({ version: MANIFEST_VERSION, images }, undefined, 2)}\n`);
    await this.file.finish();
  }
}
