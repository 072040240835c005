import { execFileSync } from 'node:child_process';
import type { Pixels } from '../../lib/document/graph.js';
import { load } from '../../lib/document/graph.js';
import { openInEngine, runInEngine } from '../support/engine.js';
import { seeded } from '../support/seeded.js';

export const tool = (command: string, args: string, input: Uint8Array) =>
  execFileSync(command, args.split(' ').filter(Boolean), { input, maxBuffer: 1 << 28 });

/** A PPM with flat, smooth and noisy patches, so that its blocks take from one symbol to all 64. */
export function patchwork(width: number, height: number, seed = 1) {
  const random = seeded(seed);
  const grains = Array.from({ length: 101 }, () => random.pick([-1, 0, 0, 6, 30, 255]));
  const pixels = new Uint8ClampedArray(width * height * 3);
  for (let i = 0; i < pixels.length; i++) {
    const [x, y, channel] = [Math.floor(i / 3) % width, Math.floor(i / 3 / width), i % 3];
    const grain = grains[(Math.floor(x / 37) + 13 * Math.floor(y / 23)) % grains.length];
    const wave = 90 * Math.sin(x / (17 + 9 * channel) + y / (31 - 7 * channel));
    pixels[i] = grain < 0 ? 200 - 60 * channel : 128 + wave + (random.next() - 0.5) * grain;
  }
  return Buffer.concat([Buffer.from(`P6 ${width} ${height} 255\n`), Buffer.from(pixels.buffer)]);
}

export const cjpeg = (args: string, width = 150, height = 100, seed = 1) =>
  tool('cjpeg', args, patchwork(width, height, seed));

/** libjpeg-turbo's pixels, without the PNM header. */
export function djpeg(file: Uint8Array, args = '') {
  const pnm = tool('djpeg', `-pnm ${args}`, file);
  return pnm.subarray(pnm.indexOf('\n255\n') + 5);
}

/** Arguments for cjpeg. */
export const KINDS = [
  '-sample 2x2',
  '-sample 2x1 -optimize -quality 95',
  '-sample 1x1 -quality 100',
  '-sample 1x2 -baseline -quality 5',
  '-sample 4x1',
  '-sample 4x2 -optimize',
  '-sample 2x2,2x1,1x2',
  '-grayscale',
  '-grayscale -sample 2x2 -optimize',
  '-rgb',
  '-restart 1',
  '-restart 1B -optimize',
  '-restart 7B -sample 1x1 -quality 98',
  '-progressive',
  '-progressive -sample 1x1 -quality 100',
  '-progressive -sample 2x1 -restart 5B',
  '-progressive -grayscale -sample 2x2',
  '-arithmetic',
  '-arithmetic -progressive',
];

export async function pictureOf(bytes: Uint8Array): Promise<Pixels> {
  return load({ bytes }, (await openInEngine(bytes)).header);
}

export async function decoded(bytes: Uint8Array) {
  const [{ data, warnings }] = await runInEngine([
    { pages: [await pictureOf(bytes)], format: 'raw', options: { asStored: true } },
  ]);
  return { pixels: data as Buffer, warnings };
}

export const marker = (second: number) => Buffer.from([0xff, second]);

/** Where the pixel data of the first scan starts. */
export function scanStart(file: Buffer) {
  const at = file.indexOf(marker(0xda));
  return at + 2 + file.readUInt16BE(at + 2);
}

export const inserted = (file: Buffer, at: number, bytes: Iterable<number>) =>
  Buffer.concat([file.subarray(0, at), Buffer.from([...bytes]), file.subarray(at)]);

export function psnr(a: Uint8Array, b: Uint8Array) {
  if (a.length !== b.length) throw new Error(`lengths differ: ${a.length} and ${b.length}`);
  const squares = a.reduce((sum, value, i) => sum + (value - b[i]) ** 2, 0);
  return 10 * Math.log10((255 ** 2 * a.length) / squares);
}
