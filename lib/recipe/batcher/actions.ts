import type { PlainOptions } from '../../options/check.js';
import { exportOf } from './export.js';
import {
  brightnessContrast,
  colorBalance,
  colorCorrection,
  filter,
  hueSaturation,
  withPreset,
} from './filter-actions.js';
import { align, crop, resizeCanvas, rotate, rotateAndFlip, scale } from './geometry-actions.js';
import { flatten, groupAppearance, insertAsItIs, insertOverlay, mergeLayer, mergeTypeOf } from './layer-actions.js';
import type { Group } from './nodes.js';
import { kebab, tagOf, targetOf } from './values.js';

/** Gives the steps that do what one action or condition does. `object` is what it works on unless it says otherwise. */
export type Translator = (args: Group, object: string) => PlainOptions[];

const plain =
  (type: string): Translator =>
  () => [{ type }];
const plainFilter =
  (type: string): Translator =>
  (args) => [filter(type, args)];
const merging =
  (type: string): Translator =>
  (args) => [{ type, mergeType: mergeTypeOf(args) }];
const flipping =
  (direction: string): Translator =>
  (args, object) => [{ type: 'flip', direction, ...targetOf(args, 'object_to_flip', object) }];

/** By Batcher's identifier, less its ending such as `_for_images`. */
export const ACTIONS = new Map<string, Translator>(
  Object.entries({
    align_and_offset_layers: align,
    apply_group_layer_appearance: groupAppearance,
    apply_opacity_from_group_layers: () => [
      { type: 'apply-group-appearance', masks: false, modes: false, filters: false },
    ],
    brightness_contrast: brightnessContrast,
    color_balance: colorBalance,
    color_correction: colorCorrection,
    color_enhance: plainFilter('color-enhance'),
    crop,
    curves: (args) => withPreset('curves', args),
    duplicate_layer: (args) => [
      {
        type: 'duplicate-layer',
        position: args.get('position', 'foreground'),
        ...targetOf(args, 'layer', 'current_layer'),
      },
    ],
    equalize: plainFilter('equalize'),
    export: (args) => [{ type: 'export', ...exportOf(args, args) }],
    flatten,
    flip_horizontally: flipping('horizontal'),
    flip_vertically: flipping('vertical'),
    hue_saturation: hueSaturation,
    insert_background: (args) => insertAsItIs('background', args),
    insert_foreground: (args) => insertAsItIs('foreground', args),
    insert_overlay: insertOverlay,
    levels: (args) => withPreset('levels', args),
    merge_background: merging('merge-background'),
    merge_filters: (args) => [{ type: 'merge-filters', ...targetOf(args, 'layer', 'current_layer') }],
    merge_foreground: merging('merge-foreground'),
    merge_layer: mergeLayer,
    merge_visible_layers: merging('merge-visible-layers'),
    remove_folder_structure: plain('remove-folder-structure'),
    rename: (args) => [
      {
        type: 'rename',
        pattern: args.get('pattern', '') || (args.has('rename_layers') ? '[layer name]' : '[image name]'),
        items: args.get('rename_layers', args.get('rename_images', true)),
        folders: args.get('rename_folders', false),
      },
    ],
    resize_canvas: resizeCanvas,
    resize_to_layer_size: (args) => [{ type: 'resize-to-layer-size', ...targetOf(args, 'layers', 'current_layer') }],
    rotate,
    rotate_and_flip: rotateAndFlip,
    scale,
    stretch_contrast: (args) => [
      filter('stretch-contrast', args, {
        keepColors: args.get('keep_colors', true),
        linear: !args.get('perceptual', false),
      }),
    ],
    stretch_contrast_hsv: plainFilter('stretch-contrast-hsv'),
    white_balance: plainFilter('white-balance'),
  } satisfies Record<string, Translator>),
);

function byTags(type: string): Translator {
  return (args) => {
    const tags = [args.value('color_tags')].flat().flatMap((number) => tagOf(number) ?? []);
    return [{ type, ...(tags.length > 0 && { tags }) }];
  };
}

const withoutTag =
  (fallback: number): Translator =>
  (args) => [{ type: 'without-color-tags', tags: [tagOf(args.get('color_tag', fallback))] }];

/** To GIMP, any file but an XCF is imported. */
const xcfFiles: Translator = () => [{ type: 'input-format', is: ['xcf'] }];
const otherFiles: Translator = () => [{ type: 'input-format', is: ['xcf'], negate: true }];
/** What every file that is opened from a disk passes. */
const anyFile: Translator = () => [];

export const CONDITIONS = new Map<string, Translator>(
  Object.entries({
    group_layers: plain('group-layers'),
    imported: otherFiles,
    layers: plain('layers'),
    matching_file_extension: plain('matching-file-extension'),
    matching_text: (args) => [
      {
        type: 'matching-text',
        mode: kebab(args.get('match_mode', 'contains')),
        text: args.get('text', 'image'),
        ignoreCase: args.get('ignore_case_sensitivity', false),
      },
    ],
    not_background: withoutTag(1),
    not_foreground: withoutTag(2),
    not_imported: xcfFiles,
    not_xcf_file: otherFiles,
    recognized_file_format: plain('recognized-file-format'),
    saved_or_exported: anyFile,
    selected_in_gimp: plain('selected'),
    top_level: () => [{ type: 'top-level', inInputFolder: false }],
    visible: plain('visible'),
    with_color_tags: byTags('with-color-tags'),
    with_no_unsaved_changes: anyFile,
    without_color_tag: withoutTag(1),
    without_color_tags: byTags('without-color-tags'),
    xcf_file: xcfFiles,
  } satisfies Record<string, Translator>),
);
