import type { Density } from '../../engine/job.js';
import { PixmillError } from '../../errors/pixmill-error.js';
import type { FormatHeader, FormatPicture } from '../declaration.js';
import { type Box, boxesIn, findBox } from './boxes.js';
import { type OpenFile, tooLargeError, truncatedError } from './codec.js';
import { magick } from './magick.js';

// JPEG 2000 (ISO 15444-1), as a JP2 file or as a bare codestream.

const CODESTREAM_START = 0xff4fff51;
const ENUMERATED_CMYK = 12;
const METRES_PER_INCH = 0.0254;
/** The decoder holds four bytes a sample, and ImageMagick a copy of the picture. */
const MOST_SAMPLES = 350_000_000;
const UUIDS = { exif: Buffer.from('JpgTiffExif->JP2'), xmp: Buffer.from('be7acfcb97a942e89c71999491e3afac', 'hex') };

function uuidBox(boxes: readonly Box[], uuid: Buffer): Uint8Array | undefined {
  const box = boxes.find(({ type, contents }) => type === 'uuid' && contents.subarray(0, 16).equals(uuid));
  return box && new Uint8Array(box.contents.subarray(16));
}

/** That of capture, or else that for display: pixels per metre as fractions with a power of ten, vertical first. */
function densityIn(resolution: Buffer | undefined): Density | undefined {
  const box = findBox(resolution, 'resc') ?? findBox(resolution, 'resd');
  if (!box || box.length < 10) return undefined;
  const [y, x] = [0, 1].map((axis) => {
    const perMetre = (box.readUInt16BE(axis * 4) / box.readUInt16BE(axis * 4 + 2)) * 10 ** box.readInt8(8 + axis);
    return Math.round(perMetre * METRES_PER_INCH * 10) / 10;
  }) as [number, number];
  return Number.isFinite(x * y) && x > 1 && y > 1 ? { x, y } : undefined;
}

function headerOf(bytes: Buffer, isBare: boolean): FormatHeader & Pick<FormatPicture, 'channels' | 'losses'> {
  const boxes = isBare ? [] : boxesIn(bytes);
  const stream = isBare ? bytes : findBox(bytes, 'jp2c');
  if (!stream || stream.length < 45 || stream.lastIndexOf('\xff\xd9', -1, 'latin1') < 0) throw truncatedError();
  if (stream.readUInt32BE(0) !== CODESTREAM_START) throw new Error('its codestream has no size');
  const description = isBare ? undefined : findBox(bytes, 'jp2h');
  const colour = findBox(description, 'colr');
  const profile = colour && colour[0] !== 1 ? new Uint8Array(colour.subarray(3)) : undefined;
  const isCmyk = profile ? colour?.toString('latin1', 19, 23) === 'CMYK' : colour?.readUInt32BE(3) === ENUMERATED_CMYK;
  const channels = findBox(description, 'pclr')?.[2] ?? stream.readUInt16BE(40);
  if (isCmyk || channels > 4) {
    const kind = isCmyk ? 'in CMYK' : `of ${channels} channels`;
    throw new PixmillError(
      'unsupported-feature',
      `it is a JPEG 2000 file ${kind}; save it as TIFF with another program`,
    );
  }
  const bits = (stream.readUInt8(42) & 0x7f) + 1;
  return {
    width: stream.readUInt32BE(8) - stream.readUInt32BE(16),
    height: stream.readUInt32BE(12) - stream.readUInt32BE(20),
    channels,
    profile,
    density: densityIn(findBox(description, 'res ')),
    exif: uuidBox(boxes, UUIDS.exif),
    xmp: uuidBox(boxes, UUIDS.xmp),
    losses: bits > 8 ? [{ code: 'depth', detail: String(bits) }] : [],
  };
}

export async function open(bytes: Buffer): Promise<OpenFile> {
  const isBare = bytes.readUInt32BE(0) === CODESTREAM_START;
  const { losses, ...header } = headerOf(bytes, isBare);
  return {
    header,
    async picture() {
      const { channels } = header;
      if (header.width * header.height * channels > MOST_SAMPLES) throw tooLargeError();
      const { ImageMagick, MagickFormat } = await magick();
      return ImageMagick.read(bytes, isBare ? MagickFormat.J2k : MagickFormat.Jp2, (image) => {
        const { width, height } = image;
        const bands = (channels > 2 ? 'RGB' : 'R') + (channels % 2 === 0 ? 'A' : '');
        const samples = image.getPixels((pixels) => pixels.toByteArray(0, 0, width, height, bands));
        return { width, height, channels, data: new Uint8Array(samples ?? []), losses };
      });
    },
    close() {},
  };
}
