import type { seeded } from '../support/seeded.js';

export function randomText(random: ReturnType<typeof seeded>, pieces: readonly string[], most: number) {
  return Array.from({ length: random.integer(0, most) }, () => random.pick(pieces)).join('');
}
