import zlib from 'node:zlib';
import sharp from 'sharp';
import { animationOf, randomFrames } from '../codecs/build-animation.js';
import { bmp, dib, gif, ico } from '../formats/simple/builders.js';
import { alphaPng, magick } from '../formats/simple/oracle.js';
import { formatOfSample, MAGICK_SAMPLES } from '../formats/simple/samples.js';
import { cjpeg, KINDS as JPEG_KINDS, tool } from '../jpeg/files.js';
import { box } from '../metadata/files.js';
import { randomApng } from '../png/build-apng.js';
import { KINDS as PNG_KINDS, randomPng } from '../png/build-png.js';
import { be, join } from '../support/binary.js';
import { photo } from '../support/pictures.js';
import { seeded } from '../support/seeded.js';

const TAGS = ['EXIF:Copyright', 'EXIF:LensModel', 'EXIF:GPSLatitude', 'XMP:Rights', 'XMP:City', 'IPTC:City'];

const samplesOf = (format: string) =>
  Object.entries(MAGICK_SAMPLES).flatMap(([name, make]) => (formatOfSample(name) === format ? [make()] : []));

/** A small picture with every kind of metadata. */
async function tagged(format: 'jpeg' | 'png' | 'tiff') {
  const file = await photo(9, 9).withIccProfile('p3').withMetadata({ orientation: 6 }).toFormat(format).toBuffer();
  return tool('exiftool', `-q ${TAGS.map((tag) => `-${tag}=12`).join(' ')} -`, file);
}

const bitmap = (bits: number, height: number) =>
  ({ width: 4, height, bits, palette: bits > 8 ? [] : [0xff, 0xff00], pixels: Buffer.alloc(96, 1) }) as const;

export const FLAT_SEEDS = {
  bmp: () => [
    ...samplesOf('bmp'),
    bmp({ ...bitmap(4, 4), compression: 2, pixels: [4, 0x10, 0, 0, 0, 2, 1, 1, 0, 3, 1, 0, 0, 1] }),
    bmp({ ...bitmap(32, -4), compression: 3, masks: [0x3ff, 0xffc00, 0x3ff00000] }),
  ],
  gif: () => [
    ...samplesOf('gif'),
    gif(
      4,
      4,
      [1, 2, 3].map((disposal) => ({ area: [disposal, 1, 2, 2], indices: [0, 1, 2, 3], disposal, transparent: 1 })),
      2,
    ),
  ],
  ico: () => [ico([alphaPng, dib(bitmap(32, 8))]), ...[1, 4, 8, 24].map((bits) => ico([dib(bitmap(bits, 8))], 2))],
  inflate: () =>
    [{ level: 0 }, { level: 9 }, { strategy: zlib.constants.Z_FIXED }].map((options) =>
      zlib.deflateSync(magick(alphaPng, '-colors 20 xpm:-'), options),
    ),
  jpeg: async () => [
    ...JPEG_KINDS.map((kind, seed) => cjpeg(kind, 41, 32, seed)),
    // Only larger pictures are decoded several symbols at a time.
    ...JPEG_KINDS.slice(0, 4).map((kind, seed) => cjpeg(kind, 104, 96, seed)),
    await tagged('jpeg'),
  ],
  metadata: async () => {
    const { exif, icc, iptc, xmp } = await sharp(await tagged('jpeg')).metadata();
    return [
      exif?.subarray('Exif\0\0'.length),
      icc,
      iptc?.subarray('Photoshop 3.0\0'.length),
      xmp,
      await photo(9, 9, { alpha: true }).avif().toBuffer(),
    ];
  },
  png: async () => [
    ...PNG_KINDS.map((kind, seed) => randomPng(9, 5, kind, seeded(seed)).file),
    ...[1, 2, 3, 4].map((seed) => randomApng(seeded(seed), seed % 2 === 0).file),
    await tagged('png'),
  ],
  pnm: () => samplesOf('pnm'),
  qoi: () => [join('qoif', be(4, 4, 2), be(1, 4, 0, 0xff, 1, 2, 3, 4, 0x55, 0x99, 9, 7, 0xc3), be(8, 1))],
  rewrap: async () => [
    await tagged('png'),
    join(await tagged('jpeg'), await tagged('jpeg'), box('ftyp', 'mp42'), box('moov', box('udta'))),
  ],
  svg: () => [
    join(
      '<svg><style>a{--b:red;font-family:&quot;c&quot;}</style><text fill="var(--b, var(--d))"/><image href="data:;base64,R0lG"/></svg>',
    ),
    join('<svg><text fill="var(--a-long-name, red)"/></svg><svg>'),
  ],
  tga: () => samplesOf('tga'),
  tiff: async () => [
    await tagged('tiff'),
    magick(alphaPng, '-resize 4x4 ( +clone ) -endian msb tiff64:-'),
    ...[
      '-compress lzw -define tiff:tile-geometry=16x16',
      '-compress zip -interlace plane -depth 16',
      '-compress rle -alpha off -colors 5',
      '-compress jpeg -alpha off -colorspace YCbCr',
      '-compress zstd -depth 12',
      '-compress zip -depth 32 -define quantum:format=floating-point',
    ].map((args) => magick(alphaPng, `-resize 9x5! ${args} tiff:-`)),
  ],
  webp: () =>
    Promise.all(
      [
        photo(40, 35).webp(),
        photo(9, 9, { alpha: true }).withMetadata().webp(),
        photo(9, 9).webp({ lossless: true }),
        animationOf(randomFrames(2, { clear: true, count: 3 })).webp(),
      ].map((picture) => picture.toBuffer()),
    ),
  xpm: () => samplesOf('xpm'),
};
