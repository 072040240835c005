import fs from 'node:fs';
import path from 'node:path';
import { PixmillError, transform } from 'pixmill';
import { expect, test } from 'vitest';
import { jpeg, jpegsNamed, runIn } from '../support/batch.js';
import { filesUnder, folderWith } from '../support/files.js';
import { photo } from '../support/pictures.js';

test.each(['jpeg', 'png', 'webp', 'gif', 'tiff', 'avif'] as const)(
  'a cut %s fails alone, and leaves no file',
  async (format) => {
    const whole = await photo(300, 200).toFormat(format, { effort: 1 }).toBuffer();
    const folder = folderWith({
      [`in/cut.${format}`]: whole.subarray(0, Math.floor(whole.length * 0.7)),
      [`in/whole.${format}`]: whole,
    });
    const { results, outputs } = await runIn(folder, { format: 'jpg', procedures: [{ type: 'scale', width: 100 }] });
    expect(results[0].error).toMatchObject({ code: 'truncated', message: expect.stringContaining(`cut.${format}`) });
    expect(outputs).toEqual(['whole.jpg']);
  },
);

test('an empty file and one that is no picture fail with their causes', async () => {
  const { results } = await runIn(folderWith({ 'in/a.jpg': '', 'in/b.png': '<html>404</html>' }));
  expect(results.map(({ error }) => error.code)).toEqual(['empty', 'unsupported-format']);
});

test('a header past the pixel limit is refused, naming the limit and the option', async () => {
  const bytes = await jpeg();
  const frame = bytes.indexOf(Buffer.from([0xff, 0xc0]));
  bytes.writeUInt32BE(0xea60ea60, frame + 5);
  const error = await transform(bytes).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(PixmillError);
  expect(error).toMatchObject({
    code: 'limit-exceeded',
    message: expect.stringMatching(/60000x60000.*268435456.*`maxPixels`/),
  });
});

test('a scale past the pixel limit is refused too', async () => {
  const procedures = [{ type: 'scale', width: 50_000 }];
  await expect(transform(await jpeg(), { procedures })).rejects.toMatchObject({ code: 'limit-exceeded' });
});

test('a file in place of the output folder fails each item, naming the output', async () => {
  const folder = folderWith({ 'in/a.jpg': await jpeg(), taken: 'a file' });
  const { results } = await runIn(folder, { folder: path.join(folder, 'taken') });
  expect(results[0].error).toMatchObject({ code: 'write-failed', message: expect.stringContaining('taken/a.jpg') });
});

const MANY = Array.from({ length: 200 }, (_, index) => `in/${index + 1}.jpg`);

test('failFast starts nothing after the first failure', async () => {
  const folder = folderWith({ ...(await jpegsNamed(...MANY)), 'in/3.jpg': '' });
  const { outputs, summary } = await runIn(folder, { failFast: true });
  expect(outputs).toEqual(['1.jpg', '2.jpg']);
  expect(summary.failed).toBe(1);
});

test('a signal stops the batch, and exactly the reported outputs exist', async () => {
  const folder = folderWith(await jpegsNamed(...MANY));
  const abort = new AbortController();
  const reported: string[] = [];
  const onResult = ({ output }) => reported.push(path.basename(output)) === 3 && abort.abort();
  await expect(runIn(folder, { format: 'webp' }, { signal: abort.signal, onResult })).rejects.toMatchObject({
    code: 'cancelled',
  });
  expect(filesUnder(path.join(folder, 'out'))).toEqual(reported.sort());
  expect(reported.length).toBeLessThan(MANY.length);
});

test('an observer that throws ends the batch with its error', async () => {
  const folder = folderWith(await jpegsNamed(...MANY));
  const onResult = () => {
    throw new Error('mine');
  };
  await expect(runIn(folder, {}, { onResult })).rejects.toThrow('mine');
});

test('progress ends at the total, and a changed file is never served from a cache', async () => {
  const folder = folderWith(await jpegsNamed(...MANY));
  let last: unknown;
  await runIn(folder, {}, { onProgress: (progress) => (last = progress) });
  expect(last).toMatchObject({ done: 200, total: 200, written: 200 });
  fs.writeFileSync(path.join(folder, MANY[0]), await jpeg(20, 10));
  expect((await runIn(folder, { inputs: [MANY[0]] })).results[0].width).toBe(20);
});
