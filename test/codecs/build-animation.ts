import sharp from 'sharp';
import { type Picture, rgbaOf } from '../support/pictures.js';
import { seeded } from '../support/seeded.js';

/** Boxes of a few colours, some of them clear, are painted over the frame before. Some frames repeat. */
export function randomFrames(seed: number, { clear = false, count = 7 } = {}): Picture[] {
  const random = seeded(seed);
  const [width, height] = [random.integer(1, 90), random.integer(1, 70)];
  const colours = Array.from({ length: 12 }, () => [...[0, 1, 2].map(() => random.integer(0, 255)), 255]);
  if (clear) colours.fill([0, 0, 0, 0], 8);
  const data = Buffer.alloc(width * height * 4, Buffer.from(random.pick(colours)));
  return Array.from({ length: count }, () => {
    for (let boxes = random.integer(0, 3); boxes > 0; boxes--) {
      const [left, top] = [random.integer(0, width - 1), random.integer(0, height - 1)];
      const [right, bottom] = [
        Math.min(width, left + random.integer(1, 25)),
        Math.min(height, top + random.integer(1, 25)),
      ];
      const colour = Buffer.from(random.pick(colours));
      for (let y = top; y < bottom; y++) data.fill(colour, (y * width + left) * 4, (y * width + right) * 4);
    }
    return { width, height, channels: 4, data: Buffer.from(data) };
  });
}

/** A pipeline of sharp's, to be written in a format with animation. */
export function animationOf(frames: Picture[]) {
  const [{ width, height }] = frames as [Picture];
  const raw = { width, height: height * frames.length, channels: 4 as const, pageHeight: height };
  return sharp(Buffer.concat(frames.map(({ data }) => data)), { raw });
}

export const gifOf = (frames: Picture[], delay = 50) =>
  animationOf(frames)
    .gif({ dither: 0, effort: 1, keepDuplicateFrames: true, delay: frames.map(() => delay) })
    .toBuffer();

/** All frames, one below the other, as sharp reads them. */
export const framesOf = (file: Buffer) => rgbaOf(file, { animated: true });
