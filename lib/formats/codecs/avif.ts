import type { IMagickImageCollection } from '@imagemagick/magick-wasm';
import { sequenceHeaderOf } from './avif-track.js';
import { type OpenFile, tooLargeError } from './codec.js';
import { magick } from './magick.js';

/** The decoder holds every frame at once. */
const MOST_PIXELS = 400_000_000;

export async function open(bytes: Buffer): Promise<OpenFile> {
  const header = sequenceHeaderOf(bytes);
  let frames: IMagickImageCollection | undefined;

  async function decodeAll(): Promise<IMagickImageCollection> {
    if (header.width * header.height * header.delays.length > MOST_PIXELS) throw tooLargeError();
    const { MagickImageCollection, MagickReadSettings, MagickFormat } = await magick();
    frames = MagickImageCollection.create();
    frames.read(bytes, new MagickReadSettings({ format: MagickFormat.Avif }));
    return frames;
  }

  return {
    header,
    async picture(frame) {
      const image = (frames ?? (await decodeAll()))[frame];
      if (!image) throw new Error(`frame ${frame + 1} is missing`);
      const { width, height } = image;
      const bands = header.channels === 4 ? 'RGBA' : 'RGB';
      const samples = image.getPixels((pixels) => pixels.toByteArray(0, 0, width, height, bands));
      return { width, height, channels: bands.length, data: new Uint8Array(samples ?? []) };
    },
    close: () => frames?.dispose(),
  };
}
