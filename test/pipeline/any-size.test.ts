import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { crop, orient, type Pixels, resize } from '../../lib/document/graph.js';
import { runInEngine } from '../support/engine.js';
import { painted, rgbaOf } from '../support/pictures.js';
import { seeded } from '../support/seeded.js';
import { JPEG, loaded, PNG, WEBP } from './compare.js';

const COLOUR = [190, 110, 60];

// A sample that was never decoded, or never written, shows as a speck on a flat picture.
test.each(['2x2', '1x2', '4x1', '4x2', 'png'])(
  'a flat %s picture stays flat in any part, at any size',
  async (kind) => {
    const input = await painted(1203, 917, () => COLOUR)
      .png()
      .toBuffer();
    const toJpeg = ['png:-', '-quality', '100', '-sampling-factor', kind, 'jpg:-'];
    const source = await loaded(kind === 'png' ? input : execFileSync('convert', toJpeg, { input }));
    const random = seeded(kind.charCodeAt(0) + kind.charCodeAt(2));
    const upTo = (most: number) => Math.ceil(most ** random.next());
    const anyPart = (pixels: Pixels) => {
      const [width, height] = [pixels.width, pixels.height].map((side) => (random.next() < 0.3 ? side : upTo(side)));
      const [x, y] = [pixels.width - width, pixels.height - height].map((room) => Math.round(room * random.next()));
      return crop(pixels, { x, y, width, height });
    };
    const anyOutput = () => {
      const turned = orient(anyPart(source), 1 + Math.floor(random.next() * 8));
      const pixels = anyPart(resize(turned, { width: upTo(400), height: upTo(400) }));
      return { pages: [pixels], ...[JPEG, PNG, WEBP][Math.floor(random.next() * 3)] };
    };

    for (let round = 0; round < 60; round++) {
      for (const { data, pipeline } of await runInEngine(Array.from({ length: 1 + (round % 2) }, anyOutput))) {
        expect(pipeline).not.toBe('libvips');
        const samples = (await rgbaOf(data as Buffer)).data;
        const speck = samples.findIndex((sample, i) => i % 4 < 3 && Math.abs(sample - COLOUR[i % 4]) > 4);
        expect(speck, `round ${round}`).toBe(-1);
      }
    }
  },
);
