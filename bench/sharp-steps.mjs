// A job's steps as sharp pipelines, for the timed peer and for the exact picture that quality is measured against.
import sharp from 'sharp';

export async function pixelsOf(image) {
  const { data, info } = await image.raw().toBuffer({ resolveWithObject: true });
  return { input: data, raw: { width: info.width, height: info.height, channels: info.channels } };
}

export const fromPixels = ({ input, raw }) => sharp(input, { raw });

/** Rounded to even, as pixmill centres a crop, so that both cut out the same pixels. */
const halfOf = (length) => (length % 2 ? 2 * Math.round(length / 4) : length / 2);

const BELL = [-2, -1, 0, 1, 2].map((x) => Math.exp((-x * x) / 2));
const BELL_AREA = BELL.reduce((sum, weight) => sum + weight) ** 2;
/** pixmill's unsharp mask as one convolution, which sharp does faster than its own sharpen. */
const UNSHARP = BELL.flatMap((a) => BELL.map((b) => (a * b === 1 ? 1.7 : 0) - (0.7 * a * b) / BELL_AREA));

const FILTERS = {
  levels: (image) => image.linear(255 / 213, (-8 * 255) / 213),
  sharpen: (image) => image.convolve({ width: 5, height: 5, kernel: UNSHARP, scale: 1 }),
  blur: (image, isExact) => image.blur(isExact ? { sigma: 8, minAmplitude: 0.002, precision: 'float' } : 8),
};

export const filtered = (image, { filter }, isExact = false) => (filter ? FILTERS[filter](image, isExact) : image);

export async function scaled(image, job, size) {
  if (job.crop) {
    const whole = (await image.metadata()).autoOrient;
    const [width, height] = [whole.width, whole.height].map((side) => Math.round(side * job.crop));
    image.extract({ left: halfOf(whole.width - width), top: halfOf(whole.height - height), width, height });
  }
  return image.resize(size, size, { fit: job.cover ? 'cover' : 'inside', withoutEnlargement: true });
}

/** In a pipeline of its own, since a composite would make the resize work in four channels. */
export async function withLogo(image, logo) {
  return fromPixels(await pixelsOf(image))
    .composite([{ ...logo, gravity: 'southeast' }])
    .removeAlpha();
}
