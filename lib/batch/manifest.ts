import fs from 'node:fs/promises';
import path from 'node:path';
import { storedAreaOf } from '../document/document.js';
import { addon } from '../engine/addon.js';
import type { Rect, Size } from '../engine/header.js';
import { asPixmillError, PixmillError } from '../errors/pixmill-error.js';
import type { Batch } from './prepare.js';
import type { Result } from './report.js';
import { about } from './results.js';
import type { Work } from './work.js';

const MANIFEST_VERSION = 1;

let temporaries = 0;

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
export class Manifest {
  /** By output path, until it is known whether that output exists. */
  readonly #planned = new Map<string, { document: Omit<ManifestDocument, 'layers'>; layer: ManifestLayer }>();
  readonly #documents = new Map<string, ManifestDocument>();

  constructor(private readonly file: string) {}

  plan(output: string, { documents: [document], setting: { item }, naming }: Work): void {
    const area = storedAreaOf(document);
    const layer = {
      name: naming.name.full,
      path: about(item).layer ?? item.name,
      file: path.relative(path.dirname(this.file), output).split(path.sep).join('/'),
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

  async write(): Promise<void> {
    const text = JSON.stringify({ version: MANIFEST_VERSION, documents: [...this.#documents.values()] }, undefined, 2);
    const temporary = path.join(path.dirname(this.file), `${addon().temporaryPrefix()}manifest-${temporaries++}.tmp`);
    try {
      await fs.mkdir(path.dirname(this.file), { recursive: true });
      await fs.writeFile(temporary, `${text}\n`);
      await fs.rename(temporary, this.file);
    } catch (error) {
      await fs.rm(temporary, { force: true }).catch(() => {});
      const message = `cannot write the manifest ${this.file}: ${asPixmillError(error).message}; choose another path`;
      throw new PixmillError('write-failed', message, { cause: error });
    }
  }
}

/** An earlier manifest is replaced. Anything else at that path, such as a document, is refused before any work. */
export async function manifestOf({ settings: { manifest } }: Batch): Promise<Manifest | undefined> {
  if (manifest === undefined) return undefined;
  const existing = await fs.open(manifest).catch(() => undefined);
  const start = await existing?.read(Buffer.alloc(1)).then(
    ({ buffer, bytesRead }) => buffer.toString('latin1', 0, bytesRead),
    () => '/',
  );
  await existing?.close();
  if (!start || start === '{') return new Manifest(path.resolve(manifest));
  throw new PixmillError(
    'invalid-recipe',
    `manifest: ${manifest} exists and is not JSON, so it would be lost; choose another path`,
  );
}
