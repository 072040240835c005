import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { defineProcedure, type Picture, type ProcedureContext, type Progress, pdb, plan, transform } from 'pixmill';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { runIn } from '../support/batch.js';
import { pixmill } from '../support/cli.js';
import { filesUnder, folderWith } from '../support/files.js';
import { difference, painted, pixelAt, rgbaOf } from '../support/pictures.js';
import { after, swatches } from './apply.js';

const ROOT = path.resolve(import.meta.dirname, '../..');
const input = await swatches();
const example = (name: string) => fs.readFileSync(path.join(ROOT, 'examples/plugins', name));

let count = 0;
function stepOf(apply: (context: ProcedureContext) => unknown, readsPixels = true) {
  return { type: defineProcedure({ name: `test-${count++}`, summary: 'A test', readsPixels, apply }).name };
}

describe('the examples, in a folder that cannot resolve pixmill', () => {
  test('duotone has validation, help and pixels', async () => {
    const picture = await painted(2, 1, (x) => [255 * x, 255 * x, 255 * x])
      .png()
      .toBuffer();
    const folder = folderWith({ 'a.png': picture, 'p.mjs': example('duotone.mjs') });
    const convert = (step: string) =>
      pixmill(folder, ['convert', 'a.png', '-o', 'out', '--plugin', 'p.mjs', '-p', step]);
    expect(await convert('duotone drak=navy')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('did you mean "dark"'),
    });
    expect((await convert('duotone dark=navy light=gold')).status).toBe(0);
    expect([...(await sharp(`${folder}/out/a.png`).raw().toBuffer())]).toEqual([0, 0, 128, 255, 215, 0]);
    expect((await pixmill(folder, ['procedures', 'duotone', '--plugin', 'p.mjs'])).stdout).toContain(
      'What black becomes',
    );
  });

  test('instant-print adds a procedure, a constraint and a field', async () => {
    const recipe = {
      plugins: ['p.mjs'],
      inputs: ['in'],
      folder: 'out',
      name: '[slug]',
      constraints: ['not-draft'],
      procedures: [{ type: 'instant-print', side: 200 }],
    };
    const folder = folderWith({
      'in/My Day.png': input,
      'in/b draft.png': input,
      'p.mjs': example('instant-print.mjs'),
      'r.json': JSON.stringify(recipe),
    });
    expect(await pixmill(folder, ['run', 'r.json', '--plugin', 'p.mjs'])).toMatchObject({ status: 0 });
    expect(filesUnder(`${folder}/out`)).toEqual(['my-day.png']);
    const print = await rgbaOf(`${folder}/out/my-day.png`);
    expect([print.width, print.height, pixelAt(print, 3, 3)]).toEqual([220, 260, [255, 255, 255, 255]]);
    expect(Math.min(...print.data.subarray(215 * 220 * 4))).toBeLessThan(60);
  });
});

test("a plug-in cannot take a built-in's name, even of one that is not loaded yet", async () => {
  const source = "export default (api) => api.defineProcedure({ name: 'blur', summary: '', apply() {} });";
  const { status, stderr } = await pixmill(folderWith({ 'p.mjs': source }), ['procedures', '--plugin', 'p.mjs']);
  expect([status, stderr]).toEqual([2, expect.stringMatching(/p.mjs did not load: .*"blur" is defined already/)]);
});

describe('pixels', () => {
  test('are edited in every frame', async () => {
    const animation = execFileSync('convert', ['-delay', '5', '-size', '4x4', 'xc:red', 'xc:blue', 'gif:-']);
    const step = stepOf(({ image }) =>
      image.editPixels(({ data }) => data.forEach((_, i) => void (i % 4 === 1 && data.fill(255, i, i + 1)))),
    );
    const frames = await rgbaOf(
      (await transform(animation, { procedures: [step, { type: 'scale', width: 2 }] })).data,
      { pages: -1 },
    );
    expect([pixelAt(frames, 0, 0), pixelAt(frames, 0, 2)]).toEqual([
      [255, 255, 0, 255],
      [0, 255, 255, 255],
    ]);
  });

  test('come in 16 bits on request', async () => {
    const step = stepOf(({ layer }) => layer.editPixels(({ data }) => data.set([1234, 1234, 1234]), { depth: 16 }));
    const { data } = await transform(input, { procedures: [step] });
    expect(
      execFileSync('convert', ['png:-', '-format', '%[fx:round(p{0,0}.r*65535)]', 'info:'], {
        input: data,
        encoding: 'utf8',
      }),
    ).toBe('1234');
  });

  test('must be declared, and a plan then leaves the step out', async () => {
    await expect(
      after(
        input,
        stepOf(({ image }) => image.readPixels(), false),
      ),
    ).rejects.toThrow(/add "readsPixels: true"/);
    const folder = folderWith({ 'a.png': input });
    const [planned] = await plan({
      inputs: [folder],
      folder: `${folder}/out`,
      procedures: [stepOf(() => expect.unreachable())],
    });
    expect(planned.status).toBe('planned');
  });
});

test('progress and warnings reach the caller', async () => {
  const steps: Progress['step'][] = [];
  const step = stepOf(({ progress, warn, name }) => progress(0.5, 'half').then(() => warn(name)));
  const { results } = await runIn(
    folderWith({ 'in/a.png': input }),
    { procedures: [step] },
    { onProgress: (each) => steps.push(each.step) },
  );
  expect(steps).toEqual([{ input: results[0].input, fraction: 0.5, message: 'half' }, undefined]);
  expect(results[0]).toMatchObject({ warnings: ['a'] });
});

test.each([
  [{ size: { type: 'intger', summary: '' } }, /did you mean "integer"/],
  [{ size: { type: 'integer', max: 3, default: 9, summary: '' } }, /default of the option "size"/],
  [{ type: { type: 'string', summary: '' } }, /every step has that key/],
])('the options %j are refused when they are declared', (options, message) => {
  expect(() => defineProcedure({ name: 'wrong', summary: '', options, apply() {} } as never)).toThrow(message);
});

describe('pdb', () => {
  test('calls every kind of procedure in order, awaited or not', async () => {
    const inner = stepOf(({ image }) => pdb.flip(image));
    const step = stepOf(({ image, layer }) => {
      pdb.gaussblur(layer, { sigma: 2 });
      pdb['vips:rot'](image, { angle: 'd90' });
      pdb.brightnessContrast(layer, { contrast: 0.3 });
      pdb['gegl:sepia'](layer);
      pdb[inner.type](image);
    });
    const steps = [
      { type: 'vips:gaussblur', sigma: 2 },
      { type: 'rotate' },
      { type: 'brightness-contrast', contrast: 0.3 },
      { type: 'gegl:sepia' },
      { type: 'flip' },
    ];
    expect(difference(await after(input, step), await after(input, ...steps)).worst).toBe(0);
    expect([pdb.lastStatus, pdb.lastError]).toEqual(['success', undefined]);
  });

  test('a failure is in lastStatus and lastError, and fails the item unless it is caught', async () => {
    const wrong = ({ layer }: ProcedureContext) => pdb.gaussblur(layer, { sigmma: 2 } as never);
    await after(
      input,
      stepOf((context) => wrong(context).catch(() => {})),
    );
    expect([pdb.lastStatus, pdb.lastError]).toEqual(['calling-error', expect.stringContaining('did you mean "sigma"')]);
    await expect(
      after(
        input,
        stepOf((context) => void wrong(context)),
      ),
    ).rejects.toThrow(/sigmma/);
    await expect(
      after(
        input,
        stepOf(({ image }) => pdb.extract_area(image, { left: 999, top: 0, width: 9, height: 9 })),
      ),
    ).rejects.toThrow(/extract_area/);
    expect(pdb.lastStatus).toBe('execution-error');
  });

  test('a picture is of no use once its step is over', async () => {
    let kept: Picture | undefined;
    await after(
      input,
      stepOf(({ image }) => {
        kept = image;
      }),
    );
    expect(() => pdb.invert(kept as Picture)).toThrow(/until its apply is done/);
  });

  test("TypeScript checks calls, with a plug-in's procedure from stubs", async () => {
    const options = {
      strict: true,
      noEmit: true,
      module: 'nodenext',
      target: 'es2023',
      skipLibCheck: true,
      types: ['node'],
      typeRoots: [`${ROOT}/node_modules/@types`],
      paths: { pixmill: [`${ROOT}/lib/index.ts`] },
    };
    const folder = folderWith({
      'p.mjs': example('duotone.mjs'),
      'package.json': '{ "type": "module" }',
      'tsconfig.json': JSON.stringify({ compilerOptions: options }),
      'use.ts': `import { type Picture, pdb } from 'pixmill';
        declare const layer: Picture;
        pdb.gaussblur(layer, { sigma: 2, opacity: 0.5 });
        pdb['vips:rot'](layer, { angle: 'd90' });
        pdb['gegl:dropshadow'](layer, { opacity: 1.5, filterOpacity: 1 });
        pdb.resizeCanvas(layer, { margin: '5%' });
        pdb.duotone(layer, { dark: 'navy' });
        // @ts-expect-error
        pdb.gaussblur(layer);
        // @ts-expect-error
        pdb.duotone(layer, { drak: 'navy' });
        // @ts-expect-error
        pdb.crop(layer, { anchor: 'middle' });`,
    });
    expect((await pixmill(folder, ['stubs', '--plugin', 'p.mjs', '-o', 'use.ts'])).status).toBe(2);
    expect((await pixmill(folder, ['stubs', '--plugin', 'p.mjs', '-o', 'stubs.d.ts'])).status).toBe(0);
    expect(spawnSync(`${ROOT}/node_modules/.bin/tsc`, [], { cwd: folder, encoding: 'utf8' })).toMatchObject({
      stdout: '',
      status: 0,
    });
  });
});
