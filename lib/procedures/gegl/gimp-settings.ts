import type { Effect } from '../../document/filters.js';
import { balanced, hueSaturated, type Triple } from '../colour/effects.js';
import { flagNamed, numberNamed, parseGimpConfig, type Setting, sectionsOf } from '../colour/gimp-config.js';
import { effectOfGimpConfig } from '../colour/presets.js';
import { brightnessContrast } from '../colour/tone-curves.js';

// GIMP's own operations (`gimp:levels`) whose settings an XCF file stores as one text.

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

/** Nothing for an operation that we lack. Throws when its settings make no sense. */
export function effectOfStoredConfig(operation: string, config: string): Effect | undefined {
  return FROM_CONFIG[operation]?.(parseGimpConfig(config));
}
