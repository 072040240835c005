import path from 'node:path';
import { inspect, type ProcedureStep, transform } from 'pixmill';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { imageOf } from '../psd/build-psd.js';
import { folderWith } from '../support/files.js';
import { inGimp } from '../support/gimp.js';
import { difference, type Picture, photo, rgbaOf } from '../support/pictures.js';

const soft = imageOf(60, 40, (x, y) => [
  4 * x,
  200,
  6 * y,
  Math.min(255, Math.max(0, 40 * (18 - Math.hypot(x - 30, y - 20)))),
]);
const INPUTS = {
  soft: await sharp(soft.data, { raw: { width: 60, height: 40, channels: 4 } })
    .png()
    .toBuffer(),
  photo: await photo(60, 40).png().toBuffer(),
};

/** The step, its input, what GIMP is told, and the mean difference allowed. */
const CALLS: [object, keyof typeof INPUTS, string, number][] = [
  [{ type: 'gimp-image-convert-grayscale' }, 'photo', '(gimp-image-convert-grayscale image)', 0.5],
  [
    { type: 'gimp-image-convert-indexed', 'palette-type': 'web' },
    'photo',
    '(gimp-image-convert-indexed image 0 2 0 0 1 "")',
    // GIMP picks the nearest colour in Lab, and so now and then the one next to ours, 51 levels away.
    7,
  ],
  [{ type: 'gimp-image-flatten' }, 'soft', '(gimp-image-flatten image)', 0.5],
  [{ type: 'gimp-layer-set-opacity', opacity: 40 }, 'photo', '(gimp-layer-set-opacity layer 40)', 0.5],
  [{ type: 'gimp:threshold-alpha', value: 0.5 }, 'soft', '(plug-in-threshold-alpha 1 image layer 127)', 0.1],
  [{ type: 'gimp:semi-flatten' }, 'soft', '(plug-in-semiflatten 1 image layer)', 0.5],
  [
    { type: 'gimp:levels', gamma: 1.6, 'low-input': 0.1 },
    'photo',
    '(gimp-drawable-levels layer 0 0.1 1 0 1.6 0 1 0)',
    0.5,
  ],
  [{ type: 'script-fu-drop-shadow' }, 'soft', `(script-fu-drop-shadow image layer 4 4 15 '(0 0 0) 60 1)`, 0.7],
  [
    { type: 'script-fu-drop-shadow', adjustment: -9, 'adjustment-3': 4, color: 'red' },
    'photo',
    `(script-fu-drop-shadow image layer -9 4 4 '(255 0 0) 60 1)`,
    0.7,
  ],
  [{ type: 'script-fu-round-corners' }, 'photo', '(script-fu-round-corners image layer 15 1 8 8 15 1 0)', 0.7],
  [
    { type: 'script-fu-round-corners', adjustment: 9, toggle: false, 'toggle-2': false },
    'photo',
    '(script-fu-round-corners image layer 9 0 8 8 15 0 0)',
    0.5,
  ],
];

const through = async (input: Buffer, ...procedures: object[]) =>
  (await transform(input, { format: 'png', procedures: procedures as ProcedureStep[] })).data;

/** The colour of what is transparent does not count. */
function weighted({ data, ...shape }: Picture): Picture {
  return { ...shape, data: data.map((value, at) => (at % 4 === 3 ? value : Math.round((value * data[at | 3]) / 255))) };
}

test("GIMP's calls give what GIMP gives", async () => {
  const folder = folderWith({ 'soft.png': INPUTS.soft, 'photo.png': INPUTS.photo });
  const script = CALLS.map(
    ([, input, call], at) =>
      `(let* ((image (open "${input}.png")) (layer (car (gimp-image-get-active-layer image)))) ${call} (save-view image "${at}.png"))`,
  );
  await inGimp(folder, script.join('\n'));
  for (const [at, [step, input, call, allowed]] of CALLS.entries()) {
    const [ours, theirs] = [
      await rgbaOf(await through(INPUTS[input], step)),
      await rgbaOf(path.join(folder, `${at}.png`)),
    ];
    expect.soft([ours.width, ours.height], call).toEqual([theirs.width, theirs.height]);
    if (ours.data.length === theirs.data.length)
      expect.soft(difference(weighted(ours), weighted(theirs)).mean, call).toBeLessThan(allowed);
  }
}, 120_000);

test('a generated palette has no more colours than were asked for, and alpha is all or nothing', async () => {
  const { data } = await rgbaOf(
    await through(INPUTS.soft, { type: 'gimp-image-convert-indexed', 'num-cols': 7, 'dither-type': 'fs' }),
  );
  const colours = new Set(new Uint32Array(Uint8Array.from(data).buffer));
  expect([colours.size, new Set([...colours].map((colour) => colour >>> 24))]).toEqual([8, new Set([0, 255])]);
});

test('resolution, alpha and colour mode reach the file', async () => {
  const grey = await sharp(INPUTS.photo).toColourspace('b-w').png().toBuffer();
  const procedures = [
    { type: 'gimp-image-set-resolution', xresolution: 300, yresolution: 150 },
    { type: 'gimp-image-convert-rgb' },
    { type: 'gimp-layer-add-alpha' },
  ] as const;
  const { data } = await transform(grey, { format: 'tiff', procedures });
  expect(await inspect(data)).toMatchObject({ density: { x: 300, y: 150 }, colorModel: 'rgb', alpha: true });
});
