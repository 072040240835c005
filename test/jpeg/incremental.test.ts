import { expect, test } from 'vitest';
import { ImageLoader } from '../../lib/index.js';
import { seeded } from '../support/seeded.js';
import { cjpeg, decoded, KINDS, scanStart } from './files.js';

async function fed(loader: ImageLoader, file: Buffer, nextSize: () => number) {
  for (let rest = file; rest.length > 0 && !loader.destroyed; ) {
    const chunk = rest.subarray(0, nextSize());
    await new Promise((resolve) => loader.write(chunk, resolve));
    rest = rest.subarray(chunk.length);
  }
  return loader;
}

test.each(KINDS)('%s gives the pixels of a whole load in any chunks', async (kind) => {
  const random = seeded(KINDS.indexOf(kind));
  for (const [side, most] of [
    [17, 1],
    [120, 900],
  ]) {
    const file = cjpeg(kind, side, side - 6);
    const loader = await fed(new ImageLoader({ type: 'jpeg' }), file, () => random.integer(1, most));
    await loader.close();
    const { pixels } = await decoded(file);
    const step = loader.pixbuf.data.length / pixels.length;
    expect(pixels.equals(loader.pixbuf.data.filter((_, i) => i % step === 0))).toBe(true);
  }
});

test.each([
  ['', 1],
  ['-progressive', 4],
])('a %s file yields rows before its last byte, in %i passes or more', async (kind, passes) => {
  const file = cjpeg(kind, 400, 300);
  const loader = new ImageLoader({ type: 'jpeg' });
  let rows = 0;
  loader.on('area-updated', ({ height }) => {
    rows += height;
  });
  await fed(loader, file.subarray(0, -100), () => 300);
  expect(rows).toBeGreaterThan(passes * 300 - 50);
  await expect(loader.close()).rejects.toMatchObject({ code: 'truncated' });
});

test.each(['', '-progressive', '-arithmetic'])('any cut in the pixel data of a %s file is an error', async (kind) => {
  const random = seeded(8);
  const file = cjpeg(kind, 60, 40);
  for (let round = 0; round < 20; round++) {
    const cut = file.subarray(0, random.integer(scanStart(file), file.length - 3));
    const loader = await fed(new ImageLoader({ type: 'jpeg' }), cut, () => 200);
    await expect(loader.close()).rejects.toMatchObject({ code: 'truncated' });
  }
});

test('an impossible code is noticed in one large chunk too', async () => {
  const file = cjpeg('', 400, 300);
  file.set(Buffer.from('ff00ff00ff00ff00', 'hex'), scanStart(file) + 600);
  for (const size of [97, file.length]) {
    const loader = await fed(new ImageLoader({ type: 'jpeg' }), file, () => size);
    await expect(loader.close()).rejects.toMatchObject({ message: expect.stringContaining('impossible code') });
  }
});
