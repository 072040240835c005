import { compileRegex, groupNames } from './python-regex.js';
import { BoundedRegExp } from './regex/bounded.js';

/** What a regular expression found in a name. */
export interface Decoded {
  /** By number from "1", and by name where a group has one; "0" is the whole match. */
  readonly groups: Map<string, string>;
  /** Where the first group starts and ends, or the match if there is none. */
  readonly keySpan: readonly [number, number];
}

export interface NameDecoder {
  /** Every key that `groups` will have. */
  readonly keys: readonly string[];
  /** The keys that stand for the same group as `key`, itself included. */
  aliasesOf(key: string): string[];
  decode(name: string): Decoded | undefined;
}

export function compileDecoder(source: string, ignoreCase: boolean): NameDecoder {
  const plain = compileRegex(source.normalize(), ignoreCase ? ['i'] : []);
  const regex = new BoundedRegExp(plain.source, `${plain.flags}d`);
  const names = groupNames(regex);
  const aliases = names.flatMap((name, index) => [
    [String(index + 1), name],
    ...(name.startsWith('$') ? [] : [[name, name]]),
  ]) as [string, string][];
  return {
    keys: ['0', ...aliases.map(([key]) => key)],
    aliasesOf(key) {
      const group = new Map(aliases).get(key);
      return group === undefined ? [key] : aliases.filter(([, each]) => each === group).map(([alias]) => alias);
    },
    decode(name) {
      const match = regex.exec(name.normalize());
      if (!match) return undefined;
      const groups = new Map([
        ['0', match[0]],
        ...aliases.map(([key, group]) => [key, match.groups?.[group] ?? ''] as const),
      ]);
      return {
        groups,
        keySpan: match.indices?.groups?.[names[0] ?? ''] ?? [match.index, match.index + match[0].length],
      };
    },
  };
}
