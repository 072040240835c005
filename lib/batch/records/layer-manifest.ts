import { storedAreaOf } from '../../document/document.js';
import type { Rect, Size } from '../../engine/header.js';
import type { Work } from '../plan/work.js';
import type { Result } from '../report.js';
import { about } from '../results.js';
import type { RecordFile } from './record-file.js';

const MANIFEST_VERSION = 1;

/** One exported file. The offset is of its top left corner, on its document's canvas. */
interface ManifestLayer extends Rect {
  readonly name: string;
  /** Its groups and its name, as the document has them. */
  readonly path: string;
  /** From the manifest's folder, with forward slashes. */
  readonly file: string;
  /** False also inside a hidden group. */
  readonly visible: boolean;
  readonly mode: string;
}

interface ManifestDocument extends Size {
  readonly input: string;
  /** Top first. */
  readonly layers: ManifestLayer[];
}

/** Where each exported layer belongs, for programs that put a document together again. */
export class LayerManifest {
  /** By output path, until it is known whether that output exists. */
  readonly #planned = new Map<string, { document: Omit<ManifestDocument, 'layers'>; layer: ManifestLayer }>();
  readonly #documents = new Map<string, ManifestDocument>();

  constructor(private readonly file: RecordFile) {}

  plan(output: string, { documents: [document], setting: { item }, naming }: Work): void {
    const area = storedAreaOf(document);
    const layer = {
      name: naming.name.full,
      path: about(item).layer ?? item.name,
      file: this.file.nameOf(output),
      ...{ x: 0 - area.x, y: 0 - area.y, width: document.width, height: document.height },
      visible: [item, ...item.parents].every((each) => each.layer?.visible ?? true),
      mode: document.current.blend.mode,
    };
    this.#planned.set(output, { document: { input: item.input, width: area.width, height: area.height }, layer });
  }

  /** Results come in batch order. A skipped output is listed, since it exists. */
  settle({ status, output = '' }: Result): void {
    const planned = this.#planned.get(output);
    this.#planned.delete(output);
    if (!planned || status === 'failed') return;
    // Exports at different scales make as many canvases.
    const key = JSON.stringify(planned.document);
    const document = this.#documents.get(key) ?? { ...planned.document, layers: [] };
    this.#documents.set(key, document);
    document.layers.push(planned.layer);
  }

  finish(): Promise<void> {
    this.file.append(
      `${JSON.stringify({ version: MANIFEST_VERSION, documents: [...this.#documents.values()] }, undefined, 2)}\n`,
    );
    return this.file.finish();
  }
}
