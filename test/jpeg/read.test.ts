import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { transform } from '../../lib/index.js';
import { CLI } from '../support/cli.js';
import { openInEngine } from '../support/engine.js';
import { filesUnder, folderWith } from '../support/files.js';
import { seeded } from '../support/seeded.js';
import { cjpeg, decoded, djpeg, inserted, KINDS, marker, patchwork, psnr, scanStart, tool } from './files.js';

const STRAY = 'stray bytes in the JPEG data were passed over';

test.each(KINDS)('%s gives the pixels of libjpeg-turbo', async (kind) => {
  const random = seeded(KINDS.indexOf(kind));
  for (const most of [5, 40, 700]) {
    const file = cjpeg(kind, random.integer(most >> 1, most), random.integer(most >> 2, most), most);
    const { pixels, warnings } = await decoded(file);
    expect(pixels.equals(djpeg(file))).toBe(true);
    expect(warnings).toEqual([]);
  }
});

// Only our own decoder looks past the last block, so the warning shows that it did not hand over to libjpeg.
test.each(['-quality 97', '-optimize -restart 3B', '-rgb'])('our decoder reads a long %s scan', async (kind) => {
  const file = cjpeg(kind, 1400, 900);
  const { pixels, warnings } = await decoded(inserted(file, file.length - 2, [0, 0, 0]));
  expect(pixels.equals(djpeg(file))).toBe(true);
  expect(warnings).toEqual(process.env.PIXMILL_SIMD === 'portable' ? [] : [STRAY]);
});

test('a flat picture, whose lanes may never fall into step, is read', async () => {
  const file = tool('convert', '-size 3000x2000 xc:#4080c0 -sampling-factor 2x2 jpg:-', Buffer.alloc(0));
  expect((await decoded(file)).pixels.equals(djpeg(file))).toBe(true);
});

test('reduced decodes equal those of libjpeg-turbo, which the portable level uses', () => {
  const widths = [30, 70, 150];
  const exports = widths.map((width) => ({ name: `[image name]-${width}`, procedures: [{ type: 'scale', width }] }));
  const recipes = exports.map((one, i) => [
    `${i}.json`,
    JSON.stringify({ version: 1, inputs: ['in'], exports: [one] }),
  ]);
  const files = KINDS.map((kind, i) => [`in/${i}.jpg`, cjpeg(kind, 517, 203, i)]);
  const folder = folderWith(Object.fromEntries([...recipes, ...files]));
  for (const level of ['portable', 'best']) {
    const options = { cwd: folder, env: { ...process.env, PIXMILL_SIMD: level }, stdio: 'pipe' } as const;
    for (const [recipe] of recipes)
      execFileSync(process.execPath, [CLI, 'run', recipe, '-o', level, '-q', '100'], options);
  }
  const contents = (level: string) =>
    filesUnder(path.join(folder, level)).map((name) => fs.readFileSync(path.join(folder, level, name), 'base64'));
  expect(contents('best')).toHaveLength(KINDS.length * widths.length);
  expect(contents('best')).toEqual(contents('portable'));
});

test('components in scans of their own are read', async () => {
  const folder = folderWith({ scans: '0;\n1;\n2;\n' });
  const file = execFileSync('cjpeg', ['-scans', path.join(folder, 'scans')], { input: patchwork(90, 70) });
  expect((await decoded(file)).pixels.equals(djpeg(file))).toBe(true);
  await expect(decoded(file.subarray(0, file.lastIndexOf(marker(0xda))))).rejects.toMatchObject({ code: 'truncated' });
});

test('YCCK keeps its inks', async () => {
  const file = tool('convert', 'ppm:- -colorspace CMYK jpg:-', patchwork(60, 40));
  expect((await openInEngine(file)).header.model).toBe('cmyk');
  const { data } = await transform(file, { format: 'tiff', compression: 'none' });
  expect(psnr(tool('convert', 'tiff:- -depth 8 cmyk:-', data), tool('convert', 'jpg:- cmyk:-', file))).toBe(Infinity);
});

test.each(['', '-restart 2B', '-progressive', '-arithmetic'])('any cut of a %s file is truncated', async (kind) => {
  const file = cjpeg(kind);
  const random = seeded(3);
  const cuts = [3, 30, scanStart(file), file.lastIndexOf(marker(0xda)), file.length - 3];
  for (let i = 0; i < 25; i++) cuts.push(random.integer(3, file.length - 3));
  for (const cut of cuts) await expect(decoded(file.subarray(0, cut))).rejects.toMatchObject({ code: 'truncated' });
});

test.each(['', '-restart 2B', '-progressive'])('lost pixel data in a %s file is corrupt', async (kind) => {
  const file = cjpeg(kind);
  const middle = file.length >> 1;
  const holed = Buffer.concat([file.subarray(0, middle), file.subarray(middle + 600)]);
  const impossible = inserted(file, scanStart(file) + 40, Array(8).fill([0xff, 0]).flat());
  for (const bad of [holed, impossible]) await expect(decoded(bad)).rejects.toMatchObject({ code: 'corrupt' });
});

test('damage that makes the picture end early is mostly told from stray bytes', async () => {
  const file = cjpeg('-optimize', 300, 200);
  const codes = [];
  for (let at = scanStart(file) + 100; codes.length < 30; at += 97) {
    const bad = inserted(
      file,
      at,
      file.subarray(at + 500, at + 800).filter((byte) => byte !== 0xff),
    );
    codes.push(await decoded(bad).catch((error) => error.code));
  }
  expect(codes.filter((code) => code === 'corrupt').length).toBeGreaterThan(15);
});

test.each(['', '-progressive'])('harmless faults in a %s file give a warning and the same pixels', async (kind) => {
  const file = cjpeg(kind);
  const faults: [Buffer, RegExp][] = [
    [file.subarray(0, -2), /end marker is missing/],
    [inserted(file, file.indexOf(marker(0xdb)), [1, 2, 3]), /stray bytes/],
    [inserted(file, file.length - 2, Array(40).fill(0)), /stray bytes/],
    [Buffer.concat([file, Buffer.from('a trailer \xff\xd8\xff', 'latin1')]), /^$/],
  ];
  if (kind === '') faults.push([Buffer.from(file).fill(0, scanStart(file) - 3, scanStart(file)), /invalid parameters/]);
  for (const [faulty, warning] of faults) {
    const { pixels, warnings } = await decoded(faulty);
    expect(pixels.equals(djpeg(file))).toBe(true);
    expect(warnings.join()).toMatch(warning);
  }
});

test('a 12-bit file is refused by name', async () => {
  const file = cjpeg('');
  file[file.indexOf(marker(0xc0)) + 4] = 12;
  await expect(decoded(file)).rejects.toMatchObject({
    code: 'unsupported-feature',
    message: expect.stringMatching(/12 bits/),
  });
});

test.each(KINDS)('mutations of %s give a picture or a clear error', async (kind) => {
  const random = seeded(9);
  const file = cjpeg(kind, 70, 50);
  for (let round = 0; round < 25; round++) {
    const bad = Buffer.from(file);
    for (let i = 0; i < 3; i++) bad[random.integer(scanStart(file) - 120, file.length - 1)] = random.integer(0, 255);
    const outcome = await decoded(bad)
      .then(() => 'read')
      .catch((error) => error.code);
    expect(['read', 'corrupt', 'truncated', 'unsupported-feature', 'limit-exceeded']).toContain(outcome);
  }
});
