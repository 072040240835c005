import {
  allLayers,
  boundsOf,
  copyLayer,
  type Document,
  type Layer,
  siblingsOf,
  unionOf,
} from '../document/document.js';
import { mergedLayer, unclipped } from '../document/merge.js';
import { broughtIn } from '../document/single-layer.js';
import { COLOR_TAGS, type ColorTag } from '../engine/layer.js';
import { PixmillError } from '../errors/pixmill-error.js';
import type { Mode } from '../options/mode.js';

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
  exportTagged: { type: 'boolean', default: false, summary: 'Keeps those layers as items of their own too' },
} as const;

/** Nothing when it is a file that is inserted. */
export function tagToInsert(
  { file, tag }: { readonly file: string | undefined; readonly tag: ColorTag | undefined },
  side: Side,
  mode: Mode,
): ColorTag | undefined {
  if (file !== undefined && tag !== undefined) throw new PixmillError('invalid-recipe', 'give file or tag, not both');
  if (file !== undefined || tag !== undefined) return tag;
  if (mode !== 'convert') return DEFAULT_TAGS[`insert-${side}`];
  throw new PixmillError('invalid-recipe', 'there is nothing to insert; give a file, or the tag of layers');
}

/** Over or under everything; in edit-layers, next to the item's layer. */
export function addLayer(document: Document, layer: Layer, side: Side, mode: Mode): void {
  const siblings = mode === 'edit-layers' ? siblingsOf(document, document.current) : document.layers;
  const above = mode === 'edit-layers' ? siblings.indexOf(document.current) : 0;
  const below = mode === 'edit-layers' ? above + 1 : siblings.length;
  siblings.splice(side === 'foreground' ? above : below, 0, layer);
}

interface Tree<Node> {
  readonly tag?: ColorTag | undefined;
  readonly children?: readonly Node[] | undefined;
}

/** Top first. What is inside a tagged group comes with it. */
function withTag<Node extends Tree<Node>>(nodes: readonly Node[], tag: ColorTag): Node[] {
  return nodes.flatMap((node) => (node.tag === tag ? [node] : withTag(node.children ?? [], tag)));
}

/** A copy of all that has this tag, hidden or not, as one layer at its own offset; nothing if no layer has it. */
export function taggedLayer(document: Document, tag: ColorTag, mode: Mode): Layer | undefined {
  const found =
    mode === 'export-layers'
      ? withTag(document.header.layers ?? [], tag).map((stored) => broughtIn(stored, document))
      : withTag(document.layers, tag).map(copyLayer);
  // A copy must not be found in its turn.
  for (const layer of allLayers(found)) layer.tag = undefined;
  for (const layer of found) Object.assign(layer, { visible: true, blend: unclipped(layer.blend) });
  const lowest = found.at(-1);
  return lowest && found.length > 1 ? mergedLayer(found, unionOf(found.map(boundsOf)), lowest) : lowest;
}
