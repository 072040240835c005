import { PassThrough } from 'node:stream';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { transform } from '../../lib/index.js';

const shape = { width: 3, height: 2 };
const samples = (channels: number) => Buffer.from(Array.from({ length: 6 * channels }, (_, index) => 9 + index * 10));

describe('raw pixels', () => {
  test.each([1, 2, 3, 4])('of %i channels come back as they went in', async (channels) => {
    const data = samples(channels);
    expect(await transform({ ...shape, channels, data })).toMatchObject({ ...shape, channels, data, format: 'raw' });
  });

  test('are encoded', async () => {
    const { data, mimeType } = await transform({ ...shape, channels: 3, data: samples(3) }, { format: 'png' });
    expect(mimeType).toBe('image/png');
    expect(await sharp(data).raw().toBuffer()).toEqual(samples(3));
  });

  test('keep 16 bits, from any address', async () => {
    const deep = Buffer.from(Uint16Array.from([1, 258, 40000, 65535, 0, 77]).buffer);
    const data = Buffer.concat([Buffer.alloc(1), deep]).subarray(1);
    expect((await transform({ ...shape, channels: 1, depth: 16, data }, { depth: 16 })).data).toEqual(deep);
  });

  test('are divided by alpha, and widened, when asked', async () => {
    const input = { width: 1, height: 1, channels: 2, data: Uint8Array.of(17, 51), premultiplied: true };
    expect(await transform(input, { rgba: true })).toMatchObject({ channels: 4, data: Buffer.of(85, 85, 85, 51) });
  });

  test('must be as many as is stated', async () => {
    await expect(transform({ ...shape, channels: 4, data: samples(3) })).rejects.toThrow(/18 bytes are not 3 x 2/);
    await expect(transform({ ...shape, channels: 5, data: samples(5) })).rejects.toThrow(/1 to 4 channels/);
  });
});

test('only the allowed formats are opened', async () => {
  const { data: bmp } = await transform({ ...shape, channels: 3, data: samples(3) }, { format: 'bmp' });
  const pdf = Buffer.from('%PDF-1.4\n');
  const load = { formats: ['jpg', 'png'] };
  await expect(transform(bmp, { load })).rejects.toThrow(/BMP, which is not among the allowed formats/);
  await expect(transform(pdf, { load })).rejects.toMatchObject({ code: 'unsupported-format' });
  const { data: jpeg } = await transform(bmp, { format: 'jpeg' });
  expect(await transform(jpeg, { load })).toMatchObject({ mimeType: 'image/jpeg' });
});

test('pages are chosen', async () => {
  const raw = { width: 1, height: 3, channels: 1, pageHeight: 1 } as const;
  const gif = await sharp(Buffer.of(0, 128, 255), { raw })
    .gif()
    .toBuffer();
  const { data, warnings } = await transform(gif, { pages: [3], format: 'raw' });
  expect([data[0], warnings]).toEqual([255, []]);
  await expect(transform(gif, { pages: [4] })).rejects.toThrow(/no page 4; choose from 1 to 3/);
});

test('the time limit covers an input that never ends', async () => {
  await expect(transform(new PassThrough(), { timeout: 0.05 })).rejects.toMatchObject({ code: 'timeout' });
});
