import path from 'node:path';
import { defineConstraint } from './constraint.js';

const keyOf = (file: string, layer = ''): string => `${file}\0${layer}`;

export const except = defineConstraint({
  name: 'except',
  summary: 'Leaves out the items listed, as unticking them on the web page does',
  options: {
    items: {
      type: 'list',
      required: true,
      summary: 'Files, or layers of them',
      of: {
        type: 'object',
        options: {
          file: { type: 'file', required: true, summary: 'The file or document' },
          layer: { type: 'string', summary: 'A layer or group in it, such as Group/Child' },
        },
      },
    },
  },
  prepare: ({ items }) => new Set(items.map(({ file, layer }) => keyOf(path.resolve(file), layer))),
  test({ kind, file, name, parents, layer }, listed) {
    if (kind === 'folder') return true;
    const groups = parents.filter((parent) => parent.layer).map((group) => group.name);
    return !listed.has(keyOf(file)) && !(layer && listed.has(keyOf(file, [...groups, name].join('/'))));
  },
});
