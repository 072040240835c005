import { PixmillError } from '../../errors/pixmill-error.js';
import { formatOfExtension } from '../../formats/format.js';
import { ENDING, isEnding, LAYER_MODES, withEnding } from '../arguments.js';
import { extensionOf } from '../extension.js';
import { defineField } from '../field.js';

defineField({
  name: 'image name',
  summary: "The file's name; for a layer, its document's",
  arguments: [
    {
      name: 'option',
      summary: `${ENDING.summary}. \`%o\` takes the name before any rename. For a layer only \`%e\` applies`,
      repeats: true,
    },
  ],
  examples: ['[image name]', '[image name, %e]'],
  prepare(options, { mode }) {
    if (mode === 'convert') {
      return { source: options.includes('%o') ? 'originalName' : 'name', ending: options.findLast(isEnding) } as const;
    }
    if (options.length > 1) throw new PixmillError('invalid-argument', `in ${mode} it takes only %e`);
    return { source: 'fileName', ending: options.find((option) => option === '%e') } as const;
  },
  render: (subject, { source, ending }, { extension }) => withEnding(subject[source], ending, extension),
});

defineField({
  name: 'layer name',
  summary: "The layer's name, without what follows its last dot",
  modes: LAYER_MODES,
  arguments: [ENDING],
  examples: ['[layer name]', '[layer name, %e]'],
  render({ name }, [ending], { extension, warn }) {
    const given = withEnding(name, ending, extension);
    if (given !== name.full && !ending && !formatOfExtension(extensionOf(name.full)))
      warn(`"${name.full}" is cut at its last dot, to "${given}"; use [full layer name] to keep it whole`);
    return given;
  },
});

defineField({
  name: 'full layer name',
  summary: "The layer's whole name",
  modes: LAYER_MODES,
  arguments: [{ ...ENDING, default: '%e' }],
  examples: ['[full layer name]'],
  render: ({ name }, [ending], { extension }) => withEnding(name, ending, extension),
});
