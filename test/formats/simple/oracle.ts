import { execFileSync } from 'node:child_process';
import { type TransformOptions, transform } from '../../../lib/index.js';
import { type Picture, photo, rgbaOf } from '../../support/pictures.js';

export const WIDTH = 37;
export const HEIGHT = 23;

export const opaquePng = await photo(WIDTH, HEIGHT).png().toBuffer();
export const alphaPng = await photo(WIDTH, HEIGHT, { alpha: true }).png().toBuffer();

/** `steps` ends with the output, such as `bmp:-`. */
export function magick(input: Uint8Array, steps: string, inputName = '-') {
  return execFileSync('convert', [inputName, ...steps.split(' ')], { input, maxBuffer: 1 << 28 });
}

export function readByMagick(bytes: Uint8Array, format: string, index = 0): Promise<Picture> {
  return rgbaOf(magick(bytes, '-auto-orient -alpha set -depth 8 png32:-', `${format}:-[${index}]`));
}

export async function readByPixmill(bytes: Uint8Array, options: TransformOptions = {}): Promise<Picture> {
  return rgbaOf((await transform(bytes, { format: 'png', ...options })).data);
}

export async function written(input: Uint8Array, options: TransformOptions) {
  return (await transform(input, options)).data;
}

/** Little-endian fields, as pairs of a length in bytes and a value. */
export function fields(...pairs: [length: number, value: number][]) {
  return Buffer.from(pairs.flatMap(([length, value]) => Array.from({ length }, (_, i) => (value >> (8 * i)) & 255)));
}
