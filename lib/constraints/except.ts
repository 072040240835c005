import { addressOf, ITEM_REFERENCE, ItemSet } from '../document/layer-address.js';
import { defineConstraint } from './constraint.js';

export const except = defineConstraint({
  name: 'except',
  summary: 'Leaves out the items listed, as unticking them on the web page does',
  options: {
    items: {
      type: 'list',
      required: true,
      summary: 'Files, or layers of them',
      of: { type: 'object', options: ITEM_REFERENCE },
    },
  },
  prepare: ({ items }) => new ItemSet(items),
  test({ kind, file, header, layer }, listed) {
    if (kind === 'folder') return true;
    const address = layer && addressOf(layer, header?.layers);
    return !listed.hasFile(file) && !(address && listed.hasLayer(file, address));
  },
});
