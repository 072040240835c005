import { packageRequire } from '../package/root.js';

/** sRGB red, green, blue and alpha, each from 0 to 255. */
export type Color = readonly [red: number, green: number, blue: number, alpha: number];

// The defaults are here so that most runs never load the table of names.
const COMMON = new Map<string, Color>([
  ['white', [255, 255, 255, 255]],
  ['black', [0, 0, 0, 255]],
  ['transparent', [0, 0, 0, 0]],
]);

function fromHex(text: string): Color | undefined {
  const digits = /^#?([\da-f]{3,4}|[\da-f]{6}|[\da-f]{8})$/.exec(text)?.[1];
  if (digits === undefined) return undefined;
  const full = (digits.length <= 4 ? digits.replaceAll(/./g, '$&$&') : digits).padEnd(8, 'f');
  const sample = (index: number): number => Number.parseInt(full.slice(index * 2, index * 2 + 2), 16);
  return [sample(0), sample(1), sample(2), sample(3)];
}

function fromFunction(text: string): Color | undefined {
  const parts = /^rgba?\(([\d\s.,/]+)\)$/
    .exec(text)?.[1]
    ?.trim()
    .split(/[\s,/]+/)
    .map(Number);
  if (parts === undefined || parts.length < 3 || parts.length > 4) return undefined;
  const [red = 0, green = 0, blue = 0, alpha = 1] = parts;
  const color = [red, green, blue, alpha * 255] as const;
  return color.every((sample) => sample <= 255) ? color : undefined;
}

function fromName(text: string): Color | undefined {
  const names: Record<string, [number, number, number]> = packageRequire()('color-name');
  const rgb = Object.hasOwn(names, text) ? names[text] : undefined;
  return rgb && [...rgb, 255];
}

/** Reads a CSS colour: a name, `#rgb`, `#rrggbb`, either with alpha, or `rgb()` and `rgba()`. */
export function parseColor(written: unknown): Color | undefined {
  if (typeof written !== 'string') return undefined;
  const text = written.trim().toLowerCase();
  return COMMON.get(text) ?? fromHex(text) ?? fromFunction(text) ?? fromName(text);
}
