import { type Color, parseColor } from '../options/color.js';
import { type Check, isObject, mismatch } from './checks.js';

type Components<Keys extends string> = { [Key in Keys]: number } & { alpha?: number | undefined };

/** A CSS colour, or its components: red, green and blue to 255, hue to 360, alpha to 1, and others to 100. */
export type Colour =
  | string
  | readonly number[]
  | Partial<Components<'r' | 'g' | 'b'>>
  | Components<'h' | 's' | 'l'>
  | Components<'h' | 's' | 'v'>
  | Components<'h' | 'w' | 'b'>
  | Components<'c' | 'm' | 'y' | 'k'>;

export const BLACK: Color = [0, 0, 0, 255];

/** The hue with its channels spread from `low` to `high`, which are from 0 to 1. */
function ofHue(hue: number, low: number, high: number): number[] {
  return [5, 3, 1].map((start) => {
    const sector = (((start + hue / 60) % 6) + 6) % 6;
    return 255 * (high - (high - low) * Math.max(0, Math.min(sector, 4 - sector, 1)));
  });
}

/** Red, green and blue from each model's components, by their letters. */
const MODELS: Record<string, (a: number, b: number, c: number, d: number) => number[]> = {
  rgb: (red, green, blue) => [red, green, blue],
  hsl(hue, saturation, lightness) {
    const reach = (saturation * Math.min(lightness, 100 - lightness)) / 100;
    return ofHue(hue, (lightness - reach) / 100, (lightness + reach) / 100);
  },
  hsv: (hue, saturation, value) => ofHue(hue, (value * (100 - saturation)) / 10_000, value / 100),
  hwb(hue, white, black) {
    const whole = Math.max(100, white + black);
    return ofHue(hue, white / whole, 1 - black / whole);
  },
  cmyk: (cyan, magenta, yellow, black) => [cyan, magenta, yellow].map((ink) => 0.0255 * (100 - ink) * (100 - black)),
};

function fromModel(model: string, numbers: readonly unknown[], alpha: unknown = 1): Color | undefined {
  if (numbers.length !== model.length || ![...numbers, alpha].every(Number.isFinite)) return undefined;
  const samples = MODELS[model]?.(...(numbers as [number, number, number, number]));
  return samples && ([...samples, Number(alpha) * 255] as unknown as Color);
}

function fromText(written: string): Color | undefined {
  const [, model, list = ''] = /^(rgb|hsl|hwb)a?\((.*)\)$/i.exec(written.trim()) ?? [];
  if (!model) return /^[\da-f]+$/i.test(written) ? undefined : parseColor(written);
  const isRgb = model.toLowerCase() === 'rgb';
  const parts = list.trim().split(/[\s,/]+/);
  const scales = [...Array(3).fill(isRgb ? 2.55 : 1), 0.01];
  const numbers = parts.map((part, index) => Number.parseFloat(part) * (part.endsWith('%') ? scales[index] : 1));
  return fromModel(model.toLowerCase(), numbers.slice(0, 3), numbers[3]);
}

function fromObject(written: object): Color | undefined {
  if (Array.isArray(written)) return fromModel('rgb', written.slice(0, 3), written[3]);
  const { alpha, ...components } = written as Record<string, unknown>;
  const model = Object.keys(MODELS).find((letters) => [...letters].every((letter) => letter in components));
  const numbers = [...(model ?? '')].map((letter) => components[letter]);
  return model ? fromModel(model, numbers, alpha) : undefined;
}

export const colour: Check<Color, Colour> = (value, name) => {
  const parsed = typeof value === 'string' ? fromText(value) : isObject(value) ? fromObject(value) : undefined;
  if (!parsed) throw mismatch(name, 'a colour such as "white", "#rrggbb" or { r, g, b, alpha }', value);
  return parsed.map((sample) => Math.round(Math.min(255, Math.max(0, sample)))) as unknown as Color;
};
