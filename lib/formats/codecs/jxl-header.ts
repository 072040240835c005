import { boxesIn } from './boxes.js';

// Just enough of a JPEG XL codestream's header (ISO 18181-1, annex D) to reach its `xyb_encoded` flag.

/** An offset, and how many bits are added to it. */
type Choice = readonly [offset: number, bits: number];

class Bits {
  #position = 0;

  constructor(private readonly bytes: Buffer) {}

  read(count: number): number {
    let value = 0;
    for (let bit = 0; bit < count; bit++, this.#position++) {
      value += ((this.bytes.readUInt8(this.#position >> 3) >> (this.#position & 7)) & 1) * 2 ** bit;
    }
    return value;
  }

  /** Two bits choose how the number is stored. */
  number(...choices: readonly (Choice | number)[]): number {
    const choice = choices[this.read(2)] as Choice | number;
    return typeof choice === 'number' ? choice : choice[0] + this.read(choice[1]);
  }
}

function skipSides(bits: Bits, skipSide: (isInEighths: boolean) => void): void {
  const isInEighths = bits.read(1) === 1;
  skipSide(isInEighths);
  if (bits.read(3) === 0) skipSide(isInEighths);
}

function skipSize(bits: Bits): void {
  skipSides(bits, (isSmall) => (isSmall ? bits.read(5) : bits.number([1, 9], [1, 13], [1, 18], [1, 30])));
}

function skipExtraFields(bits: Bits): void {
  bits.read(3);
  if (bits.read(1)) skipSize(bits);
  if (bits.read(1)) {
    skipSides(bits, (isInEighths) =>
      isInEighths ? bits.number(16, 32, [1, 5], [33, 9]) : bits.number([1, 6], [65, 8], [321, 10], [1345, 12]),
    );
  }
  if (!bits.read(1)) return;
  bits.number(100, 1000, [1, 10], [1, 30]);
  bits.number(1, 1001, [1, 8], [1, 10]);
  bits.number(0, [0, 3], [0, 16], [0, 32]);
  bits.read(1);
}

function skipDepth(bits: Bits): void {
  const isFloat = bits.read(1);
  bits.number(0, 0, 0, [1, 6]);
  if (isFloat) bits.read(4);
}

function skipExtraChannel(bits: Bits): void {
  const [ALPHA, SPOT_COLOUR, SENSOR] = [0, 2, 5];
  if (bits.read(1)) return;
  const type = bits.number(0, 1, [2, 4], [18, 6]);
  skipDepth(bits);
  bits.number(0, 3, 4, [1, 3]);
  bits.read(8 * bits.number(0, [0, 4], [16, 5], [48, 10]));
  if (type === ALPHA) bits.read(1);
  if (type === SPOT_COLOUR) bits.read(64);
  if (type === SENSOR) bits.number(1, [0, 2], [3, 4], [19, 8]);
}

/** Encoders leave the colours as they are only to lose nothing: for exact pixels, or for a repacked JPEG. */
export function isLossless(file: Buffer): boolean {
  const box = file[0] === 0 ? boxesIn(file).find(({ type }) => type === 'jxlc' || type === 'jxlp') : undefined;
  const bits = new Bits((box?.contents ?? file).subarray(box?.type === 'jxlp' ? 6 : 2));
  try {
    skipSize(bits);
    if (bits.read(1)) return false;
    if (bits.read(1)) skipExtraFields(bits);
    skipDepth(bits);
    bits.read(1);
    for (let count = bits.number(0, 1, [2, 4], [1, 12]); count > 0; count--) skipExtraChannel(bits);
    return bits.read(1) === 0;
  } catch (error) {
    if (error instanceof RangeError) return false;
    throw error;
  }
}
