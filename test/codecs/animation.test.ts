import path from 'node:path';
import { deflateSync } from 'node:zlib';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { transform } from '../../lib/index.js';
import { chunk, chunksOf, fileOf, header, u16, u32 } from '../png/build-png.js';
import { folderWith } from '../support/files.js';
import { painted, pixelAt, rgbaOf } from '../support/pictures.js';
import { magick } from './tools.js';

const [WIDTH, HEIGHT] = [40, 24];
const DELAYS = [30, 250, 20, 70];
const COLOURS = [
  [255, 0, 0],
  [0, 255, 0],
  [0, 0, 255],
  [255, 255, 0],
];

/** The right quarter is clear, and the left quarter never changes. */
const frames = (colours = COLOURS) =>
  colours.map((colour) =>
    painted(WIDTH, HEIGHT, (x) => (x < 10 ? [0, 0, 0, 255] : x < 30 ? [...colour, 255] : [0, 0, 0, 0])),
  );
const pngsOf = (colours?: number[][]) => Promise.all(frames(colours).map((frame) => frame.png().toBuffer()));

// `plays` is how often the animation is shown. A GIF stores how often it repeats, and has no loop block to play once.
const makers = {
  async gif(plays: number, delays = DELAYS, colours = COLOURS) {
    const files = Object.fromEntries((await pngsOf(colours)).map((png, index) => [`${index}.png`, png]));
    const args = delays.map((delay, index) => `-delay ${delay / 10} ${index}.png`).join(' ');
    const gif = magick(files, `-dispose background ${args} -loop 0 a.gif`);
    const at = gif.indexOf('NETSCAPE2.0');
    if (plays === 1) return Buffer.concat([gif.subarray(0, at - 3), gif.subarray(at + 16)]);
    gif.writeUInt16LE(Math.max(0, plays - 1), at + 13);
    return gif;
  },
  webp: async (loop: number) =>
    sharp(await pngsOf(), { join: { animated: true } })
      .webp({ lossless: true, delay: DELAYS, loop })
      .toBuffer(),
  async png(plays: number) {
    const chunks = [
      header(WIDTH, HEIGHT, { type: 6, depth: 8, interlaced: false }),
      chunk('acTL', u32(DELAYS.length, plays)),
    ];
    let sequence = 0;
    for (const [index, frame] of frames().entries()) {
      const samples = await frame.raw().toBuffer();
      const rows = Array.from({ length: HEIGHT }, (_, y) => [
        0,
        ...samples.subarray(y * WIDTH * 4, (y + 1) * WIDTH * 4),
      ]);
      const data = deflateSync(Buffer.from(rows.flat()));
      chunks.push(chunk('fcTL', u32(sequence++, WIDTH, HEIGHT, 0, 0), u16(DELAYS[index], 1000), [0, 0]));
      chunks.push(index === 0 ? chunk('IDAT', data) : chunk('fdAT', u32(sequence++), data));
    }
    return fileOf([...chunks, chunk('IEND')]);
  },
};
const FORMATS = ['gif', 'webp', 'png'] as const;

async function timingOf(file: Buffer, format: string) {
  if (format === 'png') {
    const all = (type: string) =>
      chunksOf(file)
        .filter((found) => found.type === type)
        .map(({ data }) => Buffer.from(data));
    const delays = all('fcTL').map((control) => (1000 * control.readUInt16BE(20)) / control.readUInt16BE(22));
    return { delays, plays: all('acTL')[0]?.readUInt32BE(4) };
  }
  const { delay, loop } = await sharp(file).metadata();
  if (format === 'webp') return { delays: delay, plays: loop };
  const at = file.indexOf('NETSCAPE2.0');
  const repeats = at < 0 ? undefined : file.readUInt16LE(at + 13);
  return { delays: delay, plays: repeats === undefined ? 1 : repeats && repeats + 1 };
}

/** sharp reads no APNG, so that goes through a lossless WebP, which other cases here hold to account. */
async function frameOf(file: Buffer, format: string, page: number) {
  return rgbaOf(format === 'png' ? (await transform(file, { format: 'webp', lossless: true })).data : file, { page });
}
const nearest = (pixel: number[]) => pixel.map((sample) => Math.round(sample / 255) * 255);

describe.each(FORMATS)('from %s', (from) => {
  test.each(FORMATS)('to %s keeps frames, delays and plays through scale, crop and an overlay', async (format) => {
    const mark = path.join(
      folderWith({
        'mark.png': await painted(8, 8, () => [255, 255, 255])
          .png()
          .toBuffer(),
      }),
      'mark.png',
    );
    const procedures = [
      // Doubles the size, and crops five columns from each side.
      { type: 'scale', mode: 'cover', width: 70, height: 48 },
      { type: 'insert-foreground', file: mark },
    ];
    for (const plays of [0, 1, 2, 5]) {
      const { data, width, height } = await transform(await makers[from](plays), { format, procedures });
      expect({ width, height, ...(await timingOf(data, format)) }).toEqual({
        width: 70,
        height: 48,
        delays: DELAYS,
        plays,
      });
      for (const [page, colour] of plays === 0 ? COLOURS.entries() : []) {
        const frame = await frameOf(data, format, page);
        expect(nearest(pixelAt(frame, 3, 3))).toEqual([255, 255, 255, 255]);
        expect(nearest(pixelAt(frame, 30, 20))).toEqual([...colour, 255]);
        expect(pixelAt(frame, 65, 20)[3]).toBe(0);
      }
    }
  });
});

describe.each(FORMATS)('in %s', (format) => {
  const [red, green] = COLOURS;
  test.each([[[red, red, green, green]], [[red, red, red, red]]])(
    'frames that repeat stay frames: %j',
    async (colours) => {
      const { data } = await transform(await makers.gif(3, DELAYS, colours), { format });
      expect(await timingOf(data, format)).toEqual({ delays: DELAYS, plays: 3 });
      for (const [page, colour] of colours.entries()) {
        const frame = await frameOf(data, format, page);
        expect([nearest(pixelAt(frame, 20, 9)), pixelAt(frame, 36, 9)[3]]).toEqual([[...colour, 255], 0]);
      }
    },
  );

  test('delays of 10 ms and of none stay as they are, but in WebP become what browsers show', async () => {
    const { data } = await transform(await makers.gif(0, [10, 0, 10, 40]), { format });
    expect((await timingOf(data, format)).delays).toEqual(format === 'webp' ? [100, 100, 100, 40] : [10, 0, 10, 40]);
  });
});

test('a format that holds no frames gets the first, with a warning', async () => {
  const { data, warnings } = await transform(await makers.webp(0), { format: 'jpg' });
  expect(nearest(pixelAt(await rgbaOf(data), 20, 9))).toEqual([255, 0, 0, 255]);
  expect(warnings.join()).toMatch(/only the first of 4/);
});
