import path from 'node:path';
import { load, solid } from '../document/graph.js';
import { rawSource } from '../formats/raw.js';
import type { Color } from '../options/color.js';
import { refusal } from './checks.js';
import { BLACK } from './colour.js';
import { SAMPLE_BYTES, type SampleFormat } from './constants.js';
import type { Input } from './input-options.js';
import { made, Picture, spaceFor } from './picture.js';
import { Call } from './program.js';
import { listOf, type Pages } from './settings.js';
import type { Visit } from './visit.js';

// Inputs that are no file: raw samples, a colour, noise and text.

const FORMAT_OF_ARRAY: Readonly<Record<string, SampleFormat>> = {
  Int8Array: 'char',
  Uint16Array: 'ushort',
  Int16Array: 'short',
  Uint32Array: 'uint',
  Int32Array: 'int',
  Float32Array: 'float',
  Float64Array: 'double',
};

export function rawPages(input: Input): Pages {
  const {
    width,
    height: whole,
    channels,
    pageHeight: height = whole,
    premultiplied,
  } = input.raw as NonNullable<Input['raw']>;
  const data = input.data as NodeJS.TypedArray;
  const format = FORMAT_OF_ARRAY[data[Symbol.toStringTag]] ?? 'uchar';
  const traits = { width, height, bands: channels, format, space: spaceFor(channels < 3, format === 'ushort') };
  const frames = whole / height;
  const pixelBytes = channels * SAMPLE_BYTES[format];
  if (data.byteLength < width * whole * pixelBytes)
    throw refusal(
      `the input's ${data.byteLength} bytes are too few for ${width}x${whole} pixels of ${pixelBytes} bytes`,
    );
  if (format === 'uchar' || format === 'ushort') {
    const source = rawSource(data, { width, height, channels, depth: 8 * SAMPLE_BYTES[format], frames, premultiplied });
    return listOf(frames, (frame) => new Picture(load(source, traits, frame), traits));
  }
  // The engine holds no such samples, so they cross it as grey bytes.
  const bytes = { width: width * pixelBytes, height, bands: 1, format: 'uchar', space: 'b-w' } as const;
  const source = rawSource(data, { width: bytes.width, height, channels: 1, frames });
  return listOf(frames, (frame) => {
    const picture = new Picture(load(source, bytes, frame), bytes)
      .call('bandfold', { factor: pixelBytes })
      .call('copy', { bands: channels, format, interpretation: traits.space }, traits);
    return premultiplied && picture.hasAlpha ? picture.call('unpremultiply', {}, { format: 'float' }) : picture;
  });
}

export function createdPages(create: NonNullable<Input['create']>): Pages {
  const { width, height: whole, channels, pageHeight: height = whole, background = BLACK, noise } = create;
  const traits = { width, height, bands: channels, format: 'uchar', space: spaceFor(channels < 3, false) } as const;
  const colour: Color = channels === 4 ? background : [background[0], background[1], background[2], 255];
  const { mean = 128, sigma = 30 } = noise ?? {};
  // With a seed, the noise is the same each time that one output asks for it.
  const noisy = (): Picture =>
    made(
      'gaussnoise',
      { width, height, mean, sigma, seed: Math.floor(Math.random() * 2 ** 31) },
      { ...traits, bands: 1, format: 'float' },
    );
  return listOf(whole / height, () => {
    if (!noise)
      return new Picture(solid(traits, colour), { ...traits, impliesAlpha: channels === 4 && colour[3] === 255 });
    const [first, ...others] = listOf(channels, noisy);
    return first
      .join(...others)
      .cast('uchar')
      .tagged(traits.space);
  });
}

export async function textPicture(
  text: NonNullable<Input['text']>,
  visit: Visit,
): Promise<{ pages: Pages; dpi: number }> {
  const args = {
    ...text,
    height: (text.width && text.height) || undefined,
    fontfile: text.fontfile && path.resolve(text.fontfile),
  };
  const answers = ['.width', '.height', 'autofit_dpi'];
  const [width = 0, height = 0, fitted] = await visit.ask(new Call('text', args, { answers }));
  const traits = {
    width,
    height,
    bands: text.rgba ? 4 : 1,
    format: 'uchar',
    space: spaceFor(!text.rgba, false),
  } as const;
  const dpi = (args.height && fitted) || text.dpi || 72;
  const pages: Pages = [made('text', args, traits).tagged(traits.space)];
  return { pages, dpi };
}
