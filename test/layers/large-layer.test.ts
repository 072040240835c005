import path from 'node:path';
import { expect, test } from 'vitest';
import { writeLayeredDocument } from '../../scripts/setup/layered-document.mjs';
import { pixmill } from '../support/cli.js';
import { scratchFolder } from '../support/files.js';
import { difference, painted, rgbaOf } from '../support/pictures.js';

test.each(['xcf', 'psd'])(
  '%s layers of many strips are exported whole, wherever their colours begin',
  async (format) => {
    const folder = scratchFolder();
    const colourfulFrom = (top: number) =>
      painted(900, 777, (x, y) => (y < top ? [9, 9, 9, 255] : [x % 256, y % 256, (x + y) >> 3, 200]));
    const layers = await Promise.all(
      [0, 300, 770, 777].map(async (top) => ({ name: `${top}`, picture: await colourfulFrom(top).png().toBuffer() })),
    );
    await writeLayeredDocument(layers, { folder, name: 'a', formats: [format] });
    await pixmill(folder, ['export-layers', `a.${format}`, '-o', 'out']);
    for (const { name, picture } of layers) {
      expect(difference(await rgbaOf(path.join(folder, `out/${name}.png`)), await rgbaOf(picture)).worst).toBe(0);
    }
  },
);
