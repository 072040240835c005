// The sets of input pictures, each made when a job first needs it and then kept.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import sharp from 'sharp';
import { adobeRgbProfile, graphic, photo, svg } from './synthetic.mjs';

const PHOTO_SIZES = [
  [4032, 3024],
  [3000, 2000],
  [1920, 1280],
  [2448, 3264],
  [5472, 3648],
  [2560, 1600],
];
const CAMERA = { quality: 90, optimiseCoding: false };
const HUGE = { width: 16320, height: 12240 };
const VARIANTS_PER_SET = 4;

const EXTENSIONS = [
  [/png|graphics|icons|logo|cutouts/, 'png'],
  [/webp/, 'webp'],
  [/tiff/, 'tiff'],
  [/animations/, 'gif'],
];

const picturesIn = (folder, pattern) =>
  fs
    .readdirSync(folder, { recursive: true })
    .filter((name) => pattern.test(name))
    .sort()
    .map((name) => path.resolve(folder, name));

export class Pictures {
  /** `photos` and `graphics` are folders of the user's, to use in place of generated pictures. */
  constructor(cache, { photos, graphics }) {
    const jpegs = photos && picturesIn(photos, /\.jpe?g$/i);
    const pngs = graphics && picturesIn(graphics, /\.png$/i);
    if (jpegs?.length === 0) throw new Error(`${photos} holds no JPEG files`);
    if (pngs?.length === 0) throw new Error(`${graphics} holds no PNG files`);
    this.given = { photos: jpegs, graphics: pngs };
    const identity = JSON.stringify(this.given) + fs.readFileSync(new URL('synthetic.mjs', import.meta.url));
    this.folder = path.join(cache, createHash('sha1').update(identity).digest('hex').slice(0, 12));
  }

  async files(set) {
    if (this.given[set]) return this.given[set];
    const folder = path.join(this.folder, set);
    if (!fs.existsSync(folder)) {
      const unfinished = `${folder}.part`;
      fs.mkdirSync(unfinished, { recursive: true });
      const extension = EXTENSIONS.find(([pattern]) => pattern.test(set))?.[1] ?? 'jpg';
      const images = await SETS[set](this);
      await Promise.all(images.map((image, index) => image.toFile(path.join(unfinished, `${index}.${extension}`))));
      fs.renameSync(unfinished, folder);
    }
    return picturesIn(folder, /./);
  }

  async variantsOf(set, change) {
    return (await this.files(set)).slice(0, VARIANTS_PER_SET).map((file) => change(sharp(file)));
  }

  adobeRgb() {
    const file = path.join(this.folder, 'adobe-rgb.icc');
    fs.writeFileSync(file, adobeRgbProfile());
    return file;
  }
}

const DISC = svg(128, 128, '<circle cx="64" cy="64" r="60"/>');
const OVAL = svg(1600, 1600, '<ellipse cx="800" cy="800" rx="560" ry="680"/>');
const LOGO = svg(
  400,
  120,
  '<rect width="400" height="120" rx="40" fill="#fff8"/><path d="M30 95 70 25l40 70z" fill="#16a"/>',
);
const EXIF = { IFD0: { Make: 'Example', Model: 'Camera', Copyright: 'Example' } };

const firstOf = async (pictures, set) => sharp((await pictures.files(set))[0]);
const ofPhotos = (change) => (pictures) =>
  pictures.variantsOf('photos', (image) => change(image.jpeg(CAMERA), pictures));
const ofGraphics = (change) => (pictures) => pictures.variantsOf('graphics', change);

/** By turns a pan across the photo, and a small square that moves over a still one, as in a screen recording. */
async function animationOf(file, index) {
  const [width, height, count] = [480, 270, 24];
  const { data, info } = await sharp(file)
    .resize(2 * width, height)
    .raw()
    .toBuffer({ resolveWithObject: true });
  const square = await sharp({ create: { width: 64, height: 64, channels: 3, background: '#e33' } })
    .png()
    .toBuffer();
  const frames = Array.from({ length: count }, (_, frame) => {
    const pans = index % 2 === 1;
    const view = sharp(data, { raw: info }).extract({ left: pans ? frame * 10 : 0, top: 0, width, height });
    return (pans ? view : view.composite([{ input: square, left: frame * 16, top: 100 }]))
      .removeAlpha()
      .raw()
      .toBuffer();
  });
  const raw = { width, height: height * count, channels: 3, pageHeight: height };
  return sharp(Buffer.concat(await Promise.all(frames)), { raw }).gif({ effort: 3, delay: Array(count).fill(80) });
}

/** Each gives a list of sharp pipelines. */
const SETS = {
  photos: () =>
    Promise.all(PHOTO_SIZES.map(async ([width, height], seed) => (await photo(width, height, seed)).jpeg(CAMERA))),
  graphics: () => [0, 1, 2, 3].map((seed) => graphic(1920, 1200, seed, seed === 3).png({ adaptiveFiltering: true })),
  icons: (pictures) =>
    pictures.variantsOf('photos', (image) => image.resize(128, 128).composite([{ input: DISC, blend: 'dest-in' }])),
  cutouts: (pictures) =>
    pictures.variantsOf('photos', (image) => image.resize(1600, 1600).composite([{ input: OVAL, blend: 'dest-in' }])),
  animations: async (pictures) =>
    Promise.all((await pictures.files('photos')).slice(0, VARIANTS_PER_SET).map(animationOf)),
  logo: () => [sharp(LOGO)],

  p3: ofPhotos((image) => image.withIccProfile('p3')),
  'adobe-rgb': ofPhotos((image, pictures) => image.withIccProfile(pictures.adobeRgb())),
  rotated: ofPhotos((image) => image.withMetadata({ orientation: 6 })),
  progressive: ofPhotos((image) => image.jpeg({ ...CAMERA, progressive: true })),
  'full-chroma': ofPhotos((image) => image.jpeg({ ...CAMERA, chromaSubsampling: '4:4:4' })),
  tagged: ofPhotos((image) => image.withExif(EXIF).withIccProfile('p3')),
  webp: ofPhotos((image) => image.webp({ quality: 85 })),
  tiff: ofPhotos((image) => image.tiff({ compression: 'lzw' })),
  'palette-png': ofGraphics((image) => image.png({ palette: true, effort: 1 })),
  'grey-png': ofGraphics((image) => image.toColourspace('b-w').png({ adaptiveFiltering: true })),
  'deep-png': ofGraphics((image) => image.toColourspace('rgb16').blur(0.6).png({ adaptiveFiltering: true })),

  'single-jpeg': async (pictures) => [(await firstOf(pictures, 'photos')).resize(2725, 2225).jpeg({ quality: 85 })],
  'single-png': async (pictures) => [(await firstOf(pictures, 'graphics')).resize(2048, 1536).ensureAlpha()],
  'huge-jpeg': async (pictures) => [(await firstOf(pictures, 'photos')).resize(HUGE).jpeg(CAMERA)],
  'huge-png': async (pictures) => [
    (await firstOf(pictures, 'graphics')).resize({ ...HUGE, kernel: 'nearest' }).png({ compressionLevel: 2 }),
  ],
};
