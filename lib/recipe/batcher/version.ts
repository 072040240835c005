import { PixmillError } from '../../errors/pixmill-error.js';
import { isRecord } from '../../options/check.js';
import { Group } from './nodes.js';

const OLDEST = '1.0';
const NEWEST = '1.2.10';

/** Orders versions. A release candidate counts as its release, and what is no version is NaN. */
function rankOf(version: string): number {
  const [, major, minor, patch = 0] = /^(\d+)\.(\d+)(?:\.(\d+))?(?:-RC\d+)?$/i.exec(version) ?? [];
  return (Number(major) * 1000 + Number(minor)) * 1000 + Number(patch);
}

/** Before version 1.2.10 every percentage was of a named object, which has been written `%*` since. */
function withNamedPercentages(node: unknown): unknown {
  if (Array.isArray(node)) return node.map(withNamedPercentages);
  if (!isRecord(node)) return node;
  if (node.unit === '%') return { ...node, unit: '%*' };
  return Object.fromEntries(Object.entries(node).map(([key, value]) => [key, withNamedPercentages(value)]));
}

const mainOf = (section: unknown): Group => new Group(section).group('all_settings').group('main');

/** One mode's main settings. Another version may mean other things by the same names, so it is refused. */
export function mainSettingsOf(section: unknown): Group {
  const version = String(mainOf(section).value('plugin_version') ?? NEWEST);
  const rank = rankOf(version);
  if (rank === rankOf(NEWEST)) return mainOf(section);
  if (rank >= rankOf(OLDEST) && rank < rankOf(NEWEST)) return mainOf(withNamedPercentages(section));
  const wayOut = rank < rankOf(OLDEST) ? 'load and save them in one of those' : 'update pixmill, or write a recipe';
  throw new PixmillError(
    'invalid-recipe',
    `these settings are of Batcher ${version}, and pixmill knows ${OLDEST} to ${NEWEST}; ${wayOut}`,
  );
}
