/**
 * A key that sorts by code unit the way people order names: `2` before `10`, and letters regardless of case.
 * It uses no collation tables, so the order is the same in every locale and on every machine.
 */
function sortKeyOf(name: string): string {
  // A number becomes its length and then its digits. "0" keeps numbers where digits sort among other characters.
  return name
    .normalize('NFD')
    .toLowerCase()
    .replaceAll(/0*(\d+)/g, (_, digits: string) => `0${String.fromCharCode(digits.length)}${digits}`);
}

const compare = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0);

export function inNaturalOrder<Entry extends { readonly name: string }>(entries: readonly Entry[]): Entry[] {
  return entries
    .map((entry) => ({ entry, key: sortKeyOf(entry.name) }))
    .sort((a, b) => compare(a.key, b.key) || compare(a.entry.name, b.entry.name))
    .map(({ entry }) => entry);
}
