import { allLayers, copyLayer, type Document, type Layer, siblingsOf, unionOf } from '../document/document.js';
import { extentOf } from '../document/effects.js';
import { addressesOf, ITEM_REFERENCE, ItemSet, layersNamed } from '../document/layer-address.js';
import { mergedLayer, unclipped } from '../document/merge.js';
import { broughtIn } from '../document/single-layer.js';
import { COLOR_TAGS, type ColorTag, type StoredLayer } from '../engine/layer.js';
import { PixmillError } from '../errors/pixmill-error.js';
import type { Mode } from '../options/mode.js';
import type { ParsedOptions } from '../options/spec.js';

/** What an insert takes in the layer modes when it is given neither a file nor a tag. */
export const DEFAULT_TAGS: Readonly<Record<string, ColorTag>> = {
  'insert-background': 'blue',
  'insert-foreground': 'green',
};

export type Side = 'background' | 'foreground';

export const TAG_OPTIONS = {
  tag: {
    type: 'choice',
    values: COLOR_TAGS,
    summary: 'Inserts the layers with this colour tag; for layers without a file, blue behind and green in front',
  },
  layer: { type: 'string', summary: 'Inserts the layers of this name, or path such as Group/Child' },
  layers: {
    type: 'list',
    of: { type: 'object', options: { ...ITEM_REFERENCE, layer: { ...ITEM_REFERENCE.layer, required: true } } },
    summary: 'Inserts these layers, each in its own document, beside any that have the tag',
  },
  exportTagged: { type: 'boolean', default: false, summary: 'Keeps those layers as items of their own too' },
} as const;

/** Which of a document's own layers are inserted. */
export class LayerChoice {
  constructor(
    readonly tag: ColorTag | undefined,
    readonly named: ItemSet,
    readonly name: string | undefined,
  ) {}
}

/** Nothing when it is a file that is inserted. */
export function layersToInsert(
  { tag, layer, layers }: ParsedOptions<typeof TAG_OPTIONS>,
  file: string | undefined,
  side: Side,
  mode: Mode,
): LayerChoice | undefined {
  const choosesLayers = tag !== undefined || layer !== undefined || layers !== undefined;
  if (file !== undefined && choosesLayers)
    throw new PixmillError('invalid-recipe', `give file or ${tag ? 'tag' : layer ? 'layer' : 'layers'}, not both`);
  if (file !== undefined) return undefined;
  if (!choosesLayers && mode === 'convert')
    throw new PixmillError('invalid-recipe', 'there is nothing to insert; give a file, or the tag of layers');
  return new LayerChoice(choosesLayers ? tag : DEFAULT_TAGS[`insert-${side}`], new ItemSet(layers ?? []), layer);
}

/** Over or under everything; in edit-layers, next to the item's layer. */
export function addLayer(document: Document, layer: Layer, side: Side, mode: Mode): void {
  const siblings = mode === 'edit-layers' ? siblingsOf(document, document.current) : document.layers;
  const above = mode === 'edit-layers' ? siblings.indexOf(document.current) : 0;
  const below = mode === 'edit-layers' ? above + 1 : siblings.length;
  siblings.splice(side === 'foreground' ? above : below, 0, layer);
}

interface Tree<Node> {
  readonly children?: readonly Node[] | undefined;
}

/** Top first. What is inside a chosen group comes with it. */
function chosenIn<Node extends Tree<Node>>(nodes: readonly Node[], isChosen: (node: Node) => boolean): Node[] {
  return nodes.flatMap((node) => (isChosen(node) ? [node] : chosenIn(node.children ?? [], isChosen)));
}

/** A copy of all that is chosen, hidden or not, as one layer at its own offset; nothing if no layer is. */
export function chosenLayer(
  document: Document,
  { tag, named, name }: LayerChoice,
  side: Side,
  mode: Mode,
): Layer | undefined {
  const { layers: stored = [] } = document.header;
  const byName = new Set(name === undefined ? [] : layersNamed(stored, name));
  const isChosen = (own: ColorTag | undefined, origin: StoredLayer | undefined): boolean => {
    const address = origin && addressesOf(stored).get(origin);
    return (
      (tag !== undefined && own === tag) ||
      (!!origin && byName.has(origin)) ||
      (!!address && named.hasLayer(document.source.path ?? '', address))
    );
  };
  const found =
    mode === 'export-layers'
      ? chosenIn(stored, (layer) => isChosen(layer.tag, layer)).map((layer) => broughtIn(layer, document))
      : chosenIn(document.layers, (layer) => !layer.isInsertedCopy && isChosen(layer.tag, layer.stored)).map(copyLayer);
  // A copy must not be found in its turn.
  for (const layer of allLayers(found)) Object.assign(layer, { tag: undefined, isInsertedCopy: true });
  // In front of an exported layer, what was clipped to some layer is clipped to that one.
  const staysClipped = mode === 'export-layers' && side === 'foreground' && found.every(({ blend }) => blend.clipped);
  for (const layer of found) Object.assign(layer, { visible: true, blend: unclipped(layer.blend) });
  const lowest = found.at(-1);
  if (!lowest) return undefined;
  // An adjustment works on what is beneath it, so it cannot be merged beforehand.
  const adjusts = allLayers(found).some(({ adjustment }) => adjustment);
  const group = {
    name: lowest.name,
    x: 0,
    y: 0,
    visible: true,
    opacity: 1,
    blend: { mode: 'pass-through' },
    children: found,
  };
  const one = found.length === 1 ? lowest : adjusts ? group : mergedLayer(found, unionOf(found.map(extentOf)), lowest);
  return staysClipped ? { ...one, blend: { ...one.blend, clipped: true } } : one;
}
