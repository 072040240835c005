import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import sharp from 'sharp';
import { describe, expect, test, vi } from 'vitest';
import { defineFormat, ImageLoader, inspect, plan, run, transform } from '../../lib/index.js';
import { filesUnder, folderWith } from '../support/files.js';
import { difference, painted, photo, pixelAt, rgbaOf } from '../support/pictures.js';
import { decoded, pixmill, root } from './tools.js';

let count = 0;

/** Defines a format whose files are its name, a width, a height and a grey level. */
function define(members: object) {
  const name = `fm${String(count++).padStart(2, '0')}`;
  defineFormat({ name, summary: 'Test format', signatures: [{ bytes: name }], ...members });
  return {
    name,
    file: (width = 8, height = 6, level = 90) => Buffer.from([...Buffer.from(name), width, height, level]),
  };
}
const header = (bytes: Buffer) => ({ width: bytes[4], height: bytes[5] });
const flat = ({ width, height }, level: number) => ({
  width,
  height,
  channels: 1,
  data: Buffer.alloc(width * height, level),
});
const load = (bytes: Buffer) => flat(header(bytes), bytes[6]);
const batch = (folder: string, settings = {}, ...exports: object[]) => ({
  inputs: [path.join(folder, 'in')],
  ...settings,
  exports: exports.map((target) => ({ folder: path.join(folder, 'out'), ...target })),
});

describe('reading', () => {
  test('load alone serves transform, inspect and the loader', async () => {
    const { name, file } = define({ load });
    expect(pixelAt(await decoded(file()), 7, 5)).toEqual([90, 90, 90, 255]);
    expect(await inspect(file())).toMatchObject({ format: name, width: 8, height: 6, colorModel: 'grey', bytes: 7 });
    const loader = new ImageLoader();
    loader.write(file());
    await loader.close();
    expect([loader.format, loader.pixbuf?.width, loader.pixbuf?.data[0]]).toEqual([name, 8, 90]);
  });

  test('code loads on first use, and a plan decodes nothing', async () => {
    const spy = vi.fn(load);
    const implementation = vi.fn(async () => ({ header, load: spy }));
    const { name, file } = define({ can: { load: true }, implementation });
    await transform(await photo(8, 8).png().toBuffer());
    expect(implementation).not.toHaveBeenCalled();
    const recipe = batch(folderWith({ [`in/a.${name}`]: file() }), {}, { format: 'png' });
    expect(await plan(recipe)).toMatchObject([{ status: 'planned', width: 8, height: 6 }]);
    expect(spy).not.toHaveBeenCalled();
    expect((await run(recipe)).summary).toMatchObject({ written: 1 });
    expect([implementation.mock.calls.length, spy.mock.calls.length]).toEqual([1, 1]);
  });

  test('the header and the whole load come from an incremental load', async () => {
    let fed = 0;
    const begin = () => {
      const chunks: Uint8Array[] = [];
      return {
        increment(chunk: Uint8Array) {
          fed += chunk.length;
          chunks.push(chunk);
          return header(Buffer.concat(chunks));
        },
        stop: () => flat(header(Buffer.concat(chunks)), chunks.at(-1).at(-1)),
      };
    };
    const bytes = Buffer.concat([define({ begin }).file(), Buffer.alloc(300_000, 33)]);
    expect(await inspect(bytes)).toMatchObject({ width: 8 });
    expect(fed).toBeLessThan(100_000);
    expect(pixelAt(await decoded(bytes), 0, 0)[0]).toBe(33);
  });

  test('frames, timing and orientation reach the output', async () => {
    const { file } = define({
      header: (bytes) => ({ ...header(bytes), delays: [40, 70, 20], loop: 2, orientation: 6 }),
      load: (bytes, { frame }) => flat(header(bytes), frame * 100),
    });
    const { data } = await transform(file(), { format: 'gif' });
    expect(await sharp(data).metadata()).toMatchObject({ width: 6, height: 8, delay: [40, 70, 20], loop: 2 });
    expect(pixelAt(await rgbaOf(data, { page: 2 }), 0, 0)[0]).toBe(200);
  });

  test('a vector is drawn at the size wanted, and a thumbnail serves where it is large enough', async () => {
    const scaled = (width: number, more = {}) => ({ procedures: [{ type: 'scale' as const, width }], ...more });
    const vector = define({
      header: (bytes) => ({ ...header(bytes), vector: true }),
      load: (_, { size }) => flat(size, size.width),
    });
    expect(pixelAt(await decoded(vector.file(), scaled(200)), 0, 0)[0]).toBe(200);
    const { file } = define({ header, load, thumbnail: () => flat({ width: 20, height: 20 }, 7) });
    const level = async (options) => pixelAt(await decoded(file(100, 100), options), 0, 0)[0];
    expect([await level(scaled(10)), await level(scaled(30)), await level(scaled(10, { exact: true }))]).toEqual([
      7, 90, 90,
    ]);
  });

  test('an overlay is decoded once for the batch', async () => {
    const spy = vi.fn(load);
    const png = await painted(20, 20, () => [0, 0, 0])
      .png()
      .toBuffer();
    const folder = folderWith({
      mark: define({ header, load: spy }).file(),
      'in/a.png': png,
      'in/b.png': png,
      'in/c.png': png,
    });
    await run(batch(folder, { procedures: [{ type: 'insert-foreground', file: path.join(folder, 'mark') }] }, {}));
    const result = await rgbaOf(path.join(folder, 'out/c.png'));
    expect([pixelAt(result, 7, 5)[0], pixelAt(result, 8, 5)[0], spy.mock.calls.length]).toEqual([90, 0, 1]);
  });

  test('no more files are decoded at once than there are jobs', async () => {
    let [open, most] = [0, 0];
    const slow = async (bytes: Buffer) => {
      most = Math.max(most, ++open);
      await new Promise((resolve) => setTimeout(resolve, 5));
      open--;
      return load(bytes);
    };
    const { name, file } = define({ header, load: slow });
    const folder = folderWith(Object.fromEntries(Array.from({ length: 20 }, (_, i) => [`in/${i}.${name}`, file()])));
    expect((await run(batch(folder, { jobs: 2 }, { format: 'png' }))).summary.written).toBe(20);
    expect(most).toBeLessThanOrEqual(2);
  });

  test('bad input fails with its cause, and the pixel limit comes before decoding', async () => {
    const codeOf = (members: object, options = {}) =>
      transform(define(members).file(), options).catch(({ code }) => code);
    const spy = vi.fn(load);
    expect(await codeOf({ header, load: spy }, { maxPixels: 47 })).toBe('limit-exceeded');
    expect(spy).not.toHaveBeenCalled();
    expect(await codeOf({ load: (bytes) => bytes.readUInt32BE(99) })).toBe('corrupt');
    expect(await codeOf({ load: (bytes) => ({ ...load(bytes), data: Buffer.alloc(3) }) })).toBe('truncated');
    expect(await codeOf({ header, load: () => flat({ width: 2, height: 2 }, 0) })).toBe('corrupt');
    expect(await codeOf({ header, load: () => undefined })).toBe('invalid-argument');
    expect(await codeOf({ can: { load: true }, implementation: () => Promise.reject(new Error('gone')) })).toBe(
      'missing-dependency',
    );
  });

  test('cancelling does not wait for a load that never ends', async () => {
    const controller = new AbortController();
    let told: AbortSignal | undefined;
    const stuck = (_, { signal }) => {
      told = signal;
      controller.abort();
      return new Promise(() => {});
    };
    const work = transform(define({ header, load: stuck }).file(), { signal: controller.signal });
    await expect(work).rejects.toMatchObject({ code: 'cancelled' });
    expect(told?.aborted).toBe(true);
  });
});

describe('writing', () => {
  test('the picture is reduced to what the format holds', async () => {
    const input = await photo(16, 12, { alpha: true }).toColourspace('rgb16').withIccProfile('p3').png().toBuffer();
    const save = ({ channels, depth, profile }) => Buffer.from(JSON.stringify([channels, depth, Boolean(profile)]));
    const savedAs = async (holds) =>
      JSON.parse(`${(await transform(input, { format: define({ holds, save }).name })).data}`);
    expect(await savedAs({})).toEqual([3, 8, false]);
    expect(await savedAs({ alpha: true, profile: true, depth: 16 })).toEqual([4, 16, true]);
  });

  test('chunks, options and copies land whole, and a failed save leaves nothing', async () => {
    const { name } = define({
      options: { mark: { type: 'string', default: 'P6', summary: 'The first word' } },
      save({ width, height, data }, { write, options }) {
        write(Buffer.from(`${options.mark} ${width} ${height} 255\n`));
        if (width === 5) throw new Error('too narrow');
        write(data);
      },
    });
    const png = await photo(9, 7).png().toBuffer();
    const folder = folderWith({
      'in/a.png': png,
      'in/b.png': await photo(5, 5).png().toBuffer(),
      [`out/a.${name}`]: 'old',
    });
    const { results } = await run(batch(folder, {}, { format: name }, { format: name, mark: 'X', name: 'x' }));
    expect(results.map(({ status }) => status)).toEqual(['written', 'written', 'failed', 'failed']);
    expect(results[2].error.message).toMatch(/b\.png.*too narrow/);
    expect(filesUnder(path.join(folder, 'out'))).toHaveLength(3);
    expect(fs.readFileSync(path.join(folder, `out/a.${name}`), 'utf8')).toBe('old');
    expect(difference(await decoded(results[0].output), await rgbaOf(png)).worst).toBe(0);
    expect(fs.readFileSync(results[1].output, 'latin1')).toMatch(/^X 9 7/);
  });

  test('quality is lowered to meet a size', async () => {
    const options = { quality: { type: 'integer', min: 1, max: 100, default: 80, summary: 'Size' } };
    const { name } = define({ options, save: (_, context) => Buffer.alloc(context.options.quality * 10) });
    const png = await photo(9, 7).png().toBuffer();
    expect((await transform(png, { format: name, maxSize: 335 })).data).toHaveLength(330);
    await expect(transform(png, { format: name, maxSize: 5 })).rejects.toMatchObject({ code: 'limit-exceeded' });
  });

  test('more pages than fit in memory go through a file that is then removed', async () => {
    const size = { width: 4096, height: 4096 };
    const temporary = folderWith({});
    vi.stubEnv('TMPDIR', temporary);
    const { file } = define({
      holds: { pages: true, grey: true },
      header: () => ({ ...size, frames: 6 }),
      load: (_, { frame }) => flat(size, frame + 1),
      async save(_, { pages, write }) {
        expect(filesUnder(temporary)).toHaveLength(2);
        for await (const { data } of pages) write(data.subarray(-1));
      },
    });
    const { data } = await transform(file()).finally(vi.unstubAllEnvs);
    expect([[...data], fs.readdirSync(temporary)]).toEqual([[1, 2, 3, 4, 5, 6], []]);
  });
});

test('a declaration that cannot work is refused', () => {
  expect(() => defineFormat({ name: 'idle', summary: 'Nothing' })).toThrow(/needs load, begin or save/);
  expect(() => defineFormat({ name: 'png', summary: 'Again', load })).toThrow(/defined already/);
  expect(() => defineFormat({ name: 'mine', summary: 'Rival', extensions: ['JPG'], load })).toThrow(/belongs to JPEG/);
  expect(() => defineFormat({ name: 'up', summary: 'Path', extensions: ['a/b'], load })).toThrow(
    /extensions of letters/,
  );
});

test('a plug-in works from the command line and from a recipe, by extension where it has no signature', () => {
  const folder = folderWith({
    'dot.mjs': `import { defineFormat } from '${pathToFileURL(path.join(root, 'dist/index.js'))}';
      defineFormat({ name: 'dot', summary: 'One pixel', load: (data) => ({ width: 1, height: 1, channels: 3, data }), save: ({ data }) => data });`,
    'in/a.dot': 'xyz',
    'recipe.json': JSON.stringify({
      plugins: ['dot.mjs'],
      inputs: ['png'],
      exports: [{ folder: 'back', format: 'dot' }],
    }),
  });
  expect(pixmill(['formats', '--plugin', 'dot.mjs'], folder).stdout).toMatch(/dot +dot +read, write/);
  expect(pixmill(['convert', 'in', '-o', 'png', '-f', 'png', '--plugin', 'dot.mjs'], folder).status).toBe(0);
  expect(pixmill(['run', 'recipe.json'], folder).status).toBe(0);
  expect(fs.readFileSync(path.join(folder, 'back/a.dot'), 'utf8')).toBe('xyz');
});
