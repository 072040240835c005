import peer from 'sharp';
import { expect, test } from 'vitest';
import ours from '../../lib/sharp/index.js';
import { seeded } from '../support/seeded.js';
import { type Call, INPUTS, randomChain } from './chains.js';

async function outcomeOf(sharp, input: Buffer, chain: Call[]) {
  const image = chain.reduce((image, [method, ...args]) => image[method](...args), sharp(input));
  const made = await image
    .png({ compressionLevel: 0 })
    .toBuffer({ resolveWithObject: true })
    .catch((error) => ({ error }));
  if (made.error) return made;
  const { width, height, channels, depth, hasProfile } = await peer(made.data).metadata();
  // After an extract, sharp states that size even where it goes on to extend the picture.
  const { size: _, ...info } = sharp === peer ? { ...made.info, width, height } : made.info;
  // Colour under transparent pixels is nobody's affair.
  const shown = await peer(made.data).flatten({ background: 'grey' }).raw().toBuffer();
  return { facts: { info, width, height, channels, depth, hasProfile }, shown };
}

const meanDifference = (a: Buffer, b: Buffer) =>
  a.reduce((sum, sample, index) => sum + Math.abs(sample - Number(b[index])), 0) / a.length;

test.each(Array.from({ length: Number(process.env.PIXMILL_CHAINS ?? 200) }, (_, seed) => seed))(
  'chain %i gives what sharp gives',
  async (seed) => {
    const random = seeded(seed);
    const [name, input] = random.pick(Object.entries(INPUTS));
    const chain = randomChain(random);
    const [actual, expected] = await Promise.all([ours, peer].map((sharp) => outcomeOf(sharp, input, chain)));
    const described = `${name} ${JSON.stringify(chain, (key, value) => (key === 'input' ? undefined : value))}`;
    expect(Boolean(actual.error), `${described} ${actual.error ?? expected.error}`).toBe(Boolean(expected.error));
    if (expected.error) return;
    expect(actual.facts, described).toEqual(expected.facts);
    const amplifies = /sharpen|normalise|convolve/.test(described);
    expect(meanDifference(actual.shown, expected.shown), described).toBeLessThan(amplifies ? 6 : 3);
  },
);
