import type { Effect } from '../../document/filters.js';
import { chain } from '../filters/filter.js';
import {
  flagNamed,
  numberNamed,
  numbersIn,
  parseGimpConfig,
  type Setting,
  sectionsOf,
  settingNamed,
} from './gimp-config.js';
import {
  CHANNELS,
  type ChannelCurves,
  type Curve,
  levelsCurve,
  sampledCurve,
  splineCurve,
  toned,
} from './tone-curves.js';

// Levels and curves as GIMP (any version) and Photoshop (.alv, .acv) save them.

export type PresetKind = 'levels' | 'curves';

const fromBytes = (value: number): number => value / 255;

/** A curve that changes nothing is left out, so that grey pictures stay grey. */
function byChannel(curves: readonly (Curve | undefined)[]): ChannelCurves {
  const changes = (curve: Curve): boolean =>
    Array.from({ length: 256 }, (_, step) => step / 255).some((value) => Math.abs(curve(value) - value) > 1e-4);
  return Object.fromEntries(
    CHANNELS.map((name, index) => [name, curves[index] && changes(curves[index]) ? curves[index] : undefined]),
  );
}

function levelsOfBytes(
  [inputLow = 0, inputHigh = 0, outputLow = 0, outputHigh = 0]: readonly number[],
  gamma = 0,
): Curve {
  if (gamma <= 0) throw new Error('a gamma is missing or not above 0');
  const [low, high] = [fromBytes(inputLow), fromBytes(inputHigh)];
  return levelsCurve({
    inputLow: low,
    inputHigh: high,
    gamma,
    outputLow: fromBytes(outputLow),
    outputHigh: fromBytes(outputHigh),
  });
}

/** GIMP keeps unused points in its lists, as negative numbers. */
const usedPoints = (coordinates: readonly number[]): number[] =>
  coordinates.filter((_, index) => (coordinates[index - (index % 2)] as number) >= 0);

function gimpLevels(own: readonly Setting[], all: readonly Setting[]): Curve | undefined {
  if (!['low-input', 'high-input', 'gamma', 'low-output', 'high-output'].some((name) => settingNamed(own, name)))
    return undefined;
  return levelsCurve({
    inputLow: numberNamed(own, 'low-input', 0),
    inputHigh: numberNamed(own, 'high-input', 1),
    gamma: numberNamed(own, 'gamma', 1),
    outputLow: numberNamed(own, 'low-output', 0),
    outputHigh: numberNamed(own, 'high-output', 1),
    clampInput: flagNamed(all, 'clamp-input'),
    clampOutput: flagNamed(all, 'clamp-output'),
  });
}

function gimpCurve(own: readonly Setting[]): Curve | undefined {
  const curve = settingNamed(own, 'curve')?.settings;
  if (!curve) return undefined;
  // Each list starts with its length.
  const listed = (name: string): number[] => numbersIn(settingNamed(curve, name)?.words ?? []).slice(1);
  return listed('samples').length >= 2 ? sampledCurve(listed('samples')) : splineCurve(usedPoints(listed('points')));
}

export function effectOfGimpConfig(kind: PresetKind, settings: readonly Setting[]): Effect {
  const sections = sectionsOf(settings, 'channel');
  const curves = CHANNELS.map((name) =>
    (kind === 'levels' ? gimpLevels : gimpCurve)(sections.get(name) ?? [], settings),
  );
  if (!curves.some(Boolean)) throw new Error(`it has no ${kind}`);
  const trc = settingNamed(settings, 'trc')?.words[0];
  return toned(byChannel(curves), trc === undefined ? flagNamed(settings, 'linear', true) : trc === 'linear');
}

/** The format of GIMP 2.4: a title, then a line of whole numbers for each channel. */
function oldGimpPreset(kind: PresetKind, text: string): Effect {
  const lines = text.trim().split(/\r?\n/).slice(1);
  if (lines.length < CHANNELS.length) throw new Error('it ends early');
  const curveOf = (numbers: number[]): Curve =>
    kind === 'levels' ? levelsOfBytes(numbers, numbers[4]) : splineCurve(usedPoints(numbers).map(fromBytes));
  return toned(byChannel(lines.slice(0, CHANNELS.length).map((line) => curveOf(numbersIn(line.trim().split(/\s+/))))));
}

function photoshopCurves(kind: PresetKind, bytes: Uint8Array): (Curve | undefined)[] {
  let offset = 0;
  const next = (): number => {
    if (offset + 2 > bytes.length) throw new Error('it ends early');
    offset += 2;
    return ((bytes[offset - 2] as number) << 8) | (bytes[offset - 1] as number);
  };
  const take = (count: number): number[] => Array.from({ length: count }, next);
  const version = next();
  if (!(kind === 'levels' ? [2] : [1, 4]).includes(version)) throw new Error(`it has no ${kind}`);
  if (kind === 'levels') return [0, 1, 2, 3].map(() => levelsOfBytes(take(4), next() / 100));
  // Version 1 has a bit for each curve that follows, and version 4 their number. A point is output, then input.
  const present = next();
  return [0, 1, 2, 3].map((index) =>
    (version === 1 ? present & (1 << index) : index < present)
      ? splineCurve(
          take(2 * next())
            .reverse()
            .map(fromBytes),
        )
      : undefined,
  );
}

function effectOfBytes(kind: PresetKind, bytes: Uint8Array): Effect {
  if (bytes[0] === 0) {
    const { value, ...colours } = byChannel(photoshopCurves(kind, bytes));
    return chain(toned({ value }), toned(colours));
  }
  const text = new TextDecoder().decode(bytes);
  if (text.toLowerCase().startsWith(`# gimp ${kind} file`)) return oldGimpPreset(kind, text);
  return effectOfGimpConfig(kind, parseGimpConfig(text));
}

export function effectOfPreset(kind: PresetKind, file: string, bytes: Uint8Array): Effect {
  try {
    return effectOfBytes(kind, bytes);
  } catch (error) {
    const wayOut = `export one from the ${kind} dialog of GIMP or Photoshop`;
    throw new Error(`${file} is not a ${kind} preset: ${(error as Error).message}; ${wayOut}`, { cause: error });
  }
}
