import { COLOR_TAGS, type ColorTag } from '../engine/layer.js';
import { LAYER_MODES } from '../naming/arguments.js';
import { type Candidate, defineConstraint } from './constraint.js';

export const layers = defineConstraint({
  name: 'layers',
  summary:
    'Chooses layers that are not groups. On unless disabled, or unless group-layers, artboards or layer-comps is given',
  modes: LAYER_MODES,
  test: ({ kind }) => kind === 'layer',
});

export const groupLayers = defineConstraint({
  name: 'group-layers',
  summary: 'Chooses groups that are not empty',
  modes: LAYER_MODES,
  test: ({ kind }) => kind === 'group',
});

export const artboards = defineConstraint({
  name: 'artboards',
  summary: 'Chooses artboards, in place of layers',
  modes: LAYER_MODES,
  test: ({ layer }) => layer?.kind === 'artboard',
});

export const layerComps = defineConstraint({
  name: 'layer-comps',
  summary: 'Chooses layer comps, in place of layers: each is the whole document in one saved state',
  modes: ['export-layers'],
  test: ({ layer }) => layer?.kind === 'comp',
});

export const layerNamed = defineConstraint({
  name: 'layer-named',
  summary: 'Chooses the layers of a name or path',
  modes: LAYER_MODES,
  options: {
    name: { type: 'string', required: true, summary: 'A name, or the end of a path such as Group/Child' },
  },
  test: ({ name, parents }, options) =>
    ['', ...parents.map((parent) => parent.name), name].join('/').endsWith(`/${options.name}`),
});

export const layerKind = defineConstraint({
  name: 'layer-kind',
  summary: 'Chooses layers of these kinds',
  modes: LAYER_MODES,
  options: {
    is: {
      type: 'list',
      of: { type: 'choice', values: ['pixels', 'adjustment', 'fill', 'text', 'placed'] },
      required: true,
      summary: 'A fill is a shape too, and placed is a smart object',
    },
  },
  test: ({ layer }, options) => options.is.some((kind) => kind === layer?.kind),
});

export const visible = defineConstraint({
  name: 'visible',
  summary: 'Chooses what is not hidden; with parents=true, nor inside a hidden group',
  modes: LAYER_MODES,
  test: ({ layer }) => layer?.visible ?? true,
});

export const selected = defineConstraint({
  name: 'selected',
  summary: 'Chooses what was selected when the document was saved',
  modes: LAYER_MODES,
  test: ({ layer }) => layer?.selected ?? false,
});

const TAG_OPTIONS = {
  tags: { type: 'list', of: { type: 'choice', values: COLOR_TAGS }, summary: 'Such as blue,green; any tag if unset' },
} as const;

function isTagged({ layer }: Candidate, { tags }: { tags: readonly ColorTag[] | undefined }): boolean {
  return layer?.tag !== undefined && (!tags?.length || tags.includes(layer.tag));
}

export const withColorTags = defineConstraint({
  name: 'with-color-tags',
  summary: 'Chooses what has one of these colour tags',
  modes: LAYER_MODES,
  options: TAG_OPTIONS,
  test: isTagged,
});

export const withoutColorTags = defineConstraint({
  name: 'without-color-tags',
  summary: 'Chooses what has none of these colour tags',
  modes: LAYER_MODES,
  options: TAG_OPTIONS,
  test: (candidate, options) => !isTagged(candidate, options),
});
