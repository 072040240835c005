import path from 'node:path';
import type { Job } from '../engine/job.js';
import { PixmillError } from '../errors/pixmill-error.js';
import { isInside, realPathOf } from '../items/roots.js';

/** Throws unless all that a job reads and writes is within `roots`, which are real paths. Links are followed. */
export async function checkConfined({ sources, nodes, outputs }: Job, roots: readonly string[]): Promise<void> {
  const refusal = (cause: string): PixmillError => new PixmillError('refused', `the worker refused it: ${cause}`);
  if (nodes.some(({ op }) => op === 'gegl'))
    throw refusal('the gegl program cannot be held to --root; remove that step, or start the worker without --root');
  if (nodes.some(({ op }) => op.endsWith('program')) || outputs.some(({ format }) => format === 'libvips'))
    throw refusal('a libvips program may name a font file, and no recipe makes one');
  const read = [...sources.map((source) => source.path), ...nodes.map(({ args }) => args.fontFile)];
  const files = read.filter((file) => typeof file === 'string');
  const folders = outputs.map((output) => path.dirname(output.path ?? ''));
  for (const place of new Set([...files, ...folders])) {
    const real = place === path.resolve(place) && (await realPathOf(place));
    if (!real || !roots.some((root) => real === root || isInside(real, root)))
      throw refusal(`${place} is outside its folders; move the batch, or add a --root to the worker`);
  }
}
