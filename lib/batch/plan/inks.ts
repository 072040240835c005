import { mapGraph, type Pixels } from '../../document/graph.js';

/** They add colours of their own, and work in RGB unless told otherwise. */
const PAINTING = new Set(['extend', 'flatten', 'rotate', 'composite']);

/** For a CMYK picture that is written as CMYK: borders, corners and overlays become inks, and its own stay as they are. */
export function keepingInks(page: Pixels): Pixels {
  return mapGraph(page, (node) => (PAINTING.has(node.op) ? { ...node, args: { ...node.args, inks: true } } : node));
}
