import { asPixmillError, PixmillError } from '../../errors/pixmill-error.js';
import type { PlainOptions } from '../../options/check.js';
import type { Mode } from '../../options/mode.js';
import { ACTIONS, CONDITIONS, type Translator } from './actions.js';
import { exportOf, layerHandlingOf } from './export.js';
import { custom } from './filter-actions.js';
import { type Group, noEquivalent } from './nodes.js';
import { patternOf } from './values.js';
import { mainSettingsOf } from './version.js';

const SECTIONS: readonly (readonly [key: string, mode: Mode])[] = [
  ['plug-in-batch-convert', 'convert'],
  ['plug-in-batch-export-images', 'convert'],
  ['plug-in-batch-export-layers', 'export-layers'],
  ['plug-in-batch-edit-layers', 'edit-layers'],
];

function sectionOf(settings: PlainOptions, wanted: string | undefined): readonly [key: string, mode: Mode] {
  const present = SECTIONS.filter(([key]) => key in settings);
  const modes = [...new Set(present.map(([, mode]) => mode))];
  if (modes.length === 0) throw noEquivalent(Object.keys(settings).join(', '));
  const section = wanted === undefined && modes.length === 1 ? present[0] : present.find(([, mode]) => mode === wanted);
  if (!section)
    throw new PixmillError('invalid-recipe', `it holds settings for ${modes.join(' and ')}; choose with \`mode\``);
  return section;
}

function stepsOf(entry: Group, translators: ReadonlyMap<string, Translator>): PlainOptions[] {
  const args = entry.group('arguments');
  if (entry.get('origin', 'builtin') !== 'builtin') return custom(entry.get('function', ''), args);
  const [name = '', variant] = entry.get('orig_name', '').split(/_for_(?=images|layers|convert|export|edit)/);
  const translate = translators.get(name);
  if (!translate) throw noEquivalent(name);
  const steps = translate(args, variant === 'layers' ? 'current_layer' : 'current_image');
  const parents = entry.group('more_options').get('also_apply_to_parent_folders', false);
  return parents ? steps.map((step) => ({ ...step, parents })) : steps;
}

function enabledSteps(list: Group, translators: ReadonlyMap<string, Translator>): PlainOptions[] {
  return list.groups().flatMap((entry) => {
    try {
      return entry.get('enabled', true) ? stepsOf(entry, translators) : [];
    } catch (error) {
      const title = entry.get('display_name', entry.get('orig_name', ''));
      throw new PixmillError('invalid-recipe', `"${title}": ${asPixmillError(error).message}`, { cause: error });
    }
  });
}

/** Batcher lists every step that runs, so those that pixmill would add by itself are turned off. */
function withDefaultsOff(steps: readonly PlainOptions[], types: readonly string[]): PlainOptions[] {
  const unlisted = types.filter((type) => !steps.some((step) => step.type === type));
  return [...steps, ...unlisted.map((type) => ({ type, enabled: false }))];
}

/** A settings file of Batcher 1.0 to 1.2 as a recipe, less its inputs. `wanted` chooses among several modes in it. */
export function recipeFromBatcher(settings: PlainOptions, wanted?: string): PlainOptions {
  const [key, mode] = sectionOf(settings, wanted);
  const main = mainSettingsOf(settings[key]);
  const actions = enabledSteps(main.group('actions', 'procedures'), ACTIONS);
  const conditions = enabledSteps(main.group('conditions', 'constraints'), CONDITIONS);
  const constraints = withDefaultsOff(conditions, [mode === 'convert' ? 'recognized-file-format' : 'layers']);
  const common = { version: 1, mode, failFast: !main.get('continue_on_error', false), constraints };
  if (mode === 'edit-layers') return { ...common, procedures: actions };

  // Batcher renders its main pattern first, and later renames and exports build on the result.
  const name = patternOf(main, 'name_pattern');
  const renamesFirst = name !== undefined && actions.some(({ type }) => type === 'rename' || type === 'export');
  const steps = [
    ...(renamesFirst ? [{ type: 'rename', pattern: name }] : []),
    ...actions,
    ...layerHandlingOf(main, main.group('export')),
  ];
  const isLayers = mode === 'export-layers';
  return {
    ...common,
    // The canvas is the document's until an action resizes it.
    ...(isLayers && { canvas: 'image' }),
    procedures: withDefaultsOff(steps, isLayers ? ['apply-group-appearance'] : []),
    exports: [{ ...exportOf(main, main.group('export')), ...(!renamesFirst && { name }) }],
  };
}
