import { LAYER_MODES } from '../arguments.js';
import { defineField } from '../field.js';

defineField({
  name: 'tags',
  summary: "The layer's colour tag; nothing for a layer without one",
  modes: LAYER_MODES,
  arguments: [
    { name: 'wrapper', summary: 'Text in which `%t` stands for the tag', default: '%t' },
    { name: 'colour, name', summary: 'A colour, then what to call it', repeats: true },
  ],
  examples: ['[tags]', '[tags, (%t), green, background]'],
  prepare([wrapper = '', ...pairs]) {
    const names = new Map<string | undefined, string | undefined>();
    for (let at = 0; at < pairs.length; at += 2) names.set(pairs[at]?.toLowerCase(), pairs[at + 1]);
    return { around: wrapper.split('%t'), names };
  },
  render({ tag }, { around, names }) {
    const name = tag && (names.get(tag) ?? tag);
    return name ? around.join(name) : '';
  },
});
