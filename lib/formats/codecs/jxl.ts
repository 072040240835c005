import Vips from 'wasm-vips';
import type { Loss } from '../../engine/loss.js';
import { PixmillError } from '../../errors/pixmill-error.js';
import type { FormatHeader, FormatPicture } from '../declaration.js';
import { boxesIn } from './boxes.js';
import { lazily, type OpenFile, type SaveJob, tooLargeError } from './codec.js';
import { isLossless } from './jxl-header.js';

// wasm-vips is libjxl behind libvips's loader and saver. Its objects must be deleted by hand.

type Library = Awaited<ReturnType<typeof Vips>>;
type Image = InstanceType<Library['Image']>;
type Keep = (image: Image) => Image;

const EXIF_PREFIX = Buffer.from('Exif\0\0');

const library = lazily(async () => {
  const quiet = (): void => {};
  const vips = await Vips({ dynamicLibraries: ['vips-jxl.wasm'], print: quiet, printErr: quiet });
  vips.Cache.max(0);
  return vips;
});

/** Runs `work`, deletes the images that it passes to `keep`, and turns what libvips throws into an Error. */
function scoped<Value>(work: (keep: Keep) => Value): Value {
  const images: Image[] = [];
  try {
    return work((image) => images[images.push(image) - 1] as Image);
  } catch (error) {
    const { message } = error as { message: unknown };
    if (!Array.isArray(message)) throw error;
    const reason = String(message[1]).trim();
    if (/out of memory|bad_alloc/.test(message.join())) throw tooLargeError();
    // libjxl is told where the input ends, and then reports a cut as it does any damage.
    if (!reason.includes('JxlDecoderProcessInput')) throw new Error(reason.split('\n').at(-1));
    throw new PixmillError('truncated', 'it is cut short or damaged; copy or download the file again');
  } finally {
    for (const image of images) image.delete();
  }
}

const blobOf = (image: Image, name: string): Uint8Array | undefined =>
  image.getTypeof(name) ? new Uint8Array(image.getBlob(name)) : undefined;

/** Float samples are cut to the range that 16 bits hold, and channels beyond alpha are left out. */
function inWholeNumbers(image: Image, keep: Keep): Image {
  const bands = Math.min(image.bands, /^(b-w|grey16)$/.test(image.interpretation) ? 2 : 4);
  const visible = bands < image.bands ? keep(image.extractBand(0, { n: bands })) : image;
  return image.format === 'float' ? keep(keep(visible.linear(65535, 0.5)).cast('ushort')) : visible;
}

function headerOf(loaded: Image, keep: Keep): FormatHeader {
  if (loaded.interpretation === 'cmyk') {
    throw new PixmillError('unsupported-feature', 'JPEG XL in CMYK is not read; save it as RGB or as TIFF');
  }
  const { width, height, bands, format } = inWholeNumbers(loaded, keep);
  const isAnimated = loaded.getTypeof('delay') !== 0;
  return {
    width,
    height,
    channels: bands,
    depth: format === 'uchar' ? 8 : 16,
    frames: loaded.getTypeof('n-pages') ? loaded.getInt('n-pages') : 1,
    delays: isAnimated ? loaded.getArrayInt('delay') : undefined,
    loop: isAnimated ? loaded.getInt('loop') : undefined,
    profile: blobOf(loaded, 'icc-profile-data'),
    exif: blobOf(loaded, 'exif-data'),
    xmp: blobOf(loaded, 'xmp-data'),
  };
}

export async function open(bytes: Buffer): Promise<OpenFile> {
  if (bytes[0] === 0) boxesIn(bytes);
  const vips = await library();
  const header = {
    ...scoped((keep) => headerOf(keep(vips.Image.jxlloadBuffer(bytes)), keep)),
    lossless: isLossless(bytes),
  };
  // Each frame builds on those before it, so one decode serves all, which are asked for in order.
  let stacked: Image | undefined;

  function picture(frame: number): FormatPicture {
    const { width, height, channels = 3, depth } = header;
    return scoped((keep) => {
      stacked ??= vips.Image.jxlloadBuffer(bytes, { n: -1, access: 'sequential', fail_on: 'error' });
      const losses: Loss[] = stacked.format === 'float' ? [{ code: 'sample-range' }] : [];
      if (stacked.bands > channels) losses.push({ code: 'extra-channels' });
      const samples = inWholeNumbers(keep(stacked.crop(0, frame * height, width, height)), keep).writeToMemory();
      return {
        width,
        height,
        channels,
        depth,
        losses,
        data: new Uint8Array(samples.buffer, samples.byteOffset, samples.byteLength),
      };
    });
  }

  return { header, picture, close: () => stacked?.delete() };
}

export async function save({ stacked, frameHeight, options, exif, xmp, delays, loop }: SaveJob): Promise<Uint8Array> {
  const vips = await library();
  const { width, height, channels, data, profile } = stacked;
  const isDeep = stacked.depth === 16;
  return scoped((keep) => {
    const samples = isDeep ? new Uint16Array(data.buffer) : data;
    const plain = keep(
      vips.Image.newFromMemory(samples, width, height, channels, vips.BandFormat[isDeep ? 'ushort' : 'uchar']),
    );
    const interpretation = channels <= 2 ? (isDeep ? 'grey16' : 'b-w') : isDeep ? 'rgb16' : 'srgb';
    const image = keep(plain.copy({ interpretation }));
    if (profile) image.setBlob('icc-profile-data', profile);
    if (exif) image.setBlob('exif-data', Buffer.concat([EXIF_PREFIX, exif]));
    if (xmp) image.setBlob('xmp-data', xmp);
    if (delays) {
      image.setInt('page-height', frameHeight);
      image.setArrayInt('delay', [...delays]);
      image.setInt('loop', loop ?? 0);
    }
    const { quality, effort, lossless } = options as { quality: number; effort: number; lossless: boolean };
    // libvips invents an EXIF block whenever it is allowed to keep one.
    const kept = exif ? 'exif|icc|xmp' : 'icc|xmp';
    return image.jxlsaveBuffer({ Q: quality, effort, lossless, bitdepth: isDeep ? 16 : 8, keep: kept });
  });
}
