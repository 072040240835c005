import type { OptionSpecs } from '../options/spec.js';

// Only what the user set is passed on, so that the engine can tell "any JPEG will do" from "quality 80". The native
// modules therefore hold the defaults too, and a test holds the two together.

const quality = (fallback: number) =>
  ({ type: 'integer', min: 1, max: 100, default: fallback, summary: 'Higher is better and larger' }) as const;
const effort = (min: number, max: number, fallback: number) =>
  ({ type: 'integer', min, max, default: fallback, summary: 'Higher is slower and smaller' }) as const;
const progressive = { type: 'boolean', default: false, summary: 'Shows a coarse picture first while loading' } as const;
const lossless = { type: 'boolean', default: false, summary: 'Keeps every pixel' } as const;
const keepsAll = { ...lossless, summary: 'Fails rather than leave out what the format cannot hold' } as const;
const dither = { type: 'number', min: 0, max: 1, default: 1, summary: 'How much a palette is dithered' } as const;
const subsampling = <const Values extends readonly string[]>(values: Values) =>
  ({ type: 'choice', values, default: values[0], summary: 'How much colour detail is kept' }) as const;

/** The save options of the built-in formats, by format name. An export writes them beside its own options. */
export const SAVE_OPTIONS = {
  jpeg: { quality: quality(80), progressive, subsampling: subsampling(['4:2:0', '4:2:2', '4:4:4']) },
  png: {
    compression: { type: 'integer', min: 0, max: 9, default: 6, summary: 'Higher is slower and smaller' },
    progressive,
    reduce: { type: 'boolean', default: true, summary: 'Stores a palette or grey where that loses nothing' },
    palette: { type: 'boolean', default: false, summary: 'Reduces the picture to a palette' },
    colors: { type: 'integer', min: 2, max: 256, default: 256, summary: 'The most colours in the palette' },
    quality: { ...quality(100), summary: 'With a palette: lower uses fewer colours' },
    dither,
  },
  webp: {
    quality: quality(80),
    lossless,
    effort: effort(0, 6, 4),
    alphaQuality: { type: 'integer', min: 0, max: 100, default: 100, summary: 'The quality of the alpha channel' },
    smartSubsampling: { type: 'boolean', default: false, summary: 'Keeps coloured edges sharper, slowly' },
  },
  avif: { quality: quality(50), lossless, effort: effort(0, 9, 4), subsampling: subsampling(['4:4:4', '4:2:0']) },
  gif: {
    effort: effort(1, 10, 7),
    dither,
    progressive,
    paletteBits: { type: 'integer', min: 1, max: 8, default: 8, summary: 'The palette has 2 to this power colours' },
  },
  jxl: { quality: quality(75), lossless, effort: effort(1, 9, 7) },
  pdf: {
    quality: {
      type: 'integer',
      min: 1,
      max: 100,
      summary:
        'Compresses every page as JPEG; if unset, only pages made from a JPEG are, and unchanged ones are copied',
    },
    lossless: { ...lossless, summary: 'Never compresses a page as JPEG; unchanged JPEG files are still copied' },
  },
  tiff: {
    compression: {
      type: 'choice',
      values: ['deflate', 'lzw', 'packbits', 'jpeg', 'none'],
      default: 'deflate',
      summary: 'How pixels are packed; all but jpeg are lossless',
    },
    quality: { ...quality(80), summary: 'With jpeg compression: higher is better and larger' },
    bigtiff: { type: 'boolean', default: false, summary: 'Allows files past 4 GB' },
  },
  ico: {
    sizes: {
      type: 'list',
      of: { type: 'integer', min: 1, max: 256 },
      summary: "The sides of the square icons in the file; one icon of the picture's own size if unset",
    },
  },
  pnm: {
    kind: {
      type: 'choice',
      values: ['pbm', 'pgm', 'ppm', 'pam'],
      summary: 'Black and white, grey, colour, or any with alpha; by extension if unset, else what fits the picture',
    },
  },
  raw: {
    depth: { type: 'integer', min: 8, max: 16, default: 8, summary: 'Bits per sample: 8, or 16 for any more' },
    rgba: { type: 'boolean', default: false, summary: 'Gives four channels, whatever the picture has' },
  },
  tga: { rle: { type: 'boolean', default: true, summary: 'Packs runs of equal pixels' } },
  psd: {
    large: {
      type: 'boolean',
      default: false,
      summary: 'Writes PSB, which allows 300,000 pixels a side and any file size',
    },
    lossless: keepsAll,
  },
  ora: { lossless: keepsAll },
} as const satisfies Record<string, OptionSpecs>;

/** Save options that follow from the extension chosen, by extension. */
export const OPTIONS_BY_EXTENSION: Readonly<Record<string, Readonly<Record<string, unknown>>>> = {
  pbm: { kind: 'pbm' },
  pgm: { kind: 'pgm' },
  ppm: { kind: 'ppm' },
  pam: { kind: 'pam' },
  psd: { large: false },
  psb: { large: true },
  'xcf.gz': { wrap: 'gzip' },
  'xcf.bz2': { wrap: 'bzip2' },
  'xcf.xz': { wrap: 'xz' },
  xcfgz: { wrap: 'gzip' },
  xcfbz2: { wrap: 'bzip2' },
  xcfxz: { wrap: 'xz' },
};

/** A recipe's `load`. Formats ignore what does not concern them. */
export const LOAD_OPTIONS = {
  density: {
    type: 'number',
    min: 1,
    max: 9600,
    summary: 'Pixels per inch at which SVG and PDF are drawn; 72 if unset',
  },
  formats: { type: 'list', of: { type: 'string' }, summary: 'Refuses an input of any other format, unparsed' },
  salvage: { type: 'boolean', summary: 'Keeps what can be read of a cut or damaged picture, with a warning' },
} as const satisfies OptionSpecs;
