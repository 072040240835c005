import path from 'node:path';
import { addressesOf } from '../../document/layer-address.js';
import type { Header } from '../../engine/header.js';
import { isGroup, type StoredLayer } from '../../engine/layer.js';
import type { Folder, Item } from '../../items/item.js';
import type { Line } from '../protocol.js';
import { commonFolder } from './folders.js';

/** Lays a batch's items out under their folders, documents and groups. It goes by what they are, never by name. */
export class Tree {
  readonly #lines: Line[] = [];
  readonly #ofFiles = new Map<string, Line>();
  readonly #ofLayers = new Map<StoredLayer, Line>();
  #openFolders: readonly Folder[] = [];
  /** Of the last document, in the order of `addressesOf`. */
  #layerLines: Line[] = [];

  constructor(private readonly showsLayers: boolean) {}

  /**
   * Items come in batch order. The first layer of a document brings all the others with it, and the items that a
   * table's rows make of one picture share its line.
   */
  add(item: Item): void {
    this.#addFile(item);
    if (item.layer?.kind === 'comp') this.#addComp(item.layer, this.#ofFiles.get(item.input) as Line);
  }

  #addComp(comp: StoredLayer, document: Line): void {
    const { file, depth, stamp } = document;
    const start = this.#lines.lastIndexOf(document) + 1;
    const earlier = this.#lines.slice(start).filter(({ kind }) => kind === 'comp');
    const known = earlier.find(({ name }) => name === comp.name);
    const line: Line = known ?? { kind: 'comp', depth: depth + 1, name: comp.name, file, layer: comp.name, stamp };
    if (!known) this.#lines.splice(start + earlier.length, 0, line);
    this.#ofLayers.set(comp, line);
  }

  #addFile(item: Item): void {
    const { input: file, parents } = item;
    const header = item.header as Partial<Header> | undefined;
    const layers = this.showsLayers ? header?.layers : undefined;
    if (this.#ofFiles.has(file)) {
      if (!layers?.[0] || this.#ofLayers.has(layers[0])) return;
      for (const [index, layer] of [...addressesOf(layers).keys()].entries())
        this.#ofLayers.set(layer, this.#layerLines[index] as Line);
      return;
    }
    const folders = item.layer
      ? parents.slice(
          0,
          parents.findIndex(({ isDocument }) => isDocument),
        )
      : parents;
    this.#open(folders, file);
    const line: Line = {
      kind: layers ? 'document' : 'file',
      depth: folders.length,
      name: item.layer ? path.basename(file) : item.name,
      file,
      stamp: header?.modifiedMs,
    };
    this.#lines.push(line);
    this.#ofFiles.set(file, line);
    if (!layers) return;
    this.#layerLines = [];
    this.#addLayers(layers, layers, line);
  }

  /** A layer whose document has turned out to be faulty has no line but that document's. */
  lineOf({ layer, input }: Pick<Item, 'layer' | 'input'>): Line {
    return (layer && this.#ofLayers.get(layer)) ?? (this.#ofFiles.get(input) as Line);
  }

  lineOfLayer(layer: StoredLayer): Line | undefined {
    return this.#ofLayers.get(layer);
  }

  /** Inputs of one name get as much of their paths as tells them apart. */
  finished(): Line[] {
    const byName = new Map<string, Line[]>();
    for (const line of this.#lines.filter(({ depth }) => depth === 0))
      byName.get(line.name)?.push(line) ?? byName.set(line.name, [line]);
    for (const lines of byName.values()) {
      if (lines.length === 1) continue;
      const start = commonFolder(lines.map(({ file }) => path.dirname(file)));
      for (const line of lines) line.name = path.relative(start, line.file);
    }
    return this.#lines;
  }

  #open(folders: readonly Folder[], file: string): void {
    if (folders === this.#openFolders) return;
    for (const [depth, folder] of folders.entries()) {
      if (folder === this.#openFolders[depth]) continue;
      const place = path.join(file, ...folders.slice(depth).map(() => '..'));
      this.#lines.push({ kind: 'folder', depth, name: folder.name, file: place });
    }
    this.#openFolders = folders;
  }

  #addLayers(siblings: readonly StoredLayer[], all: readonly StoredLayer[], parent: Line): void {
    for (const layer of siblings) {
      const line: Line = {
        kind: isGroup(layer) ? 'group' : 'layer',
        depth: parent.depth + 1,
        name: layer.name,
        file: parent.file,
        ...addressesOf(all).get(layer),
        stamp: parent.stamp,
        tag: layer.tag,
        hidden: layer.visible ? parent.hidden && 'by-group' : 'itself',
      };
      this.#lines.push(line);
      this.#layerLines.push(line);
      this.#ofLayers.set(layer, line);
      this.#addLayers(layer.children, all, line);
    }
  }
}
