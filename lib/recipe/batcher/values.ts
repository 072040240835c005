import { COLOR_TAGS } from '../../engine/layer.js';
import { PixmillError } from '../../errors/pixmill-error.js';
import { escapedInPattern, scanPattern } from '../../naming/grammar.js';
import { isRecord, type PlainOptions } from '../../options/check.js';
import { type Group, noEquivalent } from './nodes.js';

// Batcher's kinds of value, as a recipe writes them.

type Length = number | string;

const OBJECTS: Readonly<Record<string, string>> = {
  current_image: 'image',
  current_layer: 'layer',
  background_layer: 'background',
  foreground_layer: 'foreground',
};
const UNITS = new Map([
  ...['in', 'mm', 'cm', 'pt', 'pc'].map((symbol) => [symbol, symbol] as const),
  ...Object.entries({ inch: 'in', point: 'pt', pica: 'pc' }),
]);

export const kebab = (identifier: string): string => identifier.replaceAll('_', '-');

/** One of `choices`, by GIMP's number for it. */
export function enumOf(args: Group, name: string, fallback: number, choices: Readonly<Record<number, string>>): string {
  const number = args.get(name, fallback);
  const choice = choices[number];
  if (choice === undefined) throw noEquivalent(`${name} ${number}`);
  return choice;
}

export const tagOf = (number: unknown): string | undefined => COLOR_TAGS[Number(number) - 1];

export function targetOf(args: Group, name: string, fallback: string): PlainOptions {
  const value = args.value(name) ?? fallback;
  if (isRecord(value) && value.name === 'layer_at_position')
    return { target: 'at-position', layerPosition: value.position };
  const identifier = String(isRecord(value) ? value.name : value).replace(/_for_array$/, '');
  const target = { ...OBJECTS, current_layer: 'current', all_top_level_layers: 'all' }[identifier];
  if (target === undefined) throw noEquivalent(`the target ${identifier}`);
  return { target };
}

function shareOf(percent: unknown, object: string, property: string): string {
  if (!OBJECTS[object]) throw noEquivalent(`a percentage of ${object}`);
  return `${percent}% ${OBJECTS[object]}.${property.replace('_offset', '')}`;
}

function unknownUnit(unit: unknown): PixmillError {
  const wayOut = 'choose pixels, a percentage, inches, millimetres, points or picas in Batcher';
  return new PixmillError('invalid-recipe', `the unit ${JSON.stringify(unit)} is unknown; ${wayOut}`);
}

function physical(value: unknown, unit: unknown): Length {
  // A unit of the user's own is stored with how many of it make an inch.
  if (Array.isArray(unit) && Number(unit[1]) > 0) return `${Number(value) / Number(unit[1])}in`;
  const symbol = UNITS.get(String(unit));
  if (symbol === undefined) throw unknownUnit(unit);
  return `${value}${symbol}`;
}

/** Since version 1.1 a value is stored for each unit, with the unit that counts. */
function lengthFromParts(parts: PlainOptions): Length {
  const { unit = 'px', pixel_value, percent_value, other_value, percent_object, percent_property } = parts;
  if (unit === 'px' || unit === 'pixel') return Number(pixel_value);
  if (unit === '%') return `${percent_value}%`;
  if (unit !== '%*' && unit !== 'percent') return physical(other_value, unit);
  const properties = Object.entries(isRecord(percent_property) ? percent_property : {});
  const [, property] = properties.find(([objects]) => objects.split(',').includes(String(percent_object))) ?? [];
  return property ? shareOf(percent_value, String(percent_object), String(property)) : `${percent_value}%`;
}

function lengthFromText(text: string): Length {
  const [, value, unit = text, object, property] = /^\s*([-+]?[\d.]+)\s*(\S*)(?:\s+(\w+)\.(\w+))?\s*$/.exec(text) ?? [];
  if (unit === '' || unit === 'px' || unit === 'pixel') return `${value}px`;
  if (unit !== '%' && unit !== '%*' && unit !== 'percent') return physical(value, unit);
  return object && property ? shareOf(value, object, property) : `${value}%`;
}

export function lengthOf(args: Group, name: string, fallback: Length): Length {
  const value = args.value(name) ?? fallback;
  if (isRecord(value)) return lengthFromParts(value);
  return typeof value === 'number' ? value : lengthFromText(String(value));
}

/** Version 1.0 stores a number, and its unit beside it. `layer` is the layer that a percentage of a layer means. */
export function lengthWithUnit(
  args: Group,
  name: string,
  unitName: string,
  fallback: Length,
  layer = 'current_layer',
): Length {
  const unit = args.get(unitName, 'pixels');
  if (unit === 'pixels') return lengthOf(args, name, fallback);
  const [, object, property] = /^percentage_of_(image|layer)_(width|height)$/.exec(unit) ?? [];
  if (!property) throw unknownUnit(unit);
  return shareOf(args.get(name, 0), object === 'image' ? 'current_image' : layer, property);
}

/** GIMP stores colours in linear light. */
export function colorOf(args: Group, name: string, fallback: string): string {
  const value = args.value(name);
  if (!Array.isArray(value)) return fallback;
  const encoded = (light: number): number => (light <= 0.0031308 ? light * 12.92 : 1.055 * light ** (1 / 2.4) - 0.055);
  const samples = value.map((sample, index) =>
    Math.min(1, Math.max(0, index < 3 ? encoded(Number(sample)) : Number(sample))),
  );
  return `#${samples
    .map((sample) =>
      Math.round(sample * 255)
        .toString(16)
        .padStart(2, '0'),
    )
    .join('')}`;
}

export function degreesOf(args: Group, name: string): number {
  const angle = args.value(name);
  if (!isRecord(angle)) return Number(angle ?? 0);
  return Number(angle.value) * (angle.unit === 'radian' ? 180 / Math.PI : 1);
}

export function pointOf(args: Group, name: string, fallback: number): { x: number; y: number } {
  const point = args.value(name);
  return isRecord(point) ? { x: Number(point.x), y: Number(point.y) } : { x: fallback, y: fallback };
}

/** From 0 to 1; up to version 1.2.9 it was stored from 0 to 100. */
export function opacityOf(args: Group, name: string): number {
  const opacity = args.get(name, 1);
  return args.node(name)?.max_value === 100 || opacity > 1 ? opacity / 100 : opacity;
}

/** Batcher deletes a slash in a name, where pixmill would make a folder. */
export function patternOf(args: Group, name: string): string | undefined {
  const { parts } = scanPattern(args.get(name, ''));
  const typed = (part: (typeof parts)[number]): string =>
    typeof part === 'string' ? escapedInPattern(part.replaceAll(/[\\/]/g, '')) : part.typed;
  return parts.map(typed).join('') || undefined;
}

export function pathOf(args: Group, name: string): string | undefined {
  const uri = args.get(name, '');
  if (!uri.startsWith('file:')) return uri || undefined;
  const { host, pathname } = new URL(uri);
  return (host && `//${host}`) + decodeURIComponent(pathname).replace(/^\/(?=[a-z]:)/i, '');
}
