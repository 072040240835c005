import type { Effect } from '../../document/filters.js';
import type { Arguments } from '../../engine/job.js';
import { balanced, GREY_METHOD_NAMES, greyed, hueSaturated, type Triple } from '../colour/effects.js';
import { flagNamed, numberNamed, parseGimpConfig, type Setting, sectionsOf } from '../colour/gimp-config.js';
import { effectOfGimpConfig } from '../colour/presets.js';
import { brightnessContrast, stepped, thresholded, toned } from '../colour/tone-curves.js';
import { chain, inPlace } from '../filters/filter.js';

// GIMP's own operations (`gimp:levels`), as an XCF file stores them for a live filter.

function tripleByRange(
  settings: readonly Setting[],
  names: readonly [string, string, string],
): (range: string) => Triple {
  const sections = sectionsOf(settings, 'range');
  return (range) => names.map((name) => numberNamed(sections.get(range) ?? [], name, 0)) as unknown as Triple;
}

const FROM_CONFIG: Record<string, (settings: readonly Setting[]) => Effect> = {
  'gimp:levels': (settings) => effectOfGimpConfig('levels', settings),
  'gimp:curves': (settings) => effectOfGimpConfig('curves', settings),
  'gimp:brightness-contrast': (settings) =>
    brightnessContrast(numberNamed(settings, 'brightness', 0), numberNamed(settings, 'contrast', 0)),
  'gimp:color-balance': (settings) =>
    balanced(
      tripleByRange(settings, ['cyan-red', 'magenta-green', 'yellow-blue']),
      flagNamed(settings, 'preserve-luminosity', true),
    ),
  'gimp:hue-saturation': (settings) =>
    hueSaturated(tripleByRange(settings, ['hue', 'saturation', 'lightness']), numberNamed(settings, 'overlap', 0)),
};

const FROM_NUMBERS: Record<string, (numbers: Readonly<Record<string, number>>) => Effect | undefined> = {
  'gimp:desaturate': ({ mode = 3 }) => GREY_METHOD_NAMES[mode] && greyed(GREY_METHOD_NAMES[mode]),
  'gimp:posterize': ({ levels = 3 }) => toned({ value: stepped(levels - 1), alpha: stepped(levels - 1) }),
  'gimp:threshold': ({ channel = 0, low = 0.5, high = 1 }) =>
    channel === 0 ? chain(greyed('value'), thresholded(low, high)) : undefined,
  'gimp:colorize': ({ hue = 0.5, saturation = 0.5, lightness = 0 }) =>
    inPlace('colorize', { hsl: [hue, saturation, lightness] }),
};

/** Nothing for an operation that we lack. Throws when its settings make no sense. */
export function effectOfGimpOperation(operation: string, args: Arguments): Effect | undefined {
  if (typeof args.config === 'string') return FROM_CONFIG[operation]?.(parseGimpConfig(args.config));
  const numbers = Object.entries(args).filter(([, value]) => Number.isFinite(value));
  return FROM_NUMBERS[operation]?.(Object.fromEntries(numbers) as Record<string, number>);
}
