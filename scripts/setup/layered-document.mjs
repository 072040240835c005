// Makes layered documents of drawings.
import fs from 'node:fs/promises';
import os from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { root } from './steps.mjs';

// A plug-in cannot replace a document's layers, so this takes the built-in procedures' own way in.
const internals = path.join(root, 'build/internals.mjs');
await build({
  stdin: {
    contents: "export { run } from './batch/run.ts'; export { defineProcedure } from './procedures/procedure.ts';",
    resolveDir: path.join(root, 'lib'),
  },
  outfile: internals,
  ...{ bundle: true, format: 'esm', platform: 'node', packages: 'external' },
});
const { defineProcedure, run } = await import(pathToFileURL(internals).href);

const assemble = defineProcedure({
  name: 'assemble-layers',
  summary: 'Replaces the layers of a document with these',
  options: { layers: { type: 'any', summary: 'Top first, each with a file or with children' } },
  async prepare({ layers }, { open }) {
    const layerOf = async ({ file, children, mode = 'normal', ...own }) => ({
      ...{ x: 0, y: 0, visible: true, opacity: 1, blend: { mode }, ...own },
      ...(children
        ? { children: await Promise.all(children.map(layerOf)) }
        : { pixels: (await open(file)).current.pixels }),
    });
    return Promise.all(layers.map(layerOf));
  },
  apply({ document }, layers) {
    Object.assign(document, { layers, current: layers[0] });
  },
});

/**
 * Writes `folder/name.format` for each format. A layer is `{ name, picture }`, the bytes of any image, or
 * `{ name, children }`, and may have `x`, `y`, `visible`, `opacity`, `mode` and `tag`. The lowest gives the canvas.
 */
export async function writeLayeredDocument(layers, { folder, name, formats }) {
  const scratch = await fs.mkdtemp(path.join(os.tmpdir(), 'pixmill-layers-'));
  let count = 0;
  const spooled = async ({ picture, children, ...own }) => {
    if (children) return { ...own, children: await Promise.all(children.map(spooled)) };
    const file = path.join(scratch, String(count++));
    await fs.writeFile(file, picture);
    return { ...own, file };
  };
  try {
    const onDisk = await Promise.all(layers.map(spooled));
    for (const format of formats) {
      const procedures = [{ type: assemble.name, layers: onDisk }];
      const [result] = (
        await run({ inputs: [onDisk.at(-1).file], procedures, folder, name, format, overwrite: 'replace' })
      ).results;
      if (result.status === 'failed') throw new Error(result.error.message);
    }
  } finally {
    await fs.rm(scratch, { recursive: true });
  }
}
