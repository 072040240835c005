import sharp from 'sharp';
import { seeded } from './seeded.js';

sharp.cache(false);

export interface Picture {
  width: number;
  height: number;
  channels: number;
  data: Uint8Array;
}

/** A sharp pipeline whose pixel at x, y is `paint(x, y)`. */
export function painted(width: number, height: number, paint: (x: number, y: number) => number[]) {
  const channels = paint(0, 0).length as 1 | 2 | 3 | 4;
  const data = new Uint8ClampedArray(width * height * channels);
  for (let i = 0; i < width * height; i++) data.set(paint(i % width, Math.floor(i / width)), i * channels);
  const image = sharp(data, { raw: { width, height, channels } });
  return channels <= 2 ? image.toColourspace('b-w') : image;
}

/** Like a photo: smooth colour, an edge, a little grain, and no symmetry. */
export function photo(width: number, height: number, { seed = 1, alpha = false } = {}) {
  const random = seeded(seed);
  const phase = random.next() * 6;
  return painted(width, height, (x, y) => {
    const [u, v] = [x / width, y / height];
    const light = (Math.hypot(u - 0.3, v - 0.35) < 0.2 ? 45 : 0) + random.next() * 6;
    const colour = [30 + 160 * u, 40 + 140 * v, 110 + 70 * Math.sin(phase + 7 * u * v)].map((value) => value + light);
    return alpha ? [...colour, 400 - 600 * Math.hypot(u - 0.5, v - 0.5)] : colour;
  });
}

/** The stored 8-bit RGBA values of a file or of bytes, as sharp reads them. */
export async function rgbaOf(input: string | Uint8Array, options: sharp.SharpOptions = {}): Promise<Picture> {
  const image = sharp(input, { ignoreIcc: true, ...options })
    .toColourspace('srgb')
    .ensureAlpha();
  const { data, info } = await image.raw().toBuffer({ resolveWithObject: true });
  return { width: info.width, height: info.height, channels: 4, data };
}

export function pixelAt({ width, channels, data }: Picture, x: number, y: number) {
  return [...data.subarray((y * width + x) * channels, (y * width + x + 1) * channels)];
}

/** How two RGBA pictures of one size differ, with colour weighted by alpha. */
export function difference(a: Picture, b: Picture) {
  if (a.width !== b.width || a.height !== b.height) {
    throw new Error(`sizes differ: ${a.width}x${a.height} and ${b.width}x${b.height}`);
  }
  const weighted = (data: Uint8Array, i: number) => (i % 4 === 3 ? data[i] : (data[i] * data[i | 3]) / 255);
  let [sum, squares, worst] = [0, 0, 0];
  for (let i = 0; i < a.data.length; i++) {
    const gap = Math.abs(weighted(a.data, i) - weighted(b.data, i));
    [sum, squares, worst] = [sum + gap, squares + gap * gap, Math.max(worst, gap)];
  }
  return { mean: sum / a.data.length, worst, psnr: 10 * Math.log10((255 ** 2 * a.data.length) / squares) };
}
