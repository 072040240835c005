import { boundsOf, type Layer, NORMAL, unionOf } from '../document/document.js';
import { mergedLayer, unclipped, withEffectsBaked } from '../document/merge.js';
import { broughtIn } from '../document/single-layer.js';
import { unrenderedOf, wordingOf } from '../document/unrendered.js';
import { LAYER_MODES } from '../naming/arguments.js';
import { defineProcedure } from './procedure.js';

/** Bakes the layer's own mask into its pixels, to make room for another. */
function applyMask(layer: Layer): void {
  if (!layer.mask || !layer.pixels) return;
  const plain = { ...layer, visible: true, opacity: 1, blend: NORMAL, filters: undefined };
  layer.pixels = mergedLayer([plain], unionOf([boundsOf(layer)]), plain).pixels;
}

export const applyGroupAppearance = defineProcedure({
  name: 'apply-group-appearance',
  summary: 'Gives a layer the look that its groups give it. First in export-layers unless listed or disabled',
  modes: LAYER_MODES,
  options: {
    opacity: { type: 'boolean', default: true, summary: "Multiplies its opacity by each group's" },
    masks: { type: 'boolean', default: true, summary: "Applies each group's mask" },
    modes: {
      type: 'boolean',
      default: true,
      summary: 'Takes the mode of the outermost group that is not pass-through',
    },
    visibility: { type: 'boolean', default: true, summary: 'In edit-layers, hides a layer whose group is hidden' },
    filters: { type: 'boolean', default: true, summary: "Adds each group's live filters and effects" },
  },
  apply({ document, naming, mode }, { opacity, masks, modes, visibility, filters }) {
    const layer = document.current;
    for (const stored of naming.parents.flatMap((parent) => parent.layer ?? []).toReversed()) {
      const group = broughtIn({ ...stored, children: [] }, document);
      if (visibility && mode === 'edit-layers' && !group.visible) layer.visible = false;
      if (opacity) layer.opacity *= group.opacity;
      if (masks && group.mask && !(layer.children && layer.mask)) {
        applyMask(layer);
        layer.mask = group.mask;
      }
      if (modes && group.blend.mode !== 'pass-through') {
        const { fill } = layer.blend;
        if (typeof fill === 'number') layer.opacity *= fill;
        layer.blend = unclipped(group.blend);
      }
      if (!filters) continue;
      const unrendered = unrenderedOf(stored).map(
        (what) => `group "${stored.name}": ${wordingOf(what)} cannot be rendered`,
      );
      layer.unrendered = [...(layer.unrendered ?? []), ...unrendered];
      if (group.style) Object.assign(layer, withEffectsBaked({ ...withEffectsBaked(layer), style: group.style }));
      if (group.filters) layer.filters = [...(layer.filters ?? []), ...group.filters];
    }
  },
});
