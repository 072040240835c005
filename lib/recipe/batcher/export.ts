import { outputFormatNamed } from '../../formats/format.js';
import { accepts, isRecord, type PlainOptions } from '../../options/check.js';
import { Group, noEquivalent } from './nodes.js';
import { colorOf, kebab, pathOf, patternOf } from './values.js';

const EXPORT_MODES: Readonly<Record<string, string>> = {
  each_item: 'each-item',
  each_top_level_item_or_folder: 'each-top-level',
  single_image: 'single-image',
};
const SUBSAMPLINGS: Readonly<Record<string, string>> = {
  'sub-sampling-1x1': '4:4:4',
  'sub-sampling-2x1': '4:2:2',
  'sub-sampling-2x2': '4:2:0',
};
const RENAMED: Readonly<Record<string, string>> = {
  interlaced: 'progressive',
  interlace: 'progressive',
  'alpha-quality': 'alphaQuality',
};

/** Those options of GIMP's exporter that ours has too. */
export function saveOptionsOf(options: Group, extension: string): PlainOptions {
  const { format } = outputFormatNamed(extension) ?? {};
  const stored = options.value('file_format_export_options');
  if (!format || !isRecord(stored) || options.get('file_format_mode', '') === 'use_native_plugin_values') return {};
  const gimp = new Group([extension, ...format.extensions].map((name) => stored[name]).find(Boolean));
  const entries = gimp.names().map((name): [string, unknown] => {
    const value = gimp.value(name);
    if (name === 'sub-sampling') return ['subsampling', SUBSAMPLINGS[String(value)]];
    if (name.endsWith('quality'))
      return [RENAMED[name] ?? name, Math.round(Number(value) * (format.name === 'jpeg' ? 100 : 1))];
    return [RENAMED[name] ?? name, value];
  });
  const isOff = (kind: string): boolean =>
    [`include-${kind}`, `save-${kind}`].some((name) => gimp.value(name) === false);
  return {
    ...Object.fromEntries(
      entries.filter(([name, value]) => format.options[name] && accepts(format.options[name], value)),
    ),
    ...(isOff('exif') && isOff('xmp') && { metadata: 'none' }),
  };
}

function placeOf(args: Group): PlainOptions {
  const folder = pathOf(args, 'output_directory');
  if (folder?.startsWith('special:')) return { besideInput: true };
  // A drive letter means nothing elsewhere, so the folder has to come from the command line.
  const isForeign = process.platform !== 'win32' && /^[a-z]:/i.test(folder ?? '');
  return { ...(!isForeign && { folder }), keepInputFolder: true };
}

/** `place` has the folder, the extension and the main overwrite mode; `options` has the rest. */
export function exportOf(place: Group, options: Group): PlainOptions {
  if (!options.get('rotate_flip_image_based_on_exif_metadata', true))
    throw noEquivalent('leaving the EXIF orientation unapplied');
  const format = place.get('file_extension', 'png');
  const mode = options.get('export_mode', 'each_item');
  const overwrite = options.get('overwrite_mode', 'ask');
  return {
    ...placeOf(place),
    format,
    overwrite: kebab(overwrite === 'ask' ? place.get('overwrite_mode', 'rename_new') : overwrite),
    ...(mode !== 'each_item' && {
      exportMode: EXPORT_MODES[mode] ?? mode,
      singleImageName: patternOf(options, 'single_image_name_pattern'),
    }),
    ...(options.get('use_file_extension_in_item_name', false) && { originalExtension: true }),
    ...(options.get('convert_file_extension_to_lowercase', false) && { lowercaseExtension: true }),
    ...(options.get('use_original_modification_date', false) && { keepDate: true }),
    ...saveOptionsOf(options, format),
  };
}

/** What Batcher does to the layers before it writes. A format without layers merges them by itself. */
export function layerHandlingOf(place: Group, options: Group): PlainOptions[] {
  const fallback = options.get('merge_visible_layers_and_rasterize', true) ? 'merge_and_add_alpha' : 'keep_layers';
  const handling = options.get('layer_handling', fallback);
  if (handling === 'merge_and_remove_alpha')
    return [{ type: 'flatten', background: colorOf(options, 'background_color_for_flatten', 'white') }];
  const holdsLayers = outputFormatNamed(place.get('file_extension', 'png'))?.format.holds.layers;
  return handling === 'merge_and_add_alpha' && holdsLayers
    ? [{ type: 'merge-visible-layers', mergeType: 'clip-to-image' }]
    : [];
}
