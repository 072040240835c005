import path from 'node:path';
import type { ParsedOptions } from '../options/spec.js';

/** What tells a layer from all the others of its document, and still does when other layers are added or moved. */
export interface LayerAddress {
  /** Its groups' names and its own, joined by slashes. Names may hold slashes too, so this is never split. */
  readonly layer: string;
  /** Which of the layers with that path it is, from 1 at the top. Only where there are several. */
  readonly nth?: number;
}

interface Tree<Node> {
  readonly name: string;
  readonly children: readonly Node[];
}

const known = new WeakMap<object, ReadonlyMap<unknown, LayerAddress>>();

/** For each layer of a document: top first, and each group before what is in it. */
export function addressesOf<Node extends Tree<Node>>(layers: readonly Node[]): ReadonlyMap<Node, LayerAddress> {
  if (known.has(layers)) return known.get(layers) as ReadonlyMap<Node, LayerAddress>;
  const addresses = new Map<Node, LayerAddress>();
  const counts = new Map<string, number>();
  const visit = (node: Node, above: string): void => {
    const layer = above + node.name;
    const nth = (counts.get(layer) ?? 0) + 1;
    counts.set(layer, nth);
    addresses.set(node, { layer, nth });
    for (const child of node.children) visit(child, `${layer}/`);
  };
  for (const node of layers) visit(node, '');
  for (const [node, { layer }] of addresses) if (counts.get(layer) === 1) addresses.set(node, { layer });
  known.set(layers, addresses);
  return addresses;
}

/** A layer comp is no part of the tree, and goes by its name. */
export function addressOf<Node extends Tree<Node>>(node: Node, layers: readonly Node[] = []): LayerAddress {
  return addressesOf(layers).get(node) ?? { layer: node.name };
}

/** How a recipe names a file, or a layer of one. */
export const ITEM_REFERENCE = {
  file: { type: 'file', required: true, summary: 'The file or document' },
  layer: { type: 'string', summary: 'A layer or group in it, such as Group/Child' },
  nth: { type: 'integer', min: 1, summary: 'Which of the layers with that path, from the top; all of them if unset' },
} as const;

const keyOf = (file: string, layer?: string, nth?: number): string =>
  layer === undefined ? file : `${file}\0${layer}\0${nth ?? ''}`;

/** The files and layers that a recipe names. `file` is always an absolute path. */
export class ItemSet {
  readonly #keys: ReadonlySet<string>;

  constructor(references: readonly ParsedOptions<typeof ITEM_REFERENCE>[]) {
    this.#keys = new Set(references.map(({ file, layer, nth }) => keyOf(path.resolve(file), layer, nth)));
  }

  hasFile(file: string): boolean {
    return this.#keys.has(file);
  }

  hasLayer(file: string, { layer, nth = 1 }: LayerAddress): boolean {
    return this.#keys.has(keyOf(file, layer)) || this.#keys.has(keyOf(file, layer, nth));
  }
}

/** All that have this path, or else all whose path ends in it. */
export function layersNamed<Node extends { readonly name: string; readonly children?: readonly Node[] | undefined }>(
  layers: readonly Node[],
  name: string,
): Node[] {
  const pathsOf = (nodes: readonly Node[], above: string): (readonly [string, Node])[] =>
    nodes.flatMap((node) => [
      [above + node.name, node] as const,
      ...pathsOf(node.children ?? [], `${above}${node.name}/`),
    ]);
  const paths = pathsOf(layers, '');
  const exact = paths.filter(([path]) => path === name);
  return (exact.length > 0 ? exact : paths.filter(([path]) => path.endsWith(`/${name}`))).map(([, node]) => node);
}
