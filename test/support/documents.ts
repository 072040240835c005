import { expect } from 'vitest';
import type { Document } from '../../lib/document/document.js';
import { layeredOutput } from '../../lib/document/layered-output.js';
import { render } from '../../lib/document/render.js';
import type { StoredLayer } from '../../lib/engine/layer.js';
import { openInEngine, runInEngine } from './engine.js';
import type { Picture } from './pictures.js';
import { seeded } from './seeded.js';

// For tests of the layered formats.

export const openLayers = (input: string | Uint8Array) => openInEngine(input, { composite: 'layers' });

/** 8-bit sRGB with alpha. Bytes are rendered from their layers. */
export async function viewOf(input: Document | Uint8Array): Promise<Picture> {
  const document = input instanceof Uint8Array ? await openLayers(input) : input;
  const [{ data }] = await runInEngine([
    { pages: [render(document)], format: 'raw', profile: 'srgb', options: { rgba: true } },
  ]);
  return { width: document.width, height: document.height, channels: 4, data: data as Uint8Array };
}

/** The document's own flat picture. */
export const storedViewOf = async (bytes: Uint8Array) => viewOf(await openInEngine(bytes));

export async function saveLayers(document: Document, format: string, options = {}) {
  const [{ data, warnings }] = await runInEngine([{ ...layeredOutput(document, { format }), format, options }]);
  return { bytes: Buffer.from(data as Uint8Array), warnings: warnings ?? [] };
}

/** Every stored layer with its path, each group before its children. */
export function listed(layers: readonly StoredLayer[] = [], parent = ''): (StoredLayer & { path: string })[] {
  return layers.flatMap((layer) => [
    { ...layer, path: parent + layer.name },
    ...listed(layer.children, `${parent}${layer.name}/`),
  ]);
}

export const layersOf = async (bytes: Uint8Array) => listed((await openLayers(bytes)).header.layers);

export function expectNear(actual: readonly number[], expected: readonly number[], tolerance = 1) {
  const settled = actual.map((value, i) => (Math.abs(value - expected[i]) <= tolerance ? expected[i] : value));
  expect(settled).toEqual(expected);
}

/** Cut and scrambled copies of a file must render or be refused as bad input, and some must be refused. */
export async function expectToSurviveDamage(bytes: Uint8Array, rounds = 150) {
  const random = seeded(bytes.length);
  const codes = new Set<string>();
  for (let round = 0; round < rounds; round++) {
    const copy = Buffer.from(bytes.subarray(0, round % 5 === 0 ? random.integer(1, bytes.length) : undefined));
    for (let hits = random.integer(1, 3); hits > 0; hits--) {
      copy[random.integer(0, copy.length - 1)] = random.pick([0, 1, 0x7f, 0x80, 0xff, random.integer(0, 255)]);
    }
    try {
      const document = await openLayers(copy);
      if (document.width * document.height > 1e6) continue;
      await viewOf(document);
      await storedViewOf(copy);
    } catch (error) {
      codes.add((error as { code?: string }).code ?? String(error));
    }
  }
  const refusals = ['truncated', 'corrupt', 'limit-exceeded', 'unsupported-format', 'unsupported-feature'];
  expect([...codes].filter((code) => !refusals.includes(code))).toEqual([]);
  expect(codes.size).toBeGreaterThan(0);
}
