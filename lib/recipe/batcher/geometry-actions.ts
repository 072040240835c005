import type { PlainOptions } from '../../options/check.js';
import { type Group, noEquivalent } from './nodes.js';
import { colorOf, degreesOf, enumOf, kebab, lengthOf, lengthWithUnit, pointOf, targetOf } from './values.js';

const SCALE_INTERPOLATIONS = ['nearest', 'linear', 'cubic', 'lanczos3', 'lanczos3'];
const TURN_INTERPOLATIONS = ['nearest', 'linear', 'cubic', 'nohalo', 'nohalo'];
const TURN_BOUNDS = ['grow', 'keep', 'inside', 'inside-same-ratio'];
const ANCHORS: Readonly<Record<string, string>> = { start: 'top-left', center: 'center', end: 'bottom-right' };

/** Along whichever axis has room to spare. */
function positionOf(args: Group, name: string): PlainOptions {
  const position = args.get(name, 'center');
  return position === 'custom' ? { offset: lengthOf(args, `${name}_custom`, 0) } : { anchor: ANCHORS[position] };
}

/** Version 1.0 says "image" or "layer" in `name`, and which layer in `layerArgument`. */
function chosenTarget(args: Group, name: string, fallback: string, layerArgument: string): PlainOptions {
  const chosen = args.value(name);
  if (chosen === 'image') return { target: 'image' };
  return chosen === 'layer' ? targetOf(args, layerArgument, 'current_layer') : targetOf(args, name, fallback);
}

function scaleModeOf(args: Group): string {
  if (args.get('keep_aspect_ratio', false)) return `keep_adjust_${args.get('dimension_to_keep', 'width')}`;
  return args.get('scale_to_fit', false) ? 'fit' : args.get('scale_mode', args.get('aspect_ratio', 'stretch'));
}

export function scale(args: Group, object: string): PlainOptions[] {
  const mode = scaleModeOf(args);
  const width = lengthWithUnit(args, 'new_width', 'width_unit', '100%');
  const height = lengthWithUnit(args, 'new_height', 'height_unit', '100%');
  const sizes: Record<string, PlainOptions> = {
    keep_adjust_width: { width },
    keep_adjust_height: { height },
    fit_with_padding: {
      width,
      height,
      mode: 'pad',
      background: colorOf(args, 'padding_color', 'transparent'),
      ...positionOf(args, 'padding_position'),
    },
  };
  const [when, custom] = args.get('scale_condition', 'always').split('_than_');
  const limits = custom
    ? {
        whenWidth: lengthOf(args, 'scale_condition_width', 1920),
        whenHeight: lengthOf(args, 'scale_condition_height', 1080),
      }
    : { whenWidth: width, whenHeight: height };
  const { x: density, y: densityY } = pointOf(args, 'image_resolution', 72);
  return [
    {
      type: 'scale',
      ...(sizes[mode] ?? { width, height, mode }),
      interpolation: enumOf(args, 'interpolation', 0, SCALE_INTERPOLATIONS),
      ...chosenTarget(args, 'object_to_scale', object, 'layer'),
      ...(args.get('local_origin', false) && { localOrigin: true }),
      ...(when !== 'always' && { when, ...limits }),
      ...(args.get('set_image_resolution', false) && { density, densityY }),
    },
  ];
}

/** Crop and Resize Canvas share their modes; an argument's name is the mode's and a suffix. */
function boxOf(args: Group, mode: string, areaSide: number | string): PlainOptions {
  const length = (suffix: string, fallback: number | string = 0): number | string =>
    lengthOf(args, `${mode}_${suffix}`, fallback);
  if (mode.endsWith('_from_edges')) {
    if (args.get(`${mode}_same_amount_for_each_side`, false)) return { margin: length('amount') };
    return Object.fromEntries(['top', 'bottom', 'left', 'right'].map((edge) => [edge, length(edge)]));
  }
  if (mode.endsWith('_from_position')) {
    return {
      width: length('width', '100%'),
      height: length('height', '100%'),
      anchor: kebab(args.get(`${mode}_anchor`, 'center')),
    };
  }
  if (mode.endsWith('_to_area'))
    return { x: length('x'), y: length('y'), width: length('width', areaSide), height: length('height', areaSide) };
  if (!mode.endsWith('_to_aspect_ratio')) throw noEquivalent(`the mode ${mode}`);
  const { x, y } = pointOf(args, `${mode}_ratio`, 1);
  return { ratio: `${x}:${y}`, ...positionOf(args, `${mode}_position`) };
}

export function crop(args: Group, object: string): PlainOptions[] {
  const mode = args.get('crop_mode', 'crop_from_edges');
  const box = mode === 'remove_empty_borders' ? { trim: true } : boxOf(args, mode, 100);
  return [{ type: 'crop', ...box, ...targetOf(args, 'object_to_crop', object) }];
}

export function resizeCanvas(args: Group): PlainOptions[] {
  const mode = args.get('resize_mode', 'resize_from_edges');
  const target = targetOf(args, 'object_to_resize', 'current_image');
  if (mode === 'resize_to_layer_size') {
    if (target.target !== 'image') throw noEquivalent("resizing a layer to another layer's size");
    return [{ type: 'resize-to-layer-size', ...targetOf(args, 'resize_to_layer_size_layers', 'current_layer') }];
  }
  const box = mode === 'resize_to_image_size' ? { toImage: true } : boxOf(args, mode, '100%');
  const fill = args.get('set_fill_color', false) && { background: colorOf(args, 'fill_color', 'transparent') };
  return [{ type: 'resize-canvas', ...box, ...fill, ...target }];
}

/** In version 1.1, where it was one action with the flips, its arguments have `prefix`. */
function turn(args: Group, target: PlainOptions, prefix: string): PlainOptions[] {
  const choice = args.get('angle', prefix ? 'none' : 'degrees_90');
  if (choice === 'none') return [];
  const isCustom = choice === 'custom';
  const keepsCanvas = target.target === 'image' && !args.get('resize_image_to_fit', false);
  const isOffCentre = !args.get('rotate_around_center', true) && (isCustom || target.target !== 'image');
  return [
    {
      type: 'rotate',
      angle: isCustom ? degreesOf(args, `custom_${prefix}angle`) : Number(choice.replace('degrees_', '')),
      ...(isCustom && {
        bounds: keepsCanvas ? 'keep' : enumOf(args, `${prefix}transform_resize`, 0, TURN_BOUNDS),
        interpolation: enumOf(args, `${prefix}interpolation`, 0, TURN_INTERPOLATIONS),
      }),
      ...(isOffCentre && {
        centerX: lengthOf(args, `${prefix}center_x`, 0),
        centerY: lengthOf(args, `${prefix}center_y`, 0),
      }),
      ...target,
    },
  ];
}

export function rotate(args: Group, object: string): PlainOptions[] {
  return turn(args, targetOf(args, 'object_to_rotate', object), '');
}

export function rotateAndFlip(args: Group, object: string): PlainOptions[] {
  const target = targetOf(args, 'object_to_rotate_and_flip', object);
  const flips = ['horizontal', 'vertical'].filter((direction) => args.get(`flip_${direction}ly`, false));
  return [...turn(args, target, 'rotation_'), ...flips.map((direction) => ({ type: 'flip', direction, ...target }))];
}

export function align(args: Group): PlainOptions[] {
  const layer = args.get('reference_layer', 'current_layer');
  return [
    {
      type: 'align-and-offset',
      ...targetOf(args, 'layers_to_align', 'current_layer'),
      reference: chosenTarget(args, 'reference_object', 'current_image', 'reference_layer').target,
      horizontal: args.get('horizontal_align', 'keep'),
      vertical: args.get('vertical_align', 'keep'),
      x: lengthWithUnit(args, 'x_offset', 'x_offset_unit', 0, layer),
      y: lengthWithUnit(args, 'y_offset', 'y_offset_unit', 0, layer),
    },
  ];
}
