import { PixmillError } from '../../errors/pixmill-error.js';
import {
  boolean,
  type Check,
  fields,
  ifObject,
  integer,
  isObject,
  mismatch,
  number,
  oneOf,
  oneOrMore,
  type Parsed,
  refusal,
  satisfying,
  text,
  type Written,
} from '../checks.js';
import { colour } from '../colour.js';
import { SAMPLE_BYTES, type SampleFormat } from '../constants.js';
import type { Change, Settings } from '../settings.js';

const quality = integer(1, 100);
const colours = integer(2, 256);
const table = integer(0, 8);
const chromaSubsampling = oneOf<string>(['4:2:0', '4:4:4']);
const resolution = number(0.001, 1_000_000);
const COMMON = { force: boolean };
const ANIMATION = { loop: integer(0, 65535), delay: oneOrMore(integer(0, 65535)) };
const AVIF = {
  ...COMMON,
  quality,
  lossless: boolean,
  effort: integer(0, 9),
  chromaSubsampling,
  bitdepth: oneOf([8, 10, 12]),
  tune: oneOf(['auto', 'iq', 'psnr', 'ssim']),
};

const OPTIONS = {
  jpeg: fields({
    ...COMMON,
    quality,
    progressive: boolean,
    chromaSubsampling,
    mozjpeg: boolean,
    overshootDeringing: boolean,
    trellisQuantisation: boolean,
    trellisQuantization: boolean,
    optimiseCoding: boolean,
    optimizeCoding: boolean,
    optimiseScans: boolean,
    optimizeScans: boolean,
    quantisationTable: table,
    quantizationTable: table,
  }),
  png: fields({
    ...COMMON,
    progressive: boolean,
    compressionLevel: integer(0, 9),
    adaptiveFiltering: boolean,
    palette: boolean,
    quality: integer(0, 100),
    effort: integer(1, 10),
    colours,
    colors: colours,
    dither: number(0, 1),
  }),
  webp: fields({
    ...COMMON,
    ...ANIMATION,
    quality,
    alphaQuality: integer(0, 100),
    lossless: boolean,
    nearLossless: boolean,
    smartSubsample: boolean,
    smartDeblock: boolean,
    preset: oneOf(['default', 'photo', 'picture', 'drawing', 'icon', 'text']),
    effort: integer(0, 6),
    minSize: boolean,
    mixed: boolean,
    exact: boolean,
  }),
  gif: fields({
    ...COMMON,
    ...ANIMATION,
    reuse: boolean,
    progressive: boolean,
    colours,
    colors: colours,
    effort: integer(1, 10),
    dither: number(0, 1),
    interFrameMaxError: number(0, 32),
    interPaletteMaxError: number(0, 256),
    keepDuplicateFrames: boolean,
  }),
  tiff: fields({
    ...COMMON,
    quality,
    compression: oneOf<string>(['none', 'jpeg', 'deflate', 'packbits', 'ccittfax4', 'lzw', 'webp', 'zstd', 'jp2k']),
    bigtiff: boolean,
    predictor: oneOf<string>(['none', 'horizontal', 'float']),
    pyramid: boolean,
    tile: boolean,
    tileWidth: integer(1, 32768),
    tileHeight: integer(1, 32768),
    xres: resolution,
    yres: resolution,
    resolutionUnit: oneOf(['inch', 'cm']),
    bitdepth: oneOf([1, 2, 4]),
    miniswhite: boolean,
  }),
  avif: fields(AVIF),
  heif: fields({ ...AVIF, compression: oneOf(['av1', 'hevc']) }, 'compression'),
  jxl: fields({
    ...COMMON,
    ...ANIMATION,
    quality,
    distance: number(0, 15),
    decodingTier: integer(0, 4),
    lossless: boolean,
    effort: integer(1, 9),
  }),
  raw: fields({ depth: oneOf(Object.keys(SAMPLE_BYTES) as SampleFormat[]) }),
  dz: fields({
    size: integer(1, 8192),
    overlap: integer(0, 8192),
    angle: satisfying<number>('a multiple of 90', (angle) => Number.isInteger(angle) && angle % 90 === 0),
    background: colour,
    depth: oneOf<string>(['onepixel', 'onetile', 'one']),
    skipBlanks: integer(-1, 65535),
    container: oneOf(['fs', 'zip']),
    layout: oneOf(['dz', 'iiif', 'iiif3', 'zoomify', 'google']),
    centre: boolean,
    center: boolean,
    id: text,
    basename: text,
  }),
};
export type FormatOptions = { [Name in keyof typeof OPTIONS]: Written<(typeof OPTIONS)[Name]> };
/** As savers get them: each in its British spelling only. */
export type SaveOptions = { [Name in keyof typeof OPTIONS]: Partial<Parsed<(typeof OPTIONS)[Name]>> };

const BRITISH: Readonly<Record<string, string>> = {
  trellisQuantization: 'trellisQuantisation',
  optimizeCoding: 'optimiseCoding',
  optimizeScans: 'optimiseScans',
  quantizationTable: 'quantisationTable',
  colors: 'colours',
  center: 'centre',
};

function choose(settings: Settings, format: keyof typeof OPTIONS, written: unknown): Change {
  const { force = true, ...checked } = ifObject(
    OPTIONS[format] as Check<Record<string, unknown>, never>,
    written,
    format,
  );
  const name = format === 'avif' ? 'heif' : format;
  const options: Record<string, unknown> = {
    ...settings.saveOptions[name],
    ...(format === 'avif' && { compression: 'av1' }),
  };
  for (const [key, value] of Object.entries(checked)) options[BRITISH[key] ?? key] = value;
  return force ? { saveOptions: { [name]: options }, format: name } : { saveOptions: { [name]: options } };
}

const choosing = <Name extends keyof typeof OPTIONS>(format: Name) =>
  function (this: Settings, options?: FormatOptions[Name]): Change {
    return choose(this, format, options);
  };

export const unwritable = (format: string): PixmillError =>
  new PixmillError('unsupported-format', `the format ${format} cannot be written; choose another`);

const ENCODERS = {
  jpeg: choosing('jpeg'),
  png: choosing('png'),
  webp: choosing('webp'),
  gif: choosing('gif'),
  tiff: choosing('tiff'),
  avif: choosing('avif'),
  jxl: choosing('jxl'),
  /** Samples with no header: rows from the top, channels interleaved. */
  raw: choosing('raw'),

  /** Only with `av1`, which makes it AVIF. */
  heif(this: Settings, options?: FormatOptions['heif']): Change {
    return choose(this, 'heif', options ?? {});
  },

  /** Always throws, as it does in sharp as published. */
  jp2(_options?: object): Change {
    throw unwritable('jp2');
  },

  /** A pyramid of tiles, in a folder or a ZIP file. They are JPEG, unless `png` or `webp` was called before. */
  tile(this: Settings, options?: FormatOptions['dz']): Change {
    const { format = 'dz' } = this;
    if (!['dz', 'jpeg', 'png', 'webp'].includes(format))
      throw mismatch('the format of tiles', 'jpeg, png or webp', format);
    const change = choose(this, 'dz', options);
    const { size = 256, overlap = 0 } = (change.saveOptions?.dz ?? {}) as SaveOptions['dz'];
    if (overlap > size) throw refusal(`tile.overlap must not be more than the size, ${size}`);
    return format === 'dz' ? change : { ...change, tileFormat: format };
  },
};

/** Methods by the names and extensions that stand for them. */
export const ALIASES: Readonly<Record<string, keyof typeof ENCODERS>> = {
  jpg: 'jpeg',
  jpe: 'jpeg',
  jfif: 'jpeg',
  tif: 'tiff',
  heic: 'heif',
  dz: 'tile',
  j2c: 'jp2',
  j2k: 'jp2',
  jpx: 'jp2',
};

export const FORMAT_METHODS = {
  ...ENCODERS,

  /** Calls the method of this format. */
  toFormat(this: Settings, format: string | { id: string }, options?: FormatOptions[keyof FormatOptions]): Change {
    const written = String(isObject(format) ? format.id : format).toLowerCase();
    const name = Object.hasOwn(ALIASES, written) ? ALIASES[written] : written;
    const method = ENCODERS[oneOf(Object.keys(ENCODERS))(name as string, 'the format') as 'raw'];
    return method.call(this, options as never);
  },

  /** Fails an output that takes longer. 0 means no limit. */
  timeout(options: { seconds: number }): Change {
    return { timeout: fields({ seconds: integer(0, 3600) }, 'seconds')(options, 'timeout').seconds || undefined };
  },
};
