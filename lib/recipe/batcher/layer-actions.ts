import { escapedInPattern } from '../../naming/grammar.js';
import { isRecord, type PlainOptions } from '../../options/check.js';
import { type Group, noEquivalent } from './nodes.js';
import { colorOf, degreesOf, enumOf, kebab, lengthOf, opacityOf, pathOf, pointOf, tagOf, targetOf } from './values.js';

export const mergeTypeOf = (args: Group): string =>
  enumOf(args, 'merge_type', 0, ['expand', 'clip-to-image', 'clip-to-bottom-layer']);

/** Batcher lists the condition that leaves tagged layers out, so the insert must not add its own. */
const tagged = (args: Group, fallback: number): PlainOptions => ({
  tag: tagOf(args.get('color_tag', fallback)),
  exportTagged: true,
});

/** The inserts of versions before 1.2.6, which neither scale nor place. */
export function insertAsItIs(position: 'background' | 'foreground', args: Group): PlainOptions[] {
  const type = `insert-${position}`;
  if (!args.has('image_file')) return [{ type, ...tagged(args, position === 'background' ? 1 : 2) }];
  const file = pathOf(args, 'image_file');
  return file ? [{ type, file }] : [];
}

function textOverlay(args: Group): PlainOptions {
  const font = args.value('text_font_family');
  const plain = escapedInPattern(args.get('text', '© Copyright'));
  return {
    text: args.get('use_pattern', false) ? args.get('text_pattern', '© Copyright [current date]') : plain,
    ...(isRecord(font) && { font: font.name }),
    size: lengthOf(args, 'text_font_size', 14),
    color: colorOf(args, 'text_font_color', 'black'),
  };
}

export function insertOverlay(args: Group): PlainOptions[] {
  const position = args.get('position', 'foreground');
  const content = args.get('insert_content', 'file');
  const isPlaced = content !== 'layers_with_color_tag' || args.get('adjust_placement', true);
  const arrangement = {
    ...(isPlaced && { anchor: kebab(args.get('placement', 'bottom_right')) }),
    ...pointOf(args, 'offsets', 0),
    opacity: opacityOf(args, 'opacity'),
    rotation: degreesOf(args, 'rotation_angle'),
    grid: args.get('num_tiles', 1),
  };
  if (content === 'text') return [{ type: 'insert-text', position, ...textOverlay(args), ...arrangement }];
  const step = { type: `insert-${position}`, size: lengthOf(args, 'size', '100%'), ...arrangement };
  if (content === 'layers_with_color_tag') return [{ ...step, ...tagged(args, 1) }];
  if (args.get('use_pattern', false)) return [{ ...step, filePattern: args.get('image_file_pattern', '[image file]') }];
  const file = pathOf(args, 'image_file');
  return file ? [{ ...step, file }] : [];
}

export function mergeLayer(args: Group): PlainOptions[] {
  const { target } = targetOf(args, 'layer', 'foreground_layer');
  if (target === 'at-position') throw noEquivalent('merging a layer by its position');
  return [{ type: target === 'foreground' ? 'merge-foreground' : 'merge-background', mergeType: mergeTypeOf(args) }];
}

export function groupAppearance(args: Group): PlainOptions[] {
  const [opacity, masks, modes, filters] = ['opacity', 'layer_masks', 'layer_modes', 'filters'].map((name) =>
    args.get(`apply_${name}`, true),
  );
  return [{ type: 'apply-group-appearance', opacity, masks, modes, filters }];
}

export function flatten(args: Group): PlainOptions[] {
  const background = args.get('use_custom_background_color', false)
    ? colorOf(args, 'background_color', 'white')
    : 'white';
  return [{ type: 'flatten', background, ...targetOf(args, 'object_to_flatten', 'current_layer') }];
}
