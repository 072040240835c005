import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { ImageLoader, inspect, transform } from '../../lib/index.js';
import { folderWith } from '../support/files.js';
import { difference, painted, photo, pixelAt, rgbaOf } from '../support/pictures.js';
import { avifSequence } from './build-avif.js';
import { decoded, exifTags, magick, pixmill, root, tool } from './tools.js';

const opaque = await photo(96, 64).png().toBuffer();
const clear = await photo(96, 64, { alpha: true }).png().toBuffer();
const tagged = await sharp(opaque)
  .withIccProfile('p3')
  .withExif({ IFD0: { Artist: 'A. Painter' } })
  .jpeg({ quality: 98 })
  .toBuffer();
const COLOURS = [
  [250, 0, 0],
  [0, 250, 0],
  [0, 0, 250],
];

/** What Debian's libvips, with its own copies of libheif and libjxl, makes of a file. */
function vips(input: Uint8Array, output: string) {
  const folder = folderWith({ input });
  tool('vips', ['copy', 'input', output], folder);
  return fs.readFileSync(path.join(folder, output.replace(/\[.*/, '')));
}

async function animatedAvif(loop: number) {
  const stills = await Promise.all(
    COLOURS.map((colour) =>
      painted(64, 48, () => colour)
        .avif({ effort: 0 })
        .toBuffer(),
    ),
  );
  return avifSequence(stills, { width: 64, height: 48, delays: [50, 120, 30], loop });
}

/** Two pages, the second turned; the left half of each is blue. PDFium rebuilds the missing cross-reference table. */
const PDF = Buffer.from(`%PDF-1.4
1 0 obj << /Type /Catalog /Pages 2 0 R >> endobj
2 0 obj << /Type /Pages /Count 2 /Kids [3 0 R 4 0 R] /MediaBox [0 0 20 10] >> endobj
3 0 obj << /Type /Page /Parent 2 0 R /Contents 5 0 R >> endobj
4 0 obj << /Type /Page /Parent 2 0 R /Contents 5 0 R /Rotate 90 >> endobj
5 0 obj << /Length 23 >> stream
0 0 1 rg 0 0 10 10 re f
endstream endobj
trailer << /Root 1 0 R >>
%%EOF
`);

describe.each([
  ['heic', 'a.heic[Q=95,bitdepth=8]', 'a.heic[Q=95,bitdepth=10]'],
  ['jxl', 'a.jxl[Q=95,effort=3]', 'a.jxl[lossless,effort=3]'],
])('%s', (format, plain, deep) => {
  test('gives its pixels and alpha', async () => {
    for (const png of [opaque, clear, await sharp(opaque).toColourspace('b-w').toBuffer()]) {
      expect(difference(await decoded(vips(png, plain)), await rgbaOf(png)).mean).toBeLessThan(2);
    }
  });

  test('keeps more than 8 bits', async () => {
    const file = vips(await sharp(opaque).toColourspace('rgb16').png().toBuffer(), deep);
    expect(await inspect(file)).toMatchObject({ format, width: 96, height: 64, depth: 16 });
    expect(difference(await decoded(file), await rgbaOf(opaque)).mean).toBeLessThan(2);
  });

  test('a cut is truncated', async () => {
    const file = vips(opaque, plain);
    for (const share of [0.02, 0.3, 0.6, 0.97]) {
      await expect(transform(file.subarray(0, 12 + (file.length - 12) * share))).rejects.toMatchObject({
        code: 'truncated',
      });
    }
  });
});

test('HEIC carries its profile and EXIF over, and further pictures are pages', async () => {
  const { data } = await transform(vips(tagged, 'a.heic[Q=95,bitdepth=8]'), { format: 'jpg', quality: 98 });
  expect(exifTags(data, 'Artist', 'ProfileDescription')).toEqual(exifTags(tagged, 'Artist', 'ProfileDescription'));
  expect(difference(await rgbaOf(data), await rgbaOf(tagged)).mean).toBeLessThan(2);
  const album = magick({ 'a.png': opaque }, 'a.png ( a.png -resize 64x64! ) a.heic');
  expect(await sharp((await transform(album, { format: 'tif' })).data, { page: 1 }).metadata()).toMatchObject({
    pages: 2,
    width: 64,
  });
});

describe('writing JPEG XL', () => {
  test('lossless keeps every sample, also of 16 bits and of grey', async () => {
    const deep = await sharp(clear).resize(50).toColourspace('rgb16').png().toBuffer();
    const samples = (png: Uint8Array) =>
      sharp(png, { ignoreIcc: true }).toColourspace('rgb16').raw({ depth: 'ushort' }).toBuffer();
    for (const png of [clear, deep, await sharp(opaque).toColourspace('b-w').toBuffer()]) {
      const { data } = await transform(png, { format: 'jxl', lossless: true, effort: 2 });
      expect((await samples(vips(data, 'a.png'))).equals(await samples(png))).toBe(true);
    }
  });

  test('the profile and EXIF go in and come out', async () => {
    const { data } = await transform(tagged, { format: 'jxl', quality: 95, effort: 3 });
    const back = (await transform(data, { format: 'jpg', quality: 98, profile: 'srgb' })).data;
    expect(exifTags(back, 'Artist').Artist).toBe('A. Painter');
    expect(difference(await rgbaOf(back), await rgbaOf(opaque)).mean).toBeLessThan(2);
  });

  test('an animation keeps its frames and timing', async () => {
    const { data } = await transform(await animatedAvif(2), { format: 'jxl', effort: 2 });
    expect(await inspect(data)).toMatchObject({ frames: 3, delays: [50, 120, 30], loop: 2 });
    const last = await rgbaOf((await transform(data, { format: 'gif' })).data, { page: 2 });
    expect(pixelAt(last, 9, 9).map((sample) => Math.round(sample / 255))).toEqual([0, 0, 1, 1]);
  });
});

describe('animated AVIF', () => {
  test.each([0, 1, 3])('keeps its frames and timing, with loop %i', async (loop) => {
    const { data } = await transform(await animatedAvif(loop), { format: 'webp', lossless: true });
    expect(await sharp(data).metadata()).toMatchObject({ pages: 3, delay: [50, 120, 30], loop });
    for (const [page, colour] of COLOURS.entries()) {
      const expected = await rgbaOf(
        await painted(64, 48, () => colour)
          .png()
          .toBuffer(),
      );
      expect(difference(await rgbaOf(data, { page }), expected).worst).toBeLessThan(6);
    }
  });

  test('a cut is truncated', async () => {
    const file = await animatedAvif(0);
    for (const length of [40, file.length - 20]) {
      await expect(transform(file.subarray(0, length))).rejects.toMatchObject({ code: 'truncated' });
    }
  });
});

describe('reading PDF', () => {
  test('gives each page, at the density asked for', async () => {
    expect(await inspect(PDF)).toMatchObject({ format: 'pdf', width: 20, height: 10, frames: 2 });
    const { data } = await transform(PDF, { format: 'tif', load: { density: 144 } });
    expect(await sharp(data).metadata()).toMatchObject({ width: 40, height: 20, pages: 2, density: 144 });
    const turned = await rgbaOf(data, { page: 1 });
    expect([turned.width, pixelAt(turned, 5, 5), pixelAt(turned, 5, 35)]).toEqual([
      20,
      [0, 0, 255, 255],
      [255, 255, 255, 255],
    ]);
  });

  test('draws at the size that it is scaled to', async () => {
    const large = await decoded(PDF, { procedures: [{ type: 'scale', width: 400 }] });
    expect([pixelAt(large, 199, 50)[0], pixelAt(large, 200, 50)[0]]).toEqual([0, 255]);
  });

  test('takes bytes before and after the document, but not a cut or a page past the limit', async () => {
    expect((await inspect(Buffer.concat([Buffer.from('\r\n'), PDF, Buffer.alloc(3000)]))).frames).toBe(2);
    await expect(transform(PDF.subarray(0, -60))).rejects.toMatchObject({ code: 'truncated' });
    await expect(transform(PDF, { load: { density: 9600 }, maxPixels: 1e6 })).rejects.toMatchObject({
      code: 'limit-exceeded',
    });
  });
});

test('the loader takes each of them', async () => {
  const files = {
    pdf: PDF,
    avif: await animatedAvif(0),
    heic: vips(opaque, 'a.heic'),
    jxl: vips(opaque, 'a.jxl[effort=3]'),
  };
  for (const [format, bytes] of Object.entries(files)) {
    for (const options of [{}, { type: format }]) {
      const loader = new ImageLoader(options);
      loader.write(bytes);
      await loader.close();
      expect([loader.format, loader.pixbuf?.width]).toEqual([format, (await inspect(bytes)).width]);
      expect(loader.animation?.frames).toHaveLength(format === 'avif' ? 3 : 1);
    }
  }
});

test('an idle worker does not keep the process alive', () => {
  const script = `import { inspect } from '${pathToFileURL(path.join(root, 'dist/index.js'))}';
    await inspect('a.pdf');
    console.log('read');
    setTimeout(() => console.log('still alive'), 4000).unref();`;
  const { stdout } = spawnSync(process.execPath, ['--input-type=module', '-e', script], {
    cwd: folderWith({ 'a.pdf': PDF }),
  });
  expect(stdout.toString()).toBe('read\n');
});

test('without the packages, the error and the doctor name them, and other files still work', () => {
  const folder = folderWith({
    'package.json': fs.readFileSync(path.join(root, 'package.json')),
    'a.pdf': PDF,
    'b.png': opaque,
  });
  fs.cpSync(path.join(root, 'dist'), path.join(folder, 'dist'), { recursive: true });
  fs.symlinkSync(path.join(root, 'build'), path.join(folder, 'build'));
  for (const name of Object.keys(JSON.parse(fs.readFileSync(path.join(root, 'package.json'), 'utf8')).dependencies)) {
    fs.mkdirSync(path.dirname(path.join(folder, 'node_modules', name)), { recursive: true });
    fs.symlinkSync(path.join(root, 'node_modules', name), path.join(folder, 'node_modules', name));
  }
  const bare = (...args: string[]) =>
    pixmill([...args, '--json'], folder, path.join(folder, 'dist/cli.js'))
      .stdout.trim()
      .split('\n')
      .map((line) => JSON.parse(line));
  const missing = (name: string) => ({
    error: { code: 'missing-dependency', message: expect.stringContaining(`npm install ${name}`) },
  });
  expect(bare('convert', 'a.pdf', 'b.png', '-o', 'out', '-f', 'pdf').slice(0, 2)).toMatchObject([
    missing('@embedpdf/pdfium'),
    { status: 'written' },
  ]);
  expect(bare('convert', 'b.png', '-o', 'out', '-f', 'jxl')[0]).toMatchObject(missing('wasm-vips'));
  expect(bare('doctor')[0].optional).toContainEqual({
    package: 'libheif-js',
    purpose: 'reading HEIC',
    installed: false,
  });
  expect(pixmill(['doctor'], folder).stdout).toMatch(/libheif-js +reading HEIC +installed/);
});
