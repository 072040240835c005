import fs from 'node:fs';
import path from 'node:path';
import { inspect, run, transform } from 'pixmill';
import { expect, test } from 'vitest';
import { folderWith } from '../support/files.js';
import { inGimp, viewInGimp } from '../support/gimp.js';
import { difference, type Picture, painted, photo, rgbaOf } from '../support/pictures.js';
import { seeded } from '../support/seeded.js';

const SIDE = 16;

function noise(seed: number) {
  const random = seeded(seed);
  const alpha = () => random.pick([0, 255, 255, random.integer(1, 254)]);
  return painted(SIDE, SIDE, () => [...[0, 0, 0].map(() => random.integer(8, 247)), alpha()]);
}

const rendered = async (file: string) => rgbaOf((await transform(file, { format: 'png', composite: 'layers' })).data);

function cellOf({ data, width }: Picture, cell: number): Picture {
  const rows = Array.from({ length: SIDE }, (_, y) =>
    data.subarray((y * width + cell * SIDE) * 4).subarray(0, SIDE * 4),
  );
  return { width: SIDE, height: SIDE, channels: 4, data: Buffer.concat(rows) };
}

test('every layer mode, space and composite mode looks as it does in GIMP', async () => {
  const range = (from: number, to: number) => Array.from({ length: to - from + 1 }, (_, index) => from + index);
  // [mode, blend space, composite space, composite mode], where 0 is Auto. The rest are paint modes, and dissolve.
  const variants = [
    ...[0, ...range(3, 21), ...range(23, 28), ...range(30, 60)].map((mode) => [mode, 0, 0, 0]),
    ...[28, 30, 57, 58, 59, 60].flatMap((mode) => range(1, 4).map((composite) => [mode, 0, 0, composite])),
    ...[23, 26, 30, 57].flatMap((mode) => [1, 2].flatMap((blend) => [1, 2].map((space) => [mode, blend, space, 1]))),
  ];
  const folder = folderWith({ 'a.png': await noise(1).png().toBuffer(), 'b.png': await noise(2).png().toBuffer() });
  await inGimp(
    folder,
    `(define image (car (gimp-image-new ${SIDE * variants.length} ${SIDE} RGB)))
    (gimp-image-undo-disable image)
    (define pictures (list (add-picture image 0 "a.png" "a") (add-picture image 0 "b.png" "b")))
    (define (cell index mode blend space composite)
      (let ((group (add-group image 0 "cell")) (layers (map (lambda (each) (car (gimp-layer-copy each TRUE))) pictures)))
        (for-each (lambda (layer) (gimp-layer-set-offsets layer (* index ${SIDE}) 0) (gimp-image-insert-layer image layer group 0)) layers)
        (gimp-layer-set-opacity (cadr layers) 80)
        (gimp-layer-set-mode (cadr layers) mode)
        (if (and (> blend 0) (not (= mode 26))) (gimp-layer-set-blend-space (cadr layers) blend))
        (if (> space 0) (gimp-layer-set-composite-space (cadr layers) space))
        (if (> composite 0) (gimp-layer-set-composite-mode (cadr layers) composite))))
    ${variants.map((variant, index) => `(cell ${index} ${variant.join(' ')})`).join('\n')}
    (for-each (lambda (layer) (gimp-image-remove-layer image layer)) pictures)
    (save image "modes.xcf")
    (save-view image "modes.png")`,
  );
  const [got, expected] = [
    await rendered(path.join(folder, 'modes.xcf')),
    await rgbaOf(path.join(folder, 'modes.png')),
  ];
  const off = variants.map((variant, cell) => ({ variant, ...difference(cellOf(got, cell), cellOf(expected, cell)) }));
  expect(off.filter(({ worst }) => worst > 2)).toEqual([]);
});

const RICH_DOCUMENT = `
  (define image (car (gimp-image-new 150 100 RGB)))
  (define back (add-picture image 0 "back.png" "Back"))
  (gimp-item-set-color-tag back COLOR-TAG-BLUE)
  (define group (add-group image 0 "Grüppe"))
  (gimp-layer-set-mode group LAYER-MODE-PASS-THROUGH)
  (gimp-layer-set-opacity group 70)
  (define spot (add-picture image group "spot.png" "Spot"))
  (gimp-layer-set-offsets spot -12 20)
  (gimp-layer-set-mode spot LAYER-MODE-MULTIPLY)
  (gimp-layer-add-mask spot (car (gimp-layer-create-mask spot ADD-MASK-COPY)))
  (gimp-item-set-visible (add-picture image group "spot.png" "Hidden") FALSE)
  (gimp-layer-add-mask group (car (gimp-layer-create-mask group ADD-MASK-ALPHA)))
  (gimp-image-insert-layer image (car (gimp-text-layer-new image "Hi" "Sans" 40 UNIT-PIXEL)) 0 0)
  (gimp-image-add-hguide image 33)
  (define outline (car (gimp-vectors-new image "Outline")))
  (gimp-vectors-bezier-stroke-new-ellipse outline 50 50 20 10 0)
  (gimp-image-insert-vectors image outline 0 0)
  (gimp-image-insert-channel image (car (gimp-channel-new image 150 100 "Spare" 50 '(0 0 0))) 0 0)
  (gimp-item-set-visible (car (gimp-image-get-active-channel image)) FALSE)
  (gimp-image-attach-parasite image '("note" 1 "keep me"))
  (gimp-image-set-resolution image 300 150)
  (gimp-image-set-active-layer image spot)`;

async function pictures() {
  const [back, spot] = [photo(150, 100), photo(70, 66, { seed: 2, alpha: true })];
  return folderWith({ 'back.png': await back.png().toBuffer(), 'spot.png': await spot.png().toBuffer() });
}

test('each precision, colour mode and wrapper is read as GIMP shows it, and edited into what GIMP shows', async () => {
  const folder = await pictures();
  const precisions = [100, 250, 300, 550, 600];
  const files = [
    ...precisions.map((each) => `${each}.xcf`),
    'a.xcf.gz',
    'b.xcf.bz2',
    'c.xcf.xz',
    'grey.xcf',
    'indexed.xcf',
  ];
  const variant = (file: string, change: string) =>
    `(let ((copy (car (gimp-image-duplicate image)))) ${change} (save copy "${path.join(folder, file)}"))`;
  await inGimp(
    folder,
    [
      RICH_DOCUMENT,
      ...precisions.map((each) => variant(`${each}.xcf`, `(gimp-image-convert-precision copy ${each})`)),
      ...files.slice(-5, -2).map((file) => variant(file, '')),
      variant('grey.xcf', '(gimp-image-convert-grayscale copy)'),
      // GIMP makes no indexed image of one with groups.
      variant(
        'indexed.xcf',
        `(gimp-image-reorder-item copy (car (gimp-image-get-layer-by-name copy "Spot")) 0 0)
        (gimp-image-remove-layer copy (car (gimp-image-get-layer-by-name copy "Grüppe")))
        (gimp-image-convert-indexed copy 0 0 40 FALSE FALSE "")`,
      ),
    ].join('\n'),
  );
  const inputs = files.map((file) => path.join(folder, file));
  const edit = async (name: string, procedures: { type: string }[]) => {
    const constraints = [{ type: 'matching-text', text: 'Spot' }];
    const { results } = await run({
      mode: 'edit-layers',
      inputs,
      folder: path.join(folder, name),
      constraints,
      procedures,
    });
    expect(results.map(({ status, output = '' }) => `${status} ${path.basename(output)}`)).toEqual(
      files.map((file) => `written ${file}`),
    );
    return results.map(({ output }) => output as string);
  };
  const [same, scaled] = [await edit('same', []), await edit('scaled', [{ type: 'scale', width: '150%' }])];

  const all = [...inputs, ...same, ...scaled];
  const views = await viewInGimp(all);
  for (const [index, file] of all.entries()) {
    // 8-bit linear light is so coarse in the shadows that GIMP's own rounding of a group shows.
    const allowed = path.basename(file) === '100.xcf' ? 7 : 2;
    expect(difference(await rendered(file), views[index].picture).worst, file).toBeLessThanOrEqual(allowed);
  }
  for (const [index, file] of files.entries()) {
    const [before, after, edited] = [0, 1, 2].map((set) => views[set * files.length + index]);
    expect(after.layers, file).toEqual(before.layers);
    expect(difference(after.picture, before.picture).worst, file).toBe(0);
    expect(
      edited.layers.find((layer) => layer.path.endsWith('Spot')),
      file,
    ).toMatchObject({ x: -18, y: 30, width: 105, hasMask: true, mode: 30 });
    expect(fs.readFileSync(same[index]).subarray(0, 2)).toEqual(fs.readFileSync(inputs[index]).subarray(0, 2));
  }
  // The layer that was stored in the file's own precision is the one that scaling gives.
  const spotOf = async (input: string, ...procedures: { type: string }[]) => {
    const recipe = { inputs: [input], folder: path.join(folder, 'spot'), overwrite: 'replace' } as const;
    const { results } = await run({
      ...recipe,
      mode: 'export-layers',
      constraints: [{ type: 'matching-text', text: 'Spot' }],
      procedures: [{ type: 'apply-group-appearance', enabled: false }, ...procedures],
    });
    return rgbaOf(results[0].output as string);
  };
  for (const [index, input] of inputs.entries()) {
    const direct = await spotOf(input, { type: 'scale', width: '150%' });
    expect(difference(await spotOf(scaled[index]), direct).mean, input).toBeLessThan(0.5);
  }
  expect(await inspect(same[1])).toMatchObject({
    density: { x: 300, y: 150 },
    layers: [{ name: 'Hi' }, { mode: 'pass-through' }, { tag: 'blue' }],
  });
});

test('an edit keeps text, guides, paths, channels, parasites and a floating selection, or says what it cannot', async () => {
  const folder = await pictures();
  const input = path.join(folder, 'in.xcf');
  await inGimp(
    folder,
    `${RICH_DOCUMENT}
    (gimp-edit-copy spot)
    (gimp-edit-paste back FALSE)
    (save image "${input}")
    (save-view image "in.png")`,
  );
  expect(difference(await rendered(input), await rgbaOf(path.join(folder, 'in.png'))).worst).toBeLessThanOrEqual(2);
  const original = fs.readFileSync(input);
  const shrink = {
    mode: 'edit-layers',
    inputs: [input],
    procedures: [{ type: 'scale', target: 'image', width: 75 }],
  } as const;
  const refused = await run({ ...shrink, inPlace: true });
  expect(refused.results).toMatchObject([
    { status: 'failed', error: { message: expect.stringMatching(/not kept: .*`force`/) } },
  ]);
  expect(fs.readFileSync(input).equals(original)).toBe(true);

  await run({ ...shrink, folder, name: 'renamed', procedures: [{ type: 'rename', pattern: 'x-[layer name]' }] });
  const [forced] = (await run({ ...shrink, inPlace: true, force: true })).results;
  expect(forced).toMatchObject({ status: 'written', output: input, width: 75 });
  expect(forced.status === 'written' && forced.warnings.join()).toMatch(/channel "Spare".*guides.*paths/);

  const facts = await inGimp(
    folder,
    `(define image (open "renamed.xcf"))
    (say (car (gimp-text-layer-get-text (car (gimp-image-get-layer-by-name image "x-Hi"))))
      (car (gimp-image-get-guide-position image (car (gimp-image-find-next-guide image 0))))
      (car (gimp-item-get-name (vector-ref (cadr (gimp-image-get-vectors image)) 0)))
      (car (gimp-item-get-name (vector-ref (cadr (gimp-image-get-channels image)) 0)))
      (caddr (car (gimp-image-get-parasite image "note")))
      (car (gimp-item-get-name (car (gimp-image-floating-sel-attached-to image))))
      (car (gimp-image-width (open "in.xcf"))))`,
  );
  expect(facts).toEqual([['Hi', '33', 'Outline', 'Spare', 'keep me', 'x-Back', '75']]);
});

test('GIMP opens flat pictures that were written as XCF', async () => {
  const sources = {
    'rgb.png': photo(130, 70),
    'alpha.png': photo(65, 129, { alpha: true }),
    'grey.png': photo(64, 64).toColourspace('b-w'),
    'deep.png': photo(40, 30, { alpha: true }).toColourspace('rgb16'),
  };
  const entries = await Promise.all(
    Object.entries(sources).map(async ([name, image]) => [name, await image.png().toBuffer()]),
  );
  const folder = folderWith(Object.fromEntries(entries));
  const { results } = await run({ inputs: [folder], folder, format: 'xcf' });
  const views = await viewInGimp(results.map(({ output }) => output as string));
  expect(views).toHaveLength(4);
  for (const [index, { input }] of results.entries()) {
    expect(difference(views[index].picture, await rgbaOf(input)).worst, input).toBeLessThanOrEqual(
      input.endsWith('deep.png') ? 2 : 0,
    );
  }
});
