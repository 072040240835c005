// Each job is declared once; tools.mjs and sharp-worker.mjs turn it into each tool's own terms.
//   inputs, count   the set of pictures, repeated to that many files
//   sizes           the longer side of each output, or with `cover` both sides
//   crop            the share of each side that is kept, from the middle, before scaling
//   keep            metadata and profile stay; otherwise outputs are sRGB without metadata
//   filter          one of FILTERS in sharp-steps.mjs and tools.mjs
//   options         save options, which both tools spell alike
//   animated        every frame is converted

const web = { inputs: 'photos', count: 48, format: 'jpg', sizes: [1600] };
const png = { inputs: 'graphics', count: 32, format: 'png', sizes: [960] };

const named = (jobs, shared = {}) => Object.entries(jobs).map(([name, job]) => ({ name, ...job, ...shared }));

export const MAIN_JOBS = named({
  web: { ...web, summary: '48 photos to 1600 px JPEG' },
  thumbs: { ...web, count: 96, sizes: [320], summary: '96 photos to 320 px JPEG' },
  watermark: { ...web, logo: true, summary: '48 photos to 1600 px JPEG, with a logo' },
  renditions: { ...web, count: 32, sizes: [1600, 1024, 640, 320], summary: '32 photos to four sizes of JPEG' },
  webp: { ...web, count: 32, format: 'webp', sizes: [1024], summary: '32 photos to 1024 px WebP' },
  png: { ...png, summary: '32 graphics to 960 px PNG' },
  icons: { ...png, inputs: 'icons', count: 1000, sizes: [64], summary: '1,000 icons from 128 to 64 px PNG' },
});

const filtered = (filter, summary) => ({ ...web, count: 32, filter, summary });
const cutouts = { inputs: 'cutouts', sizes: [800] };
const animations = { inputs: 'animations', animated: true };

export const EVERYDAY_JOBS = named({
  levels: filtered('levels', '32 photos with levels, to 1600 px JPEG'),
  sharpen: filtered('sharpen', '32 photos to 1600 px JPEG, sharpened'),
  blur: filtered('blur', '32 photos to 1600 px JPEG, blurred'),
  'from-tiff': { ...web, inputs: 'tiff', count: 16, summary: '16 LZW TIFFs to 1600 px JPEG' },
  'from-webp': { ...web, inputs: 'webp', count: 16, sizes: [1024], summary: '16 WebP photos to 1024 px JPEG' },
  'cutout-webp': { ...cutouts, count: 24, format: 'webp', summary: '24 cut-outs to 800 px WebP' },
  'palette-png': {
    ...cutouts,
    count: 8,
    format: 'png',
    options: { palette: true },
    summary: '8 cut-outs to 800 px palette PNG',
  },
  gif: { ...animations, count: 6, format: 'gif', sizes: [240], summary: '6 animated GIFs to 240 px' },
  'gif-to-webp': { ...animations, count: 12, format: 'webp', sizes: [480], summary: '12 animated GIFs to WebP' },
});

export const REAL_LIFE_JOBS = named(
  {
    p3: { ...web, inputs: 'p3', summary: 'Display P3 photos to sRGB' },
    'adobe-rgb': { ...web, inputs: 'adobe-rgb', summary: 'Adobe RGB photos to sRGB' },
    rotated: { ...web, inputs: 'rotated', summary: 'Photos stored on their side' },
    progressive: { ...web, inputs: 'progressive', summary: 'Progressive photos' },
    'full-chroma': { ...web, inputs: 'full-chroma', summary: '4:4:4 photos' },
    metadata: { ...web, inputs: 'tagged', keep: true, summary: 'EXIF and profile kept' },
    crop: { ...web, crop: 0.6, sizes: [800], summary: 'A crop, then 800 px' },
    cover: { ...web, cover: true, sizes: [800], summary: 'Cover 800x800' },
    'png-to-jpeg': { ...png, format: 'jpg', summary: 'Graphics to 960 px JPEG' },
    'jpeg-to-png': { ...web, format: 'png', sizes: [960], summary: 'Photos to 960 px PNG' },
    'from-palette': { ...png, inputs: 'palette-png', summary: 'Palette PNG' },
    'grey-png': { ...png, inputs: 'grey-png', summary: 'Grey PNG' },
    'deep-png': { ...png, inputs: 'deep-png', deep: true, summary: '16-bit PNG, kept at 16 bits' },
  },
  { count: 16 },
);

export const ONE_FILE_JOBS = named(
  {
    'start-up': { ...png, inputs: 'icons', sizes: [64], runs: 11, summary: 'One icon' },
    'huge-jpeg': { ...web, inputs: 'huge-jpeg', sizes: [320], huge: true, summary: '200-megapixel JPEG to 320 px' },
    'huge-png': { ...png, inputs: 'huge-png', sizes: [320], huge: true, summary: '200-megapixel PNG to 320 px' },
  },
  { count: 1 },
);

/** One image at a time from memory to memory, at the sizes of sharp's own benchmark. */
export const SINGLE_JOBS = named({
  'single-jpeg': { format: 'jpeg', width: 720, height: 588, summary: '2725x2225 JPEG to 720x588' },
  'single-png': { format: 'png', width: 720, height: 540, summary: '2048x1536 RGBA PNG to 720x540' },
});

export const BATCH_JOBS = [...MAIN_JOBS, ...EVERYDAY_JOBS, ...REAL_LIFE_JOBS];
export const ALL_JOBS = [...BATCH_JOBS, ...ONE_FILE_JOBS, ...SINGLE_JOBS];

const QUALITY_FORMATS = ['jpg', 'jpeg', 'webp'];
export const QUALITY = 80;
export const saveOptionsOf = (job) => ({
  ...(QUALITY_FORMATS.includes(job.format) && { quality: QUALITY }),
  ...job.options,
});
