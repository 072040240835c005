// GIMP's settings files and the settings of its live filters: nested lists such as `(channel red) (gamma 1.2)`.

export interface Setting {
  readonly name: string;
  readonly words: readonly string[];
  readonly settings: readonly Setting[];
}

const TOKEN = /#.*|"(?:[^"\\]|\\.)*"|[()]|[^\s()"]+/g;

export function parseGimpConfig(text: string): readonly Setting[] {
  const open: { words: string[]; settings: Setting[] }[] = [{ words: [], settings: [] }];
  for (const [token] of text.matchAll(TOKEN)) {
    if (token === '(') {
      open.push({ words: [], settings: [] });
    } else if (token === ')') {
      const {
        words: [name = '', ...words],
        settings,
      } = open.pop() as (typeof open)[number];
      if (open.length === 0) break;
      open.at(-1)?.settings.push({ name, words, settings });
    } else if (!token.startsWith('#')) {
      open.at(-1)?.words.push(token);
    }
  }
  if (open.length !== 1) throw new Error('its brackets do not match');
  return open[0]?.settings ?? [];
}

export const settingNamed = (settings: readonly Setting[], name: string): Setting | undefined =>
  settings.findLast((setting) => setting.name === name);

export function numbersIn(words: readonly string[]): number[] {
  const wrong = words.find((word) => !Number.isFinite(Number(word)));
  if (wrong !== undefined) throw new Error(`"${wrong.slice(0, 40)}" stands where a number should`);
  return words.map(Number);
}

export function numberNamed(settings: readonly Setting[], name: string, otherwise: number): number {
  return numbersIn(settingNamed(settings, name)?.words ?? [])[0] ?? otherwise;
}

export const flagNamed = (settings: readonly Setting[], name: string, otherwise = false): boolean =>
  (settingNamed(settings, name)?.words[0] ?? (otherwise ? 'yes' : 'no')) === 'yes';

/** The settings that follow each `(marker NAME)`, by that name. */
export function sectionsOf(settings: readonly Setting[], marker: string): Map<string, Setting[]> {
  const sections = new Map<string, Setting[]>();
  let current: Setting[] = [];
  for (const setting of settings) {
    if (setting.name !== marker) {
      current.push(setting);
      continue;
    }
    const name = setting.words[0] ?? '';
    current = sections.get(name) ?? [];
    sections.set(name, current);
  }
  return sections;
}
