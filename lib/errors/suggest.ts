const MOST_LISTED = 12;

function editDistance(a: string, b: string): number {
  let previous = Array.from({ length: b.length + 1 }, (_, column) => column);
  for (let row = 1; row <= a.length; row++) {
    const current = [row];
    for (let column = 1; column <= b.length; column++) {
      const replaced = (previous[column - 1] ?? 0) + (a[row - 1] === b[column - 1] ? 0 : 1);
      current.push(Math.min(replaced, (previous[column] ?? 0) + 1, (current[column - 1] ?? 0) + 1));
    }
    previous = current;
  }
  return previous[b.length] ?? 0;
}

const simplified = (word: string): string => word.toLowerCase().replaceAll(/[-_ ]/g, '');

/** The candidate that `typed` most likely was meant to be. */
export function nearest(typed: string, candidates: readonly string[]): string | undefined {
  const wanted = simplified(typed.slice(0, 100));
  let best: string | undefined;
  let bestDistance = Math.max(2, Math.floor(wanted.length / 3)) + 1;
  for (const candidate of candidates) {
    const distance = editDistance(wanted, simplified(candidate));
    if (distance < bestDistance) [best, bestDistance] = [candidate, distance];
  }
  const overlaps = (candidate: string): boolean =>
    simplified(candidate).includes(wanted) || wanted.includes(simplified(candidate));
  return best ?? (wanted.length > 2 ? candidates.find((name) => name.length > 2 && overlaps(name)) : undefined);
}

/** The way out of a misspelling, to follow a semicolon: the nearest candidate, a short list of all, or `otherwise`. */
export function suggest(typed: string, candidates: readonly string[], otherwise?: string): string {
  const match = nearest(typed, candidates);
  if (match !== undefined) return `did you mean "${match}"?`;
  if (candidates.length === 0) return 'remove it';
  return otherwise !== undefined && candidates.length > MOST_LISTED
    ? otherwise
    : `choose from ${candidates.join(', ')}`;
}
