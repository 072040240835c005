/** 64 bits that stand for a text. */
export interface Fingerprint {
  readonly high: number;
  readonly low: number;
}

const SLOT = { high: 0, low: 1, value: 2, length: 3 };
const FIRST_SLOTS = 64;
const MOST_LOAD = 0.75;

function mix(state: number, multiplier: number): number {
  const product = Math.imul(state, multiplier);
  return product ^ (product >>> 15);
}

/** Given the fingerprint of a `prefix`, the result stands for the two texts as a pair. */
export function fingerprintOf(text: string, prefix: Fingerprint = { high: 1, low: 2 }): Fingerprint {
  let { high, low } = prefix;
  for (let at = 0; at < text.length; at++) {
    high = mix(high ^ text.charCodeAt(at), 0x85ebca6b);
    low = mix(low + high, 0xc2b2ae35);
    high ^= low;
  }
  return { high: mix(high ^ text.length, 0x85ebca6b), low: mix(low, 0xc2b2ae35) };
}

const FLOAT = new Float64Array(1);
const HALVES = new Int32Array(FLOAT.buffer);

/** The same for numbers, which are slow to turn into text. */
export function fingerprintOfNumbers(
  numbers: readonly number[],
  prefix: Fingerprint = { high: 1, low: 2 },
): Fingerprint {
  let { high, low } = prefix;
  for (let at = 0; at < numbers.length * 2; at++) {
    FLOAT[0] = numbers[at >> 1] as number;
    high = mix(high ^ (HALVES[at & 1] as number), 0x85ebca6b);
    low = mix(low + high, 0xc2b2ae35);
    high ^= low;
  }
  return { high: mix(high, 0x85ebca6b), low: mix(low, 0xc2b2ae35) };
}

/** A map from fingerprints to integers other than 0, in 12 bytes a slot and out of the garbage collector's way. */
export class FingerprintTable {
  #cells = new Int32Array(FIRST_SLOTS * SLOT.length);
  #size = 0;

  /** 0 if absent. */
  get({ high, low }: Fingerprint): number {
    return this.#cells[this.#find(high, low) + SLOT.value] ?? 0;
  }

  set({ high, low }: Fingerprint, value: number): void {
    const isNew = this.#put(high, low, value);
    if (isNew && ++this.#size * SLOT.length > this.#cells.length * MOST_LOAD) this.#grow();
  }

  /** Where the fingerprint is, or the empty slot where it would go. */
  #find(high: number, low: number): number {
    const cells = this.#cells;
    const mask = cells.length / SLOT.length - 1;
    for (let slot = low & mask; ; slot = (slot + 1) & mask) {
      const at = slot * SLOT.length;
      if (cells[at + SLOT.value] === 0 || (cells[at + SLOT.high] === high && cells[at + SLOT.low] === low)) return at;
    }
  }

  #put(high: number, low: number, value: number): boolean {
    const at = this.#find(high, low);
    const isNew = this.#cells[at + SLOT.value] === 0;
    this.#cells[at + SLOT.high] = high;
    this.#cells[at + SLOT.low] = low;
    this.#cells[at + SLOT.value] = value;
    return isNew;
  }

  #grow(): void {
    const old = this.#cells;
    this.#cells = new Int32Array(old.length * 2);
    for (let at = 0; at < old.length; at += SLOT.length) {
      const value = old[at + SLOT.value];
      if (value) this.#put(old[at + SLOT.high] ?? 0, old[at + SLOT.low] ?? 0, value);
    }
  }
}
