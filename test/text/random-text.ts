/** Gives whole numbers below its argument, the same ones for the same seed. */
export function seededRandom(seed: number) {
  let state = seed;
  return (below: number) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * below);
  };
}

export function randomText(random: (below: number) => number, pieces: readonly string[], most: number) {
  return Array.from({ length: random(most + 1) }, () => pieces[random(pieces.length)]).join('');
}
