import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { ImageLoader, type Pixbuf } from '../../lib/index.js';
import { type GifFrameParts, gif } from '../formats/simple/builders.js';
import { alphaPng, magick, opaquePng, readByPixmill, written } from '../formats/simple/oracle.js';
import { difference, painted, photo, pixelAt, rgbaOf } from '../support/pictures.js';
import { asRgba, eventsOf, feed, isIncremental, loaded } from './feed.js';

describe('formats', () => {
  test.each([{ type: 'png' }, { type: 'PNG' }, { mimeType: 'Image/PNG; a=b' }])('%j forces one', async (options) => {
    expect((await loaded(opaquePng, options)).format).toBe('png');
    await expect(loaded(magick(opaquePng, 'bmp:-'), options)).rejects.toMatchObject({ code: 'unsupported-format' });
  });

  test('wrong options are refused at once', () => {
    expect(() => new ImageLoader({ type: 'pgn' })).toThrow(/unknown format "pgn"/);
    expect(() => new ImageLoader({ mimeType: 'text/html' })).toThrow(/MIME type/);
    expect(() => new ImageLoader({ type: 'png', mimeType: 'image/gif' })).toThrow(/differ/);
    expect(() => new ImageLoader().setSize(-1, Number.NaN)).toThrow(/setSize/);
  });

  test('no data, and data of no format, are errors', async () => {
    await expect(new ImageLoader().close()).rejects.toMatchObject({ code: 'empty' });
    const loader = new ImageLoader();
    await feed(loader, Buffer.alloc(5000, 'words '));
    expect(loader.errored).toMatchObject({ code: 'unsupported-format' });
  });

  const big = photo(120, 80, { alpha: true });
  test.each([
    ['webp', () => big.clone().webp().toBuffer()],
    ['webp', () => big.clone().webp({ lossless: true }).toBuffer()],
    ['webp', () => big.clone().removeAlpha().webp({ quality: 95 }).toBuffer()],
    ['ico', async () => magick(await big.clone().png().toBuffer(), 'ico:-')],
  ])('%s tells its size early, and gives its pixels on close', async (format, make) => {
    const bytes = await make();
    const loader = new ImageLoader();
    const sizes: unknown[] = [];
    loader.on('size-prepared', (size) => sizes.push(size));
    await feed(loader, bytes.subarray(0, -1), () => 100);
    expect([loader.format, sizes, loader.pixbuf]).toEqual([format, [{ width: 120, height: 80 }], undefined]);
    loader.write(bytes.subarray(-1));
    await loader.close();
    expect(sizes).toHaveLength(1);
    expect(difference(asRgba(loader.pixbuf), await readByPixmill(bytes)).worst).toBe(0);
    await expect(loaded(bytes.subarray(0, bytes.length / 2))).rejects.toMatchObject({ code: 'truncated' });
  });

  test('a drawing is drawn at the size wanted', async () => {
    const svg =
      '<svg xmlns="http://www.w3.org/2000/svg" width="2" height="1"><rect width="1" height="1" fill="red"/></svg>';
    const picture = asRgba((await loaded(Buffer.from(svg), { size: [200, 100] })).pixbuf);
    expect([pixelAt(picture, 99, 50), pixelAt(picture, 100, 50)[3]]).toEqual([[255, 0, 0, 255], 0]);
  });

  test.each(['jpeg', 'pam'])('CMYK %s ends as it does in a conversion to sRGB', async (format) => {
    const bytes = magick(opaquePng, `-colorspace cmyk ${format}:-`);
    const { pixbuf } = await loaded(bytes, { nextLength: () => 300 });
    expect(difference(asRgba(pixbuf), await readByPixmill(bytes)).worst).toBeLessThanOrEqual(1);
  });

  test('a document that stores no flat picture is rendered from its layers', async () => {
    const bytes = await written(alphaPng, { format: 'xcf' });
    const loader = new ImageLoader();
    const events = eventsOf(loader);
    await feed(loader, bytes, () => 500);
    await loader.close();
    expect([loader.format, events]).toEqual(['xcf', ['size-prepared', 'area-prepared', 'area-updated', 'closed']]);
    expect(difference(asRgba(loader.pixbuf), await rgbaOf(alphaPng)).worst).toBe(0);
    expect((await loaded(bytes, { size: [9, 5] })).pixbuf).toMatchObject({ width: 9, height: 5 });
  });

  test('XPM comes from strings too', async () => {
    const pixbuf = await ImageLoader.fromXpmData(['2 1 2 1', '" c None', '! c gold', '!"']);
    expect(pixbuf).toEqual({ width: 2, height: 1, channels: 4, data: Buffer.from([255, 215, 0, 255, 0, 0, 0, 0]) });
  });
});

describe('pixbuf', () => {
  test.each([1, 2, 3, 4, 5, 6, 7, 8])('is upright for orientation %i', async (orientation) => {
    const bytes = await photo(40, 24).withMetadata({ orientation }).png().toBuffer();
    const expected = await rgbaOf(bytes, { autoOrient: true });
    expect(asRgba((await loaded(bytes, { nextLength: () => 200 })).pixbuf).data).toEqual(new Uint8Array(expected.data));
    const size = [expected.width / 2, expected.height / 2] as const;
    const small = await sharp(bytes, { autoOrient: true })
      .resize(...size)
      .png()
      .toBuffer();
    expect(difference(asRgba((await loaded(bytes, { size })).pixbuf), await rgbaOf(small)).psnr).toBeGreaterThan(38);
  });

  test('keeps its stored values, and comes with their profile', async () => {
    const bytes = await photo(20, 10).withIccProfile('p3').png().toBuffer();
    const { pixbuf, profile } = await loaded(bytes);
    expect(difference(asRgba(pixbuf), await rgbaOf(bytes)).worst).toBe(0);
    expect([profile, (await loaded(opaquePng)).profile]).toEqual([(await sharp(bytes).metadata()).icc, undefined]);
  });

  test('is one object, and changes only where an event says', async () => {
    const loader = new ImageLoader();
    let [first, copy]: (Pixbuf | undefined)[] = [];
    loader.on('area-prepared', () => {
      first = loader.pixbuf as Pixbuf;
      copy = { ...first, data: Buffer.from(first.data) };
    });
    loader.on('area-updated', ({ y, width, height }) => {
      first?.data.copy(copy?.data as Buffer, y * width * 3, y * width * 3, (y + height) * width * 3);
    });
    await feed(loader, magick(opaquePng, 'bmp3:-'), () => 300);
    await loader.close();
    expect(loader.pixbuf).toBe(first);
    expect(difference(asRgba(copy), await rgbaOf(opaquePng)).worst).toBe(0);
  });

  test.each(['gif', 'png', 'jpeg'].filter(isIncremental))(
    'is filled pass by pass from an interlaced %s',
    async (format) => {
      const bytes = magick(await photo(160, 160).png().toBuffer(), `-interlace plane ${format}:-`);
      const loader = new ImageLoader();
      await feed(loader, bytes.subarray(0, bytes.length / 2), () => 500);
      const early = asRgba(loader.pixbuf);
      loader.write(bytes.subarray(bytes.length / 2));
      await loader.close();
      expect(difference(early, asRgba(loader.pixbuf)).psnr).toBeGreaterThan(25);
      expect(difference(early, asRgba(loader.pixbuf)).worst).toBeGreaterThan(0);
    },
  );
});

describe('setSize', () => {
  test.each([
    [75, 50],
    [31, 97],
    [450, 300],
  ])('to %ix%i is as good as a resize', async (width, height) => {
    const bytes = await photo(300, 200, { alpha: true }).png().toBuffer();
    const expected = await rgbaOf(magick(bytes, `-filter lanczos -resize ${width}x${height}! png32:-`));
    expect(difference(asRgba((await loaded(bytes, { size: [width, height] })).pixbuf), expected).psnr).toBeGreaterThan(
      45,
    );
  });

  test('leaves no fringe of a transparent colour', async () => {
    const bytes = await painted(40, 40, (x, y) => (x + y < 37 ? [255, 255, 255, 255] : [255, 0, 0, 0]))
      .png()
      .toBuffer();
    const { data } = asRgba((await loaded(bytes, { size: [9, 9] })).pixbuf);
    expect(Math.min(...data.filter((_, i) => data[i | 3] > 0 && i % 4 < 3))).toBeGreaterThan(250);
  });

  test('is ignored after size-prepared', async () => {
    const loader = new ImageLoader();
    loader.on('size-prepared', ({ width, height }) => loader.setSize(width >> 1, height >> 1));
    loader.on('area-prepared', () => loader.setSize(3, 3));
    loader.write(alphaPng);
    await loader.close();
    expect(loader.pixbuf).toMatchObject({ width: 18, height: 11, channels: 4 });
  });

  test('with zero needs only the header', async () => {
    const loader = new ImageLoader();
    const events = eventsOf(loader);
    loader.on('size-prepared', () => loader.setSize(0, 0));
    await feed(loader, opaquePng.subarray(0, 300), () => 100);
    await loader.close();
    expect([events, loader.pixbuf]).toEqual([['size-prepared', 'closed'], undefined]);
  });

  test('cannot pass the pixel limit', async () => {
    await expect(loaded(opaquePng, { size: [1e12, 1e12] })).rejects.toMatchObject({ code: 'limit-exceeded' });
  });
});

describe('animation', () => {
  const frames = [0, 1, 2].map(
    (index): GifFrameParts => ({ area: [0, 0, 1, 1], indices: [index], delay: 5 * (index + 1) }),
  );
  const twice = gif(1, 1, frames, 1);

  test.each([
    ['gif', async () => twice],
    ['webp', () => sharp(twice, { animated: true }).webp({ lossless: true }).toBuffer()],
  ])('of %s has its frames, delays, loop count and events', async (_, make) => {
    const loader = new ImageLoader();
    const events = eventsOf(loader);
    const done: number[][] = [];
    loader.on('frame-done', ({ index, delay, pixbuf }) => done.push([index, delay, ...pixbuf.data.subarray(0, 3)]));
    await feed(loader, await make(), () => 1);
    await loader.close();
    expect(events).toEqual([
      'size-prepared',
      'area-prepared',
      'area-updated',
      'frame-done',
      'animation-done',
      'closed',
    ]);
    expect(done).toEqual([
      [0, 50, 255, 0, 0],
      [1, 100, 0, 255, 0],
      [2, 150, 0, 0, 255],
    ]);
    expect(loader.animation).toMatchObject({ delays: [50, 100, 150], loop: 2, isStaticImage: false, isComplete: true });
    expect(loader.animation?.staticImage).toBe(loader.pixbuf);
  });

  test('plays by time, as often as it says', async () => {
    const iterator = (await loaded(twice)).animation?.iterate(1000);
    const at = (time: number) => [iterator?.advance(1000 + time), iterator?.index, iterator?.delay];
    expect([49, 50, 299, 310, 450, 9999].map(at)).toEqual([
      [false, 0, 1],
      [true, 1, 100],
      [true, 2, 1],
      [true, 0, 40],
      [true, 2, Number.POSITIVE_INFINITY],
      [false, 2, Number.POSITIVE_INFINITY],
    ]);
  });

  test('waits on its last frame while it loads', async () => {
    const loader = new ImageLoader();
    await feed(loader, gif(1, 1, frames, 0).subarray(0, -4));
    const iterator = loader.animation?.iterate(0);
    iterator?.advance(5000);
    expect(iterator?.index).toBe(1);
    await expect(loader.close()).rejects.toMatchObject({ code: 'truncated' });
  });

  test('of a still picture has one frame for ever', async () => {
    const { animation } = await loaded(opaquePng);
    expect([animation?.isStaticImage, animation?.frames.length, animation?.iterate().delay]).toEqual([
      true,
      1,
      Infinity,
    ]);
  });

  test('counts all its frames against the pixel limit', async () => {
    const bytes = gif(1000, 1000, Array(6).fill(frames[0]));
    expect((await loaded(bytes, { maxPixels: 6e6 })).animation?.frames).toHaveLength(6);
    await expect(loaded(bytes, { maxPixels: 5e6 })).rejects.toMatchObject({ code: 'limit-exceeded' });
  });
});
