import type { PlainOptions } from '../../options/check.js';
import type { Group } from './nodes.js';
import { colorOf, enumOf, opacityOf, pathOf, targetOf } from './values.js';

/** By GIMP's number. */
const BLEND_MODES = {
  23: 'overlay',
  28: 'normal',
  30: 'multiply',
  31: 'screen',
  32: 'difference',
  33: 'addition',
  34: 'subtract',
  35: 'darken-only',
  36: 'lighten-only',
  41: 'divide',
  42: 'dodge',
  43: 'burn',
  44: 'hardlight',
  45: 'softlight',
  62: 'replace',
};
const BRIGHTNESS_RANGE = 127;

/** Says only what differs from the defaults. */
function blending(args: Group, modeName: string, opacityName: string): PlainOptions {
  const blendMode = enumOf(args, modeName, 62, BLEND_MODES);
  const opacity = opacityOf(args, opacityName);
  return { ...(blendMode !== 'replace' && { blendMode }), ...(opacity < 1 && { opacity }) };
}

export function filter(type: string, args: Group, options: PlainOptions = {}): PlainOptions {
  return { type, ...options, ...targetOf(args, 'layer', 'current_layer'), ...blending(args, 'blend_mode', 'opacity') };
}

export function brightnessContrast(args: Group): PlainOptions[] {
  const [brightness, contrast] = ['brightness', 'contrast'].map((name) => args.get(name, 0) / BRIGHTNESS_RANGE);
  return [
    filter('brightness-contrast', args, { brightness, contrast, linear: args.get('filter_', 'gimp') === 'gegl' }),
  ];
}

/** Without a file, Batcher skips the action. */
export function withPreset(type: string, args: Group, name = 'preset_file'): PlainOptions[] {
  const preset = pathOf(args, name);
  return preset ? [filter(type, args, { preset })] : [];
}

export function colorCorrection(args: Group): PlainOptions[] {
  return [
    filter('brightness-contrast', args, {
      brightness: args.get('brightness', 0),
      contrast: args.get('contrast', 1) - 1,
      linear: true,
    }),
    ...withPreset('levels', args, 'levels_preset_file'),
    ...withPreset('curves', args, 'curves_preset_file'),
  ];
}

const isAnySet = (amounts: Record<string, number>): boolean => Object.values(amounts).some((amount) => amount !== 0);

export function colorBalance(args: Group): PlainOptions[] {
  return ['highlights', 'midtones', 'shadows'].flatMap((range) => {
    const amount = (name: string): number => args.get(`${name}_${range}`, 0);
    const amounts = {
      cyanRed: amount('cyan_red'),
      magentaGreen: amount('magenta_green'),
      yellowBlue: amount('yellow_blue'),
    };
    const preserveLuminosity = args.get('preserve_luminosity', true);
    return isAnySet(amounts) ? [filter('color-balance', args, { range, ...amounts, preserveLuminosity })] : [];
  });
}

export function hueSaturation(args: Group): PlainOptions[] {
  return ['magenta', 'blue', 'cyan', 'green', 'yellow', 'red', 'all'].flatMap((range) => {
    const amount = (name: string): number => args.get(`${name}_${range}`, 0);
    const amounts = { hue: amount('hue') * 180, saturation: amount('saturation'), lightness: amount('lightness') };
    return isAnySet(amounts)
      ? [filter('hue-saturation', args, { range, ...amounts, overlap: args.get('overlap', 0) })]
      : [];
  });
}

/** A GIMP procedure or GEGL operation by name. Names that end in a dash are Batcher's own additions. */
export function custom(name: string, args: Group): PlainOptions[] {
  const isOfImage = /^(gimp-image|script-fu)-/.test(name);
  const step: PlainOptions = { type: name, ...(!isOfImage && { target: 'current' }) };
  for (const key of args.names()) {
    const kind = String(args.node(key)?.type);
    if (!isOfImage && /^placeholder_(layer|drawable|item)/.test(kind))
      Object.assign(step, targetOf(args, key, 'current_layer'));
    else if (kind === 'color') step[key] = colorOf(args, key, 'black');
    else if (!kind.startsWith('placeholder') && key !== 'run-mode' && !key.endsWith('-')) step[key] = args.value(key);
  }
  return [
    { ...step, ...blending(args, 'blend-mode-', 'opacity-'), ...(!args.get('visible-', true) && { visible: false }) },
  ];
}
