import type { Pixels } from '../../lib/document/graph.js';
import { load } from '../../lib/document/graph.js';
import { openInEngine, runInEngine } from '../support/engine.js';

/** One frame as 16-bit RGBA, and the warnings. */
export async function decoded(bytes: Uint8Array, frame = 0) {
  const { header } = await openInEngine(bytes);
  const pages = [load({ bytes }, header, frame)];
  const [output] = await runInEngine([{ pages, format: 'raw', options: { depth: 16, rgba: true, asStored: true } }]);
  return { rgba: output.data as Buffer, warnings: output.warnings, header };
}

export async function encoded(pixels: Pixels, options = {}) {
  const [output] = await runInEngine([{ pages: [pixels], format: 'png', options }]);
  return output.data as Buffer;
}

export const narrowed = (rgba: Buffer) => Buffer.from(rgba.filter((_, i) => i % 2 === 1));
