import { seeded } from '../support/seeded.js';

/** Twelve bytes of choices, then from one sample to a few thousand: noise, a ramp, or a few levels. */
function pictures() {
  const { integer, pick } = seeded(1);
  return Array.from({ length: 48 }, () => {
    const sample = pick([() => integer(0, 255), (at: number) => at >> 2, () => pick([0, 128, 255])]);
    const choices = Array.from({ length: 12 }, () => integer(0, 255));
    return Buffer.from([...choices, ...Array.from({ length: pick([1, 7, 240, 4000]) }, (_, at) => sample(at))]);
  });
}

export const ENCODER_SEEDS = { 'jpeg-encoder': pictures, 'png-encoder': pictures, 'vp8-encoder': pictures };
