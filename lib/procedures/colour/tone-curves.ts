import type { Effect } from '../../document/filters.js';
import { inPlace } from '../filters/filter.js';

// Adjustments in which each channel's new value depends on its old value alone.

/** From a value between 0 and 1 to its new value, which is clipped later. */
export type Curve = (value: number) => number;

export const CHANNELS = ['value', 'red', 'green', 'blue', 'alpha'] as const;
export type Channel = (typeof CHANNELS)[number];

/** `value` is for all three colours, and comes after their own curves. */
export type ChannelCurves = { [Name in Channel]?: Curve | undefined };

export const clamped: Curve = (value) => Math.min(1, Math.max(0, value));
export const toLinear: Curve = (value) => (value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4);
const toEncoded: Curve = (value) => (value <= 0.0031308 ? value * 12.92 : 1.055 * value ** (1 / 2.4) - 0.055);
const same: Curve = (value) => value;

const LAST = 65535;

function tablesOf(curves: readonly Curve[]): Uint16Array {
  const tables = new Uint16Array(curves.length * (LAST + 1));
  for (const [index, curve] of curves.entries()) {
    const start = index * (LAST + 1);
    for (let value = 0; value <= LAST; value++) tables[start + value] = clamped(curve(value / LAST)) * LAST + 0.5;
  }
  return tables;
}

/** With `linear`, the colours' curves work on linear light rather than on sRGB values. */
export function toned({ value = same, red, green, blue, alpha }: ChannelCurves, linear = false): Effect {
  const [into, back] = linear ? [toLinear, toEncoded] : [same, same];
  const own = red || green || blue ? [red, green, blue] : [same];
  const colour = tablesOf(
    own.map(
      (curve = same) =>
        (old: number) =>
          back(value(curve(into(old)))),
    ),
  );
  return inPlace('tone', { colour, alpha: alpha && tablesOf([alpha]) });
}

export interface Levels {
  readonly inputLow: number;
  readonly inputHigh: number;
  readonly gamma: number;
  readonly outputLow: number;
  readonly outputHigh: number;
  readonly clampInput?: boolean;
  readonly clampOutput?: boolean;
}

export function levelsCurve(levels: Levels): Curve {
  const { inputLow, inputHigh, gamma, outputLow, outputHigh, clampInput = true, clampOutput = false } = levels;
  return (value) => {
    const stretched = (value - inputLow) / (inputHigh - inputLow || 1);
    const share = clampInput ? clamped(stretched) : stretched;
    const result = outputLow + (share > 0 ? share ** (1 / gamma) : share) * (outputHigh - outputLow);
    return clampOutput ? clamped(result) : result;
  };
}

/** Both go from -1 to 1. */
export function brightnessContrast(brightness: number, contrast: number): Effect {
  const slope = Math.tan(((contrast + 1) * Math.PI) / 4);
  const brightened: Curve = (value) => value + (brightness / 2) * (brightness < 0 ? value : 1 - value);
  return toned({ value: (value) => (brightened(value) - 0.5) * slope + 0.5 });
}

export function linearBrightnessContrast(offset: number, factor: number): Effect {
  return toned({ value: (value) => (value - 0.5) * factor + 0.5 + offset }, true);
}

export const inverted = (linear: boolean): Effect => toned({ value: (value) => 1 - value }, linear);

/** Rounds to `steps` equal steps, which leaves one more value than that. */
export function stepped(steps: number): Curve {
  return (value) => Math.round(value * steps) / steps;
}

/** White from `low` to `high`, and black elsewhere. */
export function thresholded(low: number, high: number): Effect {
  return toned({ value: (value) => Number(value >= low && value <= high) });
}

/** Straight lines between evenly spaced samples. */
export function sampledCurve(samples: readonly number[]): Curve {
  return (value) => {
    const position = clamped(value) * (samples.length - 1);
    const index = Math.min(Math.floor(position), samples.length - 2);
    const [before, after] = [samples[index] as number, samples[index + 1] as number];
    return before + (after - before) * (position - index);
  };
}

type Point = readonly [x: number, y: number];

/** A cubic between `from` and `to`, whose slope at each is that of the line between its neighbours. */
function segment(before: Point | undefined, from: Point, to: Point, after: Point | undefined): Curve {
  const width = to[0] - from[0];
  const rise = (a: Point, b: Point): number => ((b[1] - a[1]) / (b[0] - a[0])) * (width / 3);
  const [leaving, arriving] = [before && from[1] + rise(before, to), after && to[1] - rise(from, after)];
  // An end without a neighbour does not bend.
  const first = leaving ?? (arriving === undefined ? from[1] + rise(from, to) : (from[1] + arriving) / 2);
  const second = arriving ?? (first + to[1]) / 2;
  return (value) => {
    const t = (value - from[0]) / width;
    return from[1] * (1 - t) ** 3 + 3 * first * t * (1 - t) ** 2 + 3 * second * t * t * (1 - t) + to[1] * t ** 3;
  };
}

/** A smooth curve through `x, y, x, y...`, level before the first point and after the last. */
export function splineCurve(coordinates: readonly number[]): Curve {
  if (coordinates.length < 4 || coordinates.length % 2 !== 0)
    throw new Error('a curve needs two points or more, as input, output, input, output...');
  const points = coordinates
    .flatMap((x, index): Point[] => (index % 2 === 0 ? [[x, coordinates[index + 1] as number]] : []))
    .sort((a, b) => a[0] - b[0]);
  if (new Set(points.map(([x]) => x)).size < points.length)
    throw new Error('two points of the curve have the same input; remove one');
  const segments = points
    .slice(1)
    .map((to, index) => segment(points[index - 1], points[index] as Point, to, points[index + 2]));
  return (value) => {
    const next = points.findIndex(([x]) => x > value);
    if (next <= 0) return (points.at(next) as Point)[1];
    return clamped((segments[next - 1] as Curve)(value));
  };
}
