import peer from 'sharp';
import { photo } from '../support/pictures.js';
import type { seeded } from '../support/seeded.js';

type Random = ReturnType<typeof seeded>;
export type Call = [method: string, ...args: unknown[]];

const background = ({ pick }: Random) =>
  pick(['red', '#3a7', 'white', { r: 20, g: 90, b: 200, alpha: 0.5 }, 'hsl(40, 80%, 50%)']);
const gravity = ({ pick }: Random) => pick(Object.keys(peer.gravity));
const stamp = await photo(9, 7, { seed: 5, alpha: true }).png().toBuffer();

/** For each method, a call with random arguments. */
const ARGUMENTS: Record<string, (random: Random) => unknown[]> = {
  resize: (random, { integer, pick } = random) => [
    {
      ...pick([
        { width: integer(20, 150) },
        { height: integer(20, 150) },
        { width: integer(20, 90), height: integer(20, 90) },
      ]),
      fit: pick(Object.keys(peer.fit)),
      position: gravity(random),
      background: background(random),
      ...pick([{}, {}, { withoutEnlargement: true }, { withoutReduction: true }, { kernel: 'mks2021' }]),
    },
  ],
  extract: ({ integer }) => [
    { left: integer(0, 3), top: integer(0, 3), width: integer(12, 40), height: integer(12, 40) },
  ],
  extend: (random, { integer, pick } = random) => [
    {
      ...{ top: integer(0, 9), left: integer(0, 9), right: integer(1, 9), background: background(random) },
      extendWith: pick(['background', 'background', 'copy', 'repeat', 'mirror']),
    },
  ],
  rotate: (random) => [random.pick([90, 180, -90, 30, 200]), { background: background(random) }],
  autoOrient: () => [],
  flip: () => [],
  flop: () => [],
  affine: (random) => [[1, 0.2, random.pick([0, 0.3]), 0.8], { background: background(random) }],
  flatten: (random) => [{ background: background(random) }],
  composite: (random, { integer, pick } = random) => [
    [
      {
        input: stamp,
        blend: pick(['over', 'over', 'over', 'multiply', 'dest-in', 'screen']),
        ...pick([
          { gravity: gravity(random) },
          { left: integer(-3, 9), top: integer(-3, 9) },
          { tile: true, gravity: gravity(random) },
        ]),
      },
    ],
  ],
  blur: ({ pick }) => pick([[], [0.4], [1.5], [4]]),
  sharpen: ({ pick }) => pick([[], [{ sigma: 1.5 }]]),
  median: () => [],
  convolve: () => [{ width: 3, height: 3, kernel: [1, 2, 1, 0, 1, 0, 3, 0, 1] }],
  gamma: ({ pick }) => pick([[], [1.5, 2]]),
  negate: ({ pick }) => pick([[], [{ alpha: false }]]),
  normalise: () => [],
  linear: ({ pick }) => pick([[1.2, -10], [0.5], [null, 30]]),
  recomb: () => [
    [
      [0.3, 0.6, 0.1],
      [0, 1, 0],
      [0.2, 0.2, 0.7],
    ],
  ],
  modulate: ({ integer }) => [{ brightness: 1.1, saturation: 0.7, hue: integer(-200, 200) }],
  tint: ({ pick }) => [pick(['#704214', 'blue'])],
  greyscale: () => [],
  removeAlpha: () => [],
  ensureAlpha: ({ pick }) => pick([[], [0.5]]),
  extractChannel: ({ pick }) => [pick([0, 'green', 'alpha'])],
  toColourspace: ({ pick }) => [pick(['b-w', 'srgb', 'rgb16'])],
  pipelineColourspace: ({ pick }) => [pick(['rgb16', 'scrgb'])],
};

const COMMON = ['resize', 'resize', 'resize', 'extract', 'rotate', 'autoOrient', 'extend', 'flip'];

/** Chains with all the words of one of these get a wrong picture from sharp. */
const FAULTS_OF_SHARP = [
  // It leaves float samples, which its gamma and its way back from 16 bits take for something else.
  [/gamma|pipelineColourspace/, /recomb|convolve/],
  // It pushes a picture that is larger than the box off its own canvas.
  [/contain/, /withoutReduction/],
  // It does not weight by alpha that a background has brought.
  [/"alpha":0.5/, /blur|sharpen|convolve/],
];

export function randomChain(random: Random): Call[] {
  const names = Array.from({ length: random.integer(1, 4) }, () =>
    random.pick(random.next() < 0.5 ? COMMON : Object.keys(ARGUMENTS)),
  );
  const chain = names.map((name): Call => [name, ...(ARGUMENTS[name]?.(random) ?? [])]);
  const text = JSON.stringify(chain.map((call) => (call[0] === 'composite' ? call[0] : call)));
  return FAULTS_OF_SHARP.some((words) => words.every((word) => word.test(text))) ? randomChain(random) : chain;
}

export const INPUTS = {
  rgb: await photo(96, 64).png().toBuffer(),
  rgba: await photo(70, 83, { seed: 2, alpha: true }).png().toBuffer(),
  grey: await photo(81, 60, { seed: 3 }).toColourspace('b-w').png().toBuffer(),
  deep: await photo(64, 64, { seed: 4 }).toColourspace('rgb16').png().toBuffer(),
  turned: await photo(403, 301, { seed: 6 }).withMetadata({ orientation: 6 }).jpeg({ quality: 95 }).toBuffer(),
  mirrored: await photo(90, 61, { seed: 7 })
    .withMetadata({ orientation: 7, icc: 'p3' })
    .jpeg({ quality: 95 })
    .toBuffer(),
  webp: await photo(150, 101, { seed: 8 }).webp({ quality: 95 }).toBuffer(),
};
