import { describe, expect, test } from 'vitest';
import { inspect } from '../../../lib/index.js';
import { difference } from '../../support/pictures.js';
import { seeded } from '../../support/seeded.js';
import { bmp, dib, gif, ico, longs, tga } from './builders.js';
import { alphaPng, magick, opaquePng, readByMagick, readByPixmill } from './oracle.js';
import { formatOfSample, MAGICK_SAMPLES } from './samples.js';

const [R, G, B, W, K] = [0xff0000ff, 0x00ff00ff, 0x0000ffff, 0xffffffff, 0x000000ff];
const palette = [0xff0000, 0x00ff00, 0x0000ff];

/** As 0xRRGGBBAA, with 0 for any transparent pixel. */
async function pixelsOf(bytes: Uint8Array | string, options = {}) {
  const data = Buffer.from((await readByPixmill(Buffer.from(bytes), options)).data);
  return Array.from({ length: data.length / 4 }, (_, i) => (data[i * 4 + 3] === 0 ? 0 : data.readUInt32BE(i * 4)));
}

test.each(Object.keys(MAGICK_SAMPLES))('%s is read as ImageMagick reads it', async (name) => {
  const bytes = MAGICK_SAMPLES[name]();
  expect((await inspect(bytes)).format).toBe(formatOfSample(name));
  const { worst } = difference(await readByPixmill(bytes), await readByMagick(bytes, formatOfSample(name)));
  expect(worst).toBeLessThanOrEqual(/5-6-5|bits/.test(name) ? 3 : 0);
});

describe('BMP', () => {
  const row = { width: 2, height: 1 };
  test.each<[string, Parameters<typeof bmp>[0], number[]]>([
    ['2 bits', { ...row, bits: 2, palette, pixels: [0b10010000, 0, 0, 0] }, [B, G]],
    ['an index past the palette', { ...row, bits: 8, palette, pixels: [1, 77, 0, 0] }, [G, K]],
    ['top-down rows', { width: 1, height: -2, bits: 24, pixels: longs(0xff0000, 0xff) }, [R, B]],
    ['the shortest OS/2 2 header', { ...row, headerSize: 16, bits: 24, pixels: longs(0xffff0000, 0) }, [R, B]],
    ['5-5-5 by default', { ...row, bits: 16, pixels: longs(0x03e0fc00) }, [R, G]],
    ['an unused fourth byte', { ...row, bits: 32, pixels: longs(0xff00, 0x120000ff) }, [G, B]],
    [
      '10-bit masks',
      { ...row, bits: 32, compression: 3, masks: [0x3ff, 0xffc00, 0x3ff00000], pixels: longs(0x3ff, 0x20000000) },
      [R, 0x000080ff],
    ],
    [
      'alpha masks',
      { ...row, bits: 16, compression: 6, masks: [0xf, 0xf0, 0xf00, 0xf000], pixels: longs(0x8f00f00f) },
      [R, 0x0000ff88],
    ],
    [
      'RLE4',
      { width: 8, height: 1, bits: 4, compression: 2, palette, pixels: [3, 0x12, 0, 5, 0x01, 0x20, 0x10, 0, 0, 1] },
      [G, B, G, R, G, B, R, G],
    ],
    [
      'RLE8 that moves and overruns',
      { width: 3, height: 2, bits: 8, compression: 1, palette, pixels: [1, 1, 0, 2, 1, 1, 9, 2, 0, 1] },
      [R, R, B, G, R, R],
    ],
    ['OS/2 RLE24', { ...row, headerSize: 64, bits: 24, compression: 4, pixels: [2, 255, 0, 0, 0, 1] }, [B, B]],
  ])('%s', async (_, parts, expected) => {
    expect(await pixelsOf(bmp(parts))).toEqual(expected);
  });

  test('density is kept', async () => {
    const bytes = magick(opaquePng, '-units PixelsPerInch -density 300x150 bmp3:-');
    expect((await inspect(bytes)).density).toEqual({ x: 300, y: 150 });
  });
});

describe('TGA', () => {
  const square = { type: 2, width: 2, height: 2, bits: 24, data: [0, 0, 255, 0, 255, 0, 255, 0, 0, 255, 255, 255] };
  const column = { type: 2, width: 1, height: 2, bits: 32 };
  test.each<[string, Parameters<typeof tga>[0], number[]]>([
    ['bottom left', { ...square, descriptor: 0 }, [B, W, R, G]],
    ['bottom right', { ...square, descriptor: 0x10 }, [W, B, G, R]],
    ['top right', { ...square, descriptor: 0x30 }, [G, R, W, B]],
    ['a run across rows', { ...square, type: 10, data: [0x82, 255, 0, 0, 0, 0, 255, 0] }, [B, B, B, G]],
    ['15 bits', { ...column, bits: 15, data: longs(0x001f7c00) }, [R, B]],
    ['one bit of alpha', { ...column, bits: 16, descriptor: 0x21, data: longs(0x801f7c00) }, [0, B]],
    ['undeclared alpha that is all zero', { ...column, data: longs(0xff, 0xff00) }, [B, G]],
    ['undeclared alpha that is used', { ...column, data: longs(0xff, 0x8000ff00) }, [0, 0x00ff0080]],
    ['grey with alpha', { ...column, type: 3, bits: 16, data: [255, 128, 0, 255] }, [0xffffff80, K]],
    [
      'a palette that starts late',
      {
        ...column,
        type: 1,
        bits: 16,
        palette: { first: 300, count: 2, bits: 24 },
        data: [255, 0, 0, 0, 0, 255, 45, 1, 44, 1],
      },
      [R, B],
    ],
  ])('%s', async (_, parts, expected) => {
    expect(await pixelsOf(tga(parts))).toEqual(expected);
  });
});

describe('PNM', () => {
  test.each([
    ['P1 2 2 01#c\n10', [W, K, K, W]],
    ['P2#a\r\n2#b\n1\n#c\n15\n0 15', [K, W]],
    ['P5 2 1 1\n\x01\x00 and another picture', [W, K]],
    [
      'P7\n# ENDHDR\nWIDTH 2\nHEIGHT 1\nDEPTH 2\nMAXVAL 1\nTUPLTYPE BLACKANDWHITE_ALPHA\nENDHDR\n\x01\x01\x01\x00',
      [W, 0],
    ],
  ])('%j', async (text, expected) => {
    expect(await pixelsOf(text)).toEqual(expected);
  });
});

describe('XPM', () => {
  test('names, short and long digits, displays and comments', async () => {
    const text = `/* a "licence" */\n/* XPM */\nstatic char *x[] = { "5 1 5 1 0 0", // "no"
      "  c None", "a s edge m white c Navy Blue", /** "no" **/ "/ c #f00", "* c #00008000ffff", "e g grey50", " a/*e" };`;
    expect(await pixelsOf(text)).toEqual([0, 0x000080ff, R, 0x0080ffff, 0x7f7f7fff]);
  });

  test('version 2', async () => {
    expect(await pixelsOf('! XPM2\r\n2 1 2 2\r\n!! c red\r\n.. c blue\r\n!!..')).toEqual([R, B]);
  });
});

describe('ICO', () => {
  const filled = (side: number, colour: number) =>
    dib({
      width: side,
      height: side * 2,
      bits: 32,
      pixels: longs(...Array(side * side).fill(colour), ...Array(side).fill(0)),
    });

  test.each(['-colors 12', '-colors 200', '-alpha off', '-alpha on'])(
    '%s is read as ImageMagick reads it',
    async (steps) => {
      const bytes = magick(alphaPng, `${steps} ico:-`);
      expect(difference(await readByPixmill(bytes), await readByMagick(bytes, 'ico')).worst).toBe(0);
    },
  );

  test('the largest entry is the picture, and a smaller one serves a smaller size', async () => {
    const bytes = ico([filled(1, 0xffff0000), filled(4, 0xff00ff00), filled(2, 0xff0000ff)]);
    const at = (width: number) => pixelsOf(bytes, { procedures: [{ type: 'scale', width }] });
    expect([(await pixelsOf(bytes))[0], (await at(3))[0], (await at(2))[0], (await at(1))[0]]).toEqual([G, G, B, R]);
  });

  test('a cursor whose alpha is unused takes its mask', async () => {
    const bytes = ico([dib({ width: 2, height: 2, bits: 32, pixels: longs(0xff, 0xff00, 0x40) })], 2);
    expect([(await inspect(bytes)).format, await pixelsOf(bytes)]).toEqual(['cur', [B, 0]]);
  });

  test('a PNG entry', async () => {
    expect(await pixelsOf(ico([filled(2, 0), alphaPng]))).toEqual(await pixelsOf(alphaPng));
  });
});

describe('bad input', () => {
  test('stray files are not taken for pictures', async () => {
    const random = seeded(3);
    const noise = Array.from({ length: 200 }, () =>
      Buffer.from(Array.from({ length: 64 }, () => random.integer(0, 255))),
    );
    const texts = ['BMW service history, 2019 to date', 'P1 is the first priority', 'a page about /* XPM */ files'];
    const trueType = Buffer.from('00010000000d00800003005047444546', 'hex');
    for (const bytes of [
      ...noise,
      ...texts.map((text) => Buffer.from(text)),
      Buffer.alloc(99),
      Buffer.concat([trueType, noise[0]]),
    ]) {
      await expect(inspect(bytes)).rejects.toMatchObject({ code: 'unsupported-format' });
    }
  });

  const side = 16000;
  const huge = { width: side, height: side };
  test.each<[string, Uint8Array, string]>([
    ['a huge BMP', bmp({ ...huge, bits: 24, pixels: [1] }), 'truncated'],
    ['a huge BMP that ends at once', bmp({ ...huge, bits: 8, compression: 1, palette, pixels: [0, 1] }), 'corrupt'],
    ['a huge TGA', tga({ ...huge, type: 10, bits: 24, data: [255, 1, 2, 3] }), 'truncated'],
    ['a huge PPM', Buffer.from(`P6 ${side} ${side} 255\nabc`), 'truncated'],
    ['a huge QOI', Buffer.from('716f696600003e8000003e800400fdfdfd0000000000000001', 'hex'), 'truncated'],
    ['a huge XPM', Buffer.from(`/* XPM */ "${side} ${side} 1 1", "a c red", "a"`), 'truncated'],
    ['a huge icon', ico([dib({ width: side, height: side * 2, bits: 32, pixels: [1] })]), 'truncated'],
    ['a huge GIF screen', gif(side, side, [{ area: [0, 0, 1, 1], indices: [1] }]), 'corrupt'],
    ['a huge GIF frame', gif(1, 1, [{ area: [0, 0, side, side], indices: [1] }]), 'truncated'],
    ['a size past the limit', Buffer.from('P4 2000000000 2000000000 a'), 'limit-exceeded'],
    ['a BMP of no width', bmp({ width: 0, height: 1, bits: 24, pixels: [1] }), 'corrupt'],
    [
      'a BMP that wraps a JPEG',
      bmp({ width: 1, height: 1, bits: 0, compression: 4, pixels: [1] }),
      'unsupported-feature',
    ],
    ['an undefined GIF code', gif(1, 1, [{ area: [0, 0, 1, 1], indices: [200] }]), 'corrupt'],
    ['an undefined XPM colour', Buffer.from('/* XPM */ "1 1 1 1", "a c red", "b"};'), 'corrupt'],
    ['a PGM whose last number may be cut', Buffer.from('P2 1 1 255 12'), 'truncated'],
  ])('%s is refused', async (_, bytes, code) => {
    await expect(readByPixmill(bytes)).rejects.toMatchObject({ code });
  });
});
