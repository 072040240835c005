import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { PassThrough, Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { crc32 } from 'node:zlib';
import peer from 'sharp';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { Session } from '../../lib/engine/session.js';
import { transform } from '../../lib/index.js';
import sharp from '../../lib/sharp/index.js';
import { filesUnder, folderWith } from '../support/files.js';
import { painted, photo } from '../support/pictures.js';

const jpeg = await photo(300, 200).jpeg().toBuffer();
const png = await photo(40, 30, { alpha: true }).png().toBuffer();
const frames = painted(8, 24, (x, y) => [x * 30, Math.floor(y / 8) * 100, 0]).raw();
const gif = await peer(await frames.toBuffer(), { raw: { width: 8, height: 24, channels: 3, pageHeight: 8 } })
  .gif({ delay: [50, 60, 70], loop: 2 })
  .toBuffer();
const inFormat = async (format: string) => (await transform(jpeg, { format })).data;

afterEach(() => {
  vi.restoreAllMocks();
  sharp.unblock({ operation: ['VipsOperation'] });
});

test('has every method and constant that sharp has', () => {
  const methods = Object.getOwnPropertyNames(peer.prototype).filter((name) => !name.startsWith('_'));
  expect(methods.filter((name) => typeof sharp()[name] !== 'function')).toEqual([]);
  expect(Object.keys(sharp).sort()).toEqual(Object.keys(peer).sort());
  for (const name of ['gravity', 'position', 'strategy', 'fit', 'kernel', 'bool', 'blend', 'align', 'interpolators'])
    expect(sharp[name]).toEqual(peer[name]);
  expect(sharp()).toBeInstanceOf(sharp);
});

test.each(Object.entries({ jpeg, png, gif }))('metadata and stats of %s are those of sharp', async (_, input) => {
  expect(await sharp(input, { animated: true }).metadata()).toEqual(await peer(input, { animated: true }).metadata());
  const [ours, theirs] = await Promise.all([sharp(input).stats(), peer(input).stats()]);
  expect(ours).toMatchObject({ isOpaque: theirs.isOpaque, entropy: expect.closeTo(theirs.entropy, 1) });
  expect(ours.channels.map(({ mean }) => mean)).toEqual(theirs.channels.map(({ mean }) => expect.closeTo(mean, 0)));
});

test.each(['gif', 'webp'] as const)('an animation keeps its timing in %s', async (format) => {
  const data = await sharp(gif, { animated: true }).resize(4)[format]().toBuffer();
  expect(await peer(data).metadata()).toMatchObject({ width: 4, height: 4, pages: 3, delay: [50, 60, 70], loop: 2 });
});

test.each(['psd', 'bmp', 'xcf'])('%s, which sharp cannot read, is read', async (format) => {
  const input = await inFormat(format);
  expect(await sharp(input).metadata()).toMatchObject({ format, width: 300, height: 200 });
  expect(await peer(await sharp(input).resize(30).toBuffer()).metadata()).toMatchObject({ format: 'png', height: 20 });
});

test('metadata is left out, kept or written as asked', async () => {
  const tagged = await photo(30, 20)
    .withExif({ IFD0: { Artist: 'Studio' } })
    .withMetadata({ orientation: 6 })
    .jpeg()
    .toBuffer();
  const after = async (image: sharp.Sharp) => peer(await image.toBuffer()).metadata();
  expect(await after(sharp(tagged))).not.toHaveProperty('exif');
  expect(await after(sharp(tagged).keepMetadata())).toMatchObject({ width: 30, orientation: 6, hasProfile: true });
  expect(await after(sharp(tagged).rotate().keepExif())).toMatchObject({ width: 20, orientation: 1 });
  const IFD0 = { Copyright: 'Agency' };
  expect(String((await after(sharp(tagged).withExifMerge({ IFD0 }))).exif)).toMatch(/Studio.*Agency/s);
  expect(String((await after(sharp(tagged).withExif({ IFD0 }))).exif)).not.toContain('Studio');
});

test("a PNG's gamma changes no sample, as in sharp", async () => {
  const body = Buffer.from('gAMA\x00\x01\x86\xa0', 'latin1');
  const check = Buffer.alloc(4);
  check.writeUInt32BE(crc32(body));
  const linear = Buffer.concat([png.subarray(0, 33), Buffer.of(0, 0, 0, 4), body, check, png.subarray(33)]);
  expect(await sharp(linear).raw().toBuffer()).toEqual(await peer(linear).raw().toBuffer());
});

test('everyday calls never reach libvips', async () => {
  const run = vi.spyOn(Session.prototype, 'run');
  const everyday = () => sharp(jpeg).rotate().resize(100, 50).extend(2).linear(1.1, 0).blur(2);
  await everyday().jpeg().toBuffer();
  await everyday()
    .composite([{ input: png }])
    .removeAlpha()
    .raw()
    .toBuffer();
  await sharp(png).resize(20).flatten().webp().toBuffer();
  const outcomes = await Promise.all(run.mock.results.map(({ value }) => value));
  expect(outcomes.flat().map(({ pipeline }) => pipeline.includes('libvips'))).toEqual([false, false, false]);
});

describe('clones', () => {
  test('that run together are one job with one source', async () => {
    const run = vi.spyOn(Session.prototype, 'run');
    const image = sharp(jpeg);
    const made = await Promise.all([10, 20, 30].map((width) => image.clone().resize(width).toUint8Array()));
    expect(made.map(({ info }) => info.width)).toEqual([10, 20, 30]);
    expect(run.mock.calls.map(([{ sources, outputs }]) => [sources.length, outputs.length])).toEqual([[1, 3]]);
  });

  test('fail apart, and see a file that has changed', async () => {
    const file = path.join(folderWith({ 'a.jpg': jpeg }), 'a.jpg');
    const image = sharp(file);
    const outside = image.clone().extract({ left: 0, top: 0, width: 400, height: 1 });
    const both = await Promise.allSettled([outside.toBuffer(), image.clone().toBuffer()]);
    expect(both.map(({ status }) => status)).toEqual(['rejected', 'fulfilled']);
    fs.writeFileSync(file, png);
    expect((await image.toUint8Array()).info).toMatchObject({ format: 'png', width: 40 });
  });

  test("take their parent's stream, or one of their own", async () => {
    const [parent, template] = [sharp(), sharp().resize(5)];
    const early = parent.clone().resize(10).toUint8Array();
    Readable.from([jpeg]).pipe(parent);
    expect((await early).info.width).toBe(10);
    expect(await peer(await buffer(Readable.from([png]).pipe(template.clone()))).metadata()).toMatchObject({
      width: 5,
    });
  });
});

test('as a stream it tells its info, and passes errors on', async () => {
  const [image, onInfo] = [sharp().resize(12).png(), vi.fn()];
  await pipeline([jpeg.subarray(0, 99), jpeg.subarray(99)], image.on('info', onInfo), new PassThrough().resume());
  expect(onInfo).toHaveBeenCalledWith(expect.objectContaining({ format: 'png', width: 12, height: 8 }));
  await expect(pipeline([Buffer.from('no picture')], sharp(), new PassThrough())).rejects.toThrow(/not a picture/);
  const broken = sharp().on('error', () => {});
  const waiting = broken.toBuffer();
  broken.destroy(new Error('the upload broke'));
  await expect(waiting).rejects.toThrow('the upload broke');
});

test("an error's stack leads to the caller", async () => {
  async function namedCaller() {
    await sharp('missing.jpg').toBuffer();
  }
  await expect(namedCaller()).rejects.toMatchObject({
    code: 'not-found',
    stack: expect.stringContaining('namedCaller'),
  });
});

test('toFile writes through a link, and never over its input', async () => {
  const folder = folderWith({ 'in.jpg': jpeg, 'real.png': '' });
  const at = (name: string) => path.join(folder, name);
  fs.symlinkSync('real.png', at('link.png'));
  fs.symlinkSync('in.jpg', at('back.jpg'));
  await sharp(at('in.jpg')).toFile(at('link.png'));
  expect(await peer(at('real.png')).metadata()).toMatchObject({ format: 'png' });
  for (const name of ['in.jpg', 'back.jpg'])
    await expect(sharp(at('in.jpg')).toFile(at(name))).rejects.toMatchObject({ code: 'input-protected' });
  expect(fs.readFileSync(at('in.jpg'))).toEqual(jpeg);
});

test.each(['dz', 'google', 'iiif3'] as const)(
  'tiles in the layout %s are the files that sharp makes',
  async (layout) => {
    const [ours, theirs] = [folderWith({}), folderWith({})];
    await sharp(jpeg).png().tile({ size: 128, layout }).toFile(path.join(ours, 'map.dz'));
    await peer(jpeg).png().tile({ size: 128, layout }).toFile(path.join(theirs, 'map.dz'));
    expect(filesUnder(ours)).toEqual(filesUnder(theirs));
  },
);

describe('guards', () => {
  test('a list of allowed loaders refuses our further formats, in every way in', async () => {
    const [bmp, pdf] = await Promise.all([inFormat('bmp'), inFormat('pdf')]);
    sharp.block({ operation: ['VipsForeignLoad'] });
    sharp.unblock({ operation: ['VipsForeignLoadJpeg', 'VipsForeignLoadPngFile', 'VipsForeignLoadHeif'] });
    await expect(sharp(jpeg).toBuffer()).resolves.toBeDefined();
    await expect(sharp(path.join(folderWith({ a: png }), 'a')).metadata()).resolves.toBeDefined();
    for (const input of [bmp, pdf, png, gif]) {
      const uses = [
        sharp(input).toBuffer(),
        sharp(input).metadata(),
        sharp(input).stats(),
        sharp([jpeg, input]).toBuffer(),
      ];
      const outcomes = await Promise.allSettled([...uses, sharp(jpeg).composite([{ input }]).toBuffer()]);
      expect(outcomes.map(({ reason }) => reason?.code)).toEqual(Array(5).fill('unsupported-format'));
    }
  });

  test('a saver can be blocked, and nothing else', async () => {
    sharp.block({ operation: ['VipsForeignSavePng'] });
    await expect(sharp(jpeg).png().toBuffer()).rejects.toMatchObject({ code: 'refused' });
    expect(() => sharp.block({ operation: ['VipsResize'] })).toThrow(/VipsResize cannot be blocked/);
  });

  test('the pixel limit counts all pages of the input, and not the output', async () => {
    await expect(sharp(gif, { limitInputPixels: 64 }).resize(99).toBuffer()).resolves.toBeDefined();
    await expect(sharp(gif, { limitInputPixels: 64, animated: true }).toBuffer()).rejects.toThrow(/limitInputPixels/);
  });

  test('a cut file fails unless failOn is none', async () => {
    const cut = jpeg.subarray(0, jpeg.length - 900);
    for (const failOn of ['warning', 'error', 'truncated'] as const)
      await expect(sharp(cut, { failOn }).toBuffer()).rejects.toMatchObject({ code: 'truncated' });
    expect((await sharp(cut, { failOn: 'none' }).toUint8Array()).info.height).toBe(200);
  });

  test('a fault that loses no pixel is a warning', async () => {
    const at = jpeg.indexOf(Buffer.of(0xff, 0xc4));
    const stray = Buffer.concat([jpeg.subarray(0, at), Buffer.from('stray'), jpeg.subarray(at)]);
    const onWarning = vi.fn();
    const pixels = await sharp(stray).on('warning', onWarning).raw().toBuffer();
    expect(pixels.equals(await sharp(jpeg).raw().toBuffer())).toBe(true);
    expect(onWarning).toHaveBeenCalledWith(expect.stringContaining('stray bytes'));
  });

  test('a timeout stops the work', async () => {
    const slow = sharp(jpeg).resize(3000).median(99).timeout({ seconds: 1 });
    await expect(slow.toBuffer()).rejects.toMatchObject({ code: 'timeout' });
  });

  test('an option that cannot be honoured names itself', async () => {
    await expect(sharp(jpeg).heif({ compression: 'hevc' }).toBuffer()).rejects.toThrow(/heif.compression/);
    await expect(sharp(jpeg).jxl({ decodingTier: 2 }).toBuffer()).rejects.toThrow(/jxl.decodingTier/);
    expect(() => sharp().jpeg({ quality: 0 })).toThrow('jpeg.quality must be a whole number from 1 to 100, not 0');
  });
});

test('the hook gives it to whatever imports or requires sharp', () => {
  const code =
    "import('sharp').then((imported) => console.log(imported.default === require('sharp'), 'pixmill' in imported.default.versions))";
  const args = ['--import', 'pixmill/sharp/register', '--eval', code];
  expect(
    execFileSync(process.execPath, args, {
      encoding: 'utf8',
      env: { ...process.env, NO_COLOR: '1', FORCE_COLOR: undefined },
    }),
  ).toBe('true true\n');
});
