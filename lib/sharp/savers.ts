import type { Arguments } from '../engine/job.js';
import { PixmillError } from '../errors/pixmill-error.js';
import type { SaveOptions } from './methods/formats.js';

/** How one of sharp's formats is written. */
export interface Saver<Options = never> {
  /** The options of our own format of this name, or undefined where those that were given go beyond it. */
  own?(options: Options): Arguments | undefined;
  /** The arguments of libvips's saver. */
  libvips?(options: Options): Arguments;
  /** Without it, several pages become one tall picture. */
  readonly holdsPages?: boolean;
  readonly longestSide?: number;
}

const unsupported = (option: string, wayOut: string): PixmillError =>
  new PixmillError('unsupported-feature', `${option} is not supported; ${wayOut}`);

const paletteBits = (colours = 256): number => Math.ceil(Math.log2(colours));
const subsampleMode = (subsampling: string): string => (subsampling === '4:4:4' ? 'off' : 'on');

const jpeg: Saver<SaveOptions['jpeg']> = {
  longestSide: 65535,
  own(options) {
    const { mozjpeg, trellisQuantisation, overshootDeringing, optimiseScans, quantisationTable, optimiseCoding } =
      options;
    if (
      mozjpeg ||
      trellisQuantisation ||
      overshootDeringing ||
      optimiseScans ||
      quantisationTable ||
      optimiseCoding === false
    )
      return;
    return {
      quality: options.quality ?? 80,
      progressive: options.progressive,
      subsampling: options.chromaSubsampling ?? '4:2:0',
    };
  },
  libvips: ({ mozjpeg = false, optimiseScans = mozjpeg, ...options }) => ({
    Q: options.quality ?? 80,
    interlace: optimiseScans || (options.progressive ?? mozjpeg),
    subsample_mode: subsampleMode(options.chromaSubsampling ?? '4:2:0'),
    optimize_coding: options.optimiseCoding ?? true,
    optimize_scans: optimiseScans,
    trellis_quant: options.trellisQuantisation ?? mozjpeg,
    overshoot_deringing: options.overshootDeringing ?? mozjpeg,
    quant_table: options.quantisationTable ?? (mozjpeg ? 3 : 0),
  }),
};

const hasPalette = ({ palette, quality, effort, colours, dither }: SaveOptions['png']): boolean =>
  palette ?? (quality ?? effort ?? colours ?? dither) !== undefined;

const png: Saver<SaveOptions['png']> = {
  own(options) {
    const { compressionLevel: compression, progressive, quality, colours, dither } = options;
    if (hasPalette(options)) return { compression, progressive, palette: true, quality, colors: colours, dither };
    return colours ? undefined : { compression, progressive, reduce: false };
  },
  libvips: (options) => ({
    compression: options.compressionLevel ?? 6,
    interlace: options.progressive,
    filter: options.adaptiveFiltering ? 0xf8 : 0x08,
    bitdepth: options.colours && 2 ** paletteBits(paletteBits(options.colours)),
    ...(hasPalette(options) && {
      palette: true,
      Q: options.quality ?? 100,
      effort: options.effort,
      dither: options.dither,
    }),
  }),
};

const webp: Saver<SaveOptions['webp']> = {
  holdsPages: true,
  longestSide: 16383,
  own({ quality = 80, lossless, effort, alphaQuality, smartSubsample, preset = 'default', ...rest }) {
    if (preset !== 'default' || rest.nearLossless || rest.smartDeblock || rest.minSize || rest.mixed || rest.exact)
      return;
    return { quality, lossless, effort, alphaQuality, smartSubsampling: smartSubsample };
  },
  libvips: ({ quality = 80, lossless, preset, effort, mixed, exact, ...options }) => ({
    ...{ Q: quality, lossless, preset, effort, mixed, exact },
    alpha_q: options.alphaQuality,
    near_lossless: options.nearLossless,
    smart_subsample: options.smartSubsample,
    smart_deblock: options.smartDeblock,
    min_size: options.minSize,
  }),
};

const gif: Saver<SaveOptions['gif']> = {
  holdsPages: true,
  longestSide: 65535,
  own({ effort, dither, progressive, colours, reuse, interFrameMaxError, interPaletteMaxError, keepDuplicateFrames }) {
    if ((reuse ?? interFrameMaxError ?? interPaletteMaxError) !== undefined || keepDuplicateFrames === false) return;
    return { effort, dither, progressive, paletteBits: paletteBits(colours) };
  },
  libvips: ({ effort, dither, reuse = true, ...options }) => ({
    ...{ effort, dither, reuse },
    bitdepth: paletteBits(options.colours),
    interlace: options.progressive,
    interframe_maxerror: options.interFrameMaxError,
    interpalette_maxerror: options.interPaletteMaxError,
    keep_duplicate_frames: options.keepDuplicateFrames,
  }),
};

const tiff: Saver<SaveOptions['tiff']> = {
  holdsPages: true,
  libvips: ({
    quality = 80,
    compression = 'jpeg',
    tileWidth = 256,
    tileHeight = 256,
    resolutionUnit = 'inch',
    ...rest
  }) => ({
    ...{ Q: quality, compression, tile_width: tileWidth, tile_height: tileHeight, resunit: resolutionUnit },
    ...rest,
  }),
};

const heif: Saver<SaveOptions['heif']> = {
  longestSide: 16384,
  libvips({
    compression = 'av1',
    quality = 50,
    lossless,
    effort = 4,
    bitdepth = 8,
    chromaSubsampling = '4:4:4',
    tune = 'auto',
  }) {
    if (compression !== 'av1') throw unsupported('heif.compression "hevc"', 'choose av1');
    return {
      ...{ compression, Q: quality, lossless, effort, bitdepth, subsample_mode: subsampleMode(chromaSubsampling) },
      tune: tune === 'auto' ? (lossless ? 'ssim' : 'iq') : tune,
    };
  },
};

const jxl: Saver<SaveOptions['jxl']> = {
  holdsPages: true,
  own({ distance = 1, quality, lossless, effort, decodingTier }) {
    if (decodingTier) throw unsupported('jxl.decodingTier', 'leave it out');
    // The inverse of libjxl's straight line from quality to distance.
    return {
      quality: quality ?? Math.max(1, Math.min(100, Math.round(100 - (distance - 0.1) / 0.09))),
      lossless,
      effort,
    };
  },
};

export const SAVERS: Readonly<Record<string, Saver>> = { jpeg, png, webp, gif, tiff, heif, jxl };
