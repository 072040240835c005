import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { writeLayeredDocument } from '../../scripts/setup/layered-document.mjs';
import { png } from '../support/batch.js';
import { exampleProject, examplesIn, runExample } from '../support/docs.js';
import { filesUnder } from '../support/files.js';
import { difference, pixelAt, rgbaOf } from '../support/pictures.js';

const EXAMPLES = examplesIn(fs.readFileSync(new URL('../../docs/cookbook.md', import.meta.url), 'utf8'));
const HILLS = ['Hills/Far.png', 'Hills/Middle.png', 'Hills/Near.png'];

interface Outcome {
  files: string[];
  stderr: string;
  out(name: string): string;
  input(name: string): string;
}

const sizeOf = async (file: string) =>
  sharp(file)
    .metadata()
    .then(({ width, height }) => [width, height]);
const meanOf = async (file: string) => (await sharp(file).greyscale().stats()).channels[0].mean;
const cornerOf = async (file: string) => pixelAt(await rgbaOf(file), 0, 0);
const writes =
  (...expected: string[]) =>
  ({ files }: Outcome) =>
    expect(files).toEqual(expected.toSorted());

const CHECKS: Record<string, (outcome: Outcome) => unknown> = {
  'Put all outputs in one folder': writes('dawn.jpg', 'dunes.jpg', 'noon.jpg', 'ridge.jpg'),
  'Number the images': writes('image001.jpg', 'image002.jpg', 'image003.jpg', 'trip/image001.jpg'),
  'Adjust the brightness': async ({ out, input }) =>
    expect(await meanOf(out('dawn.jpg'))).toBeGreaterThan((await meanOf(input('photos/dawn.jpg'))) + 15),
  'Add a watermark': async ({ out }) => {
    const picture = await rgbaOf(out('dawn.jpg'));
    expect([pixelAt(picture, 1120, 672)[0] > 200, pixelAt(picture, 1050, 720)[0] > 200]).toEqual([true, false]);
  },
  'Lay a tagged layer over every other': async ({ files, out }) => {
    expect(files).not.toContain('Background.png');
    expect(Math.abs((await cornerOf(out('Sun.png')))[3] - 128)).toBeLessThan(2);
  },
  'Give every image the same background': async ({ out, input }) =>
    expect(await cornerOf(out('logo.png'))).toEqual(await cornerOf(input('photos/noon.jpg'))),
  'Give every layer the same background': async ({ files, out }) => {
    expect(files).not.toContain('Background.png');
    expect((await sharp(out('Sun.png')).stats()).isOpaque).toBe(true);
  },
  'Make one PDF of many pages': ({ out }) =>
    expect(String(execFileSync('pdfinfo', [out('album.pdf')]))).toMatch(/Pages:\s+4/),
  'Write several formats at once': async ({ files, out }) =>
    expect(await Promise.all(files.map(async (file) => (await sharp(out(file)).metadata()).format))).toEqual([
      'jpeg',
      'png',
      'webp',
    ]),
  "Export layers at the image's size": async ({ out }) =>
    expect(await sizeOf(out('Sun.png'))).toEqual(await sizeOf(out('Background.png'))),
  'Export only visible layers': writes('Background.png', 'Sun.png', 'Title.png', ...HILLS),
  'Leave out layers in hidden groups too': writes('Background.png', 'Sun.png', 'Title.png'),
  'Keep the dots in layer names': ({ files }) => expect(files).toContain('Hat.v2.png'),
  'Export only top-level groups': writes('Hills.png'),
  'Crop to a maximum size, then resize to a width': async ({ out }) =>
    expect([await sizeOf(out('dawn.jpg')), await sizeOf(out('logo.png'))]).toEqual([
      [800, 800],
      [240, 240],
    ]),
  'Turn only PNGs into JPEG, on a colour': async ({ files, out }) => {
    expect(files).toEqual(['logo.jpg', 'poster.psd']);
    expect(await cornerOf(out('logo.jpg'))).toEqual([255, 238, 204, 255].map((sample) => expect.closeTo(sample, -0.8)));
  },
  'Force the density': async ({ out, input }) => {
    expect((await sharp(out('dawn.jpg')).metadata()).density).toBe(300);
    expect(difference(await rgbaOf(out('dawn.jpg')), await rgbaOf(input('photos/dawn.jpg'))).worst).toBe(0);
  },
  'Limit the weight': async ({ out }) => {
    expect(fs.statSync(out('dawn.jpg')).size).toSatisfy((size) => size > 18_000 && size <= 20_000);
    expect(fs.statSync(out('dawn.png')).size).toBeLessThanOrEqual(90_000);
  },
  'Duplicate a picture as a look': writes('dawn.jpg', 'look-0007.jpg', 'noon.jpg'),
  'Duplicate for products that share a reference': writes('dawn.jpg', 'dawn-xl.jpg', 'noon.jpg'),
  'Filter each export by folder or file name': writes('morning/dawn.jpg', 'travel/trip/dunes.jpg'),
  'Rename by decoding, transcoding and creating': writes('D_01.jpg', 'D_02.jpg', 'N_01.jpg', 'R_01.jpg'),
  'Lose nothing when names conflict': ({ files, stderr }) => {
    expect(files).toEqual(['product (1).jpg', 'product (2).jpg', 'product.jpg']);
    expect(stderr.match(/^warning/gm)).toHaveLength(2);
  },
  "A static site's pictures": async ({ files, out }) => {
    const { images } = JSON.parse(fs.readFileSync(out('images.json'), 'utf8'));
    const listed = images.flatMap(({ outputs }) => outputs.map(({ file }) => file));
    expect([listed.length, listed.toSorted()]).toEqual([36, files.filter((file) => /\.\w{8}\./.test(file))]);
    expect(images[3].srcset.avif).toMatch(/^trip\/dunes-160\.\w{8}\.avif 160w, .* 320w, .* 640w$/);
  },
  'A marketplace delivery': async ({ files, out }) => {
    expect(files).toEqual(['00417.MAIN.jpg', '00522.MAIN.jpg', 'report.csv']);
    const vase = await rgbaOf(out('00522.MAIN.jpg'));
    const isWhite = (y: number) => pixelAt(vase, 500, y).every((level) => level >= 254);
    expect([vase.width, vase.height, isWhite(60), isWhite(90), isWhite(890), isWhite(940)]).toEqual([
      1000,
      1000,
      true,
      false,
      false,
      true,
    ]);
    expect(fs.readFileSync(out('report.csv'), 'utf8')).toMatch(/\nfailed,.*bead.*to grow[\s\S]*\nmissing,lamp\.jpg/);
  },
  "A photographer's card": ({ files, out, input }) => {
    const names = ['20240713-0001', '20240713-0002', '20240714-0003', '20240714-0004'];
    const originals = names.map((name) => `originals/2024/07-${name.slice(6, 8)}/${name}.jpg`);
    expect(files).toEqual([
      'contacts.pdf',
      ...originals,
      'originals/2024/07-14/20240714-0004.xmp',
      ...names.map((name) => `proofs/${name}.jpg`),
    ]);
    expect(fs.readFileSync(out(originals[3])).equals(fs.readFileSync(input('photos/dawn.jpg')))).toBe(true);
    expect(String(execFileSync('pdfinfo', [out('contacts.pdf')]))).toMatch(/Pages: +1\n[\s\S]*\(A4\)/);
  },
  "A game's sprites": async ({ files, out }) => {
    expect(files).toEqual(['sprites@0.5x.json', 'sprites@0.5x.png', 'sprites@1x.json', 'sprites@1x.png']);
    const [half, whole] = ['0.5', '1'].map((scale) =>
      JSON.parse(fs.readFileSync(out(`sprites@${scale}x.json`), 'utf8')),
    );
    expect(Object.keys(whole.frames)).toEqual(expect.arrayContaining(['Sun', 'Title', 'Hills/Near']));
    expect([half.meta.scale, half.frames.Sun.sourceSize.w * 2]).toEqual(['0.5', whole.frames.Sun.sourceSize.w]);
    expect(await sizeOf(out(whole.meta.image))).toEqual([whole.meta.size.w, whole.meta.size.h]);
  },
};

/** The poster's layers, with the group hidden and a dot in a name, so that the recipes about those have work to do. */
async function makePosterAwkward(folder: string) {
  const picture = await png();
  const layer = (name: string) => ({ name, picture });
  const hills = { name: 'Hills', visible: false, children: ['Near', 'Middle', 'Far'].map(layer) };
  const layers = [layer('Title'), { ...layer('Hat.v2'), visible: false }, hills, layer('Sun'), layer('Background')];
  await writeLayeredDocument(layers, { folder, name: 'poster', formats: ['xcf'] });
}

/** Dates against the order of the names, over two days, and a sidecar. */
function makePhotosACard(folder: string) {
  for (const [index, name] of ['dawn', 'noon', 'ridge', 'trip/dunes'].entries()) {
    const taken = new Date(2024, 6, 14, 18 - 12 * index);
    fs.utimesSync(path.join(folder, `${name}.jpg`), taken, taken);
  }
  fs.writeFileSync(path.join(folder, 'dawn.xmp'), '<x:xmpmeta xmlns:x="adobe:ns:meta/"/>');
}

test('every recipe has a check', () => {
  expect([...new Set(EXAMPLES.map(({ heading }) => heading))]).toEqual(Object.keys(CHECKS));
});

test.each(Object.keys(CHECKS))('%s', async (title) => {
  const folder = exampleProject();
  const input = (name: string) => path.join(folder, 'examples', name);
  if (/visible layers|hidden groups|dots/.test(title)) await makePosterAwkward(input(''));
  if (/card/.test(title)) makePhotosACard(input('photos'));
  // One of its pictures is meant to fail.
  const allowed = (error: { code: number; stderr: string }) =>
    /marketplace/.test(title) && error.code === 1 ? error : Promise.reject(error);
  let stderr = '';
  for (const example of EXAMPLES.filter(({ heading }) => heading === title))
    ({ stderr } = await runExample(example, folder).catch(allowed));
  await CHECKS[title]({
    files: filesUnder(path.join(folder, 'out')),
    stderr,
    input,
    out: (name) => path.join(folder, 'out', name),
  });
});
