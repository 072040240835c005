import sharp from 'sharp';
import { expect, test } from 'vitest';
import { transform } from '../../lib/index.js';
import { painted, rgbaOf } from '../support/pictures.js';
import { seeded } from '../support/seeded.js';
import { randomApng, worstGap } from './build-apng.js';
import { chunksOf } from './build-png.js';
import { decoded, narrowed } from './engine.js';

async function expectAnimation(file: Uint8Array, { frames, delays, loop }: ReturnType<typeof randomApng>) {
  for (const [index, frame] of frames.entries()) {
    const { rgba, header, warnings } = await decoded(file, index);
    expect(header).toMatchObject({ frames: frames.length, delays });
    expect(header.loop ?? 0).toBe(loop);
    expect(worstGap(narrowed(rgba), frame)).toBeLessThanOrEqual(1);
    expect(warnings).toEqual([]);
  }
}

test.each([false, true])('frames are composed, and survive writing; poster %s', async (poster) => {
  for (let seed = 0; seed < 25; seed++) {
    const animation = randomApng(seeded(seed), poster);
    await expectAnimation(animation.file, animation);
    const { data } = await transform(animation.file, { format: 'png' });
    await expectAnimation(data, animation);
    expect(worstGap((await rgbaOf(data)).data, animation.frames[0])).toBeLessThanOrEqual(1);

    const chunks = chunksOf(data).filter(({ type }) => ['IDAT', 'fcTL', 'fdAT'].includes(type));
    expect(chunks[0].type).toBe(poster ? 'IDAT' : 'fcTL');
    const sequence = chunks.filter(({ type }) => type !== 'IDAT').map(({ data }) => data.readUInt32BE());
    expect(sequence).toEqual([...sequence.keys()]);
  }
});

test('a poster is left out of an animation in another format', async () => {
  const { file, delays } = randomApng(seeded(3), true);
  const { data } = await transform(file, { format: 'webp', lossless: true });
  expect((await sharp(data).metadata()).delay).toEqual(delays.slice(1));
});

test('a GIF keeps its frames, delays and loop count, and only what changes is stored', async () => {
  const frame = (left: number) =>
    painted(40, 30, (x, y) => (x >= left && x < left + 5 && y > 9 && y < 20 ? [255, 0, 0] : [0, 0, 255]))
      .png()
      .toBuffer();
  const frames = await Promise.all([0, 10, 20].map(frame));
  const delay = [50, 120, 60_000];
  const gif = await sharp(frames, { join: { animated: true } })
    .gif({ delay, loop: 3 })
    .toBuffer();
  const { data } = await transform(gif, { format: 'png' });
  const pixels = await Promise.all(frames.map(async (png) => Buffer.from((await rgbaOf(png)).data)));
  await expectAnimation(data, { file: data, frames: pixels, delays: delay, loop: 3 });
  const sizes = chunksOf(data).flatMap(({ type, data }) =>
    type === 'fcTL' ? [`${data.readUInt32BE(4)}x${data.readUInt32BE(8)}`] : [],
  );
  expect(sizes).toEqual(['40x30', '15x10', '15x10']);
});

test('an animation that is cut between two frames is truncated', async () => {
  const { file } = randomApng(seeded(1), false);
  await expect(decoded(file.subarray(0, file.lastIndexOf('fcTL') - 4))).rejects.toMatchObject({ code: 'truncated' });
});
