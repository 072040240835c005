import { inspect, transform } from 'pixmill';
import { expect, test } from 'vitest';
import { chunk, chunksOf, fileOf } from '../png/build-png.js';
import { png } from '../support/batch.js';
import { ASCII, directory, entry, tiffOf } from './build-tiff.js';

test.each([
  ['BYTE', 1],
  ['SSHORT', 8],
  ['SLONG', 9],
])('an EXIF orientation of type %s turns the picture only once', async (_, type) => {
  const author = entry(0x13b, ASCII, 4, Buffer.from('Ann\0').readUInt32LE());
  const [head, ...rest] = chunksOf(await png(6, 4));
  const input = fileOf([head, chunk('eXIf', tiffOf(directory([entry(0x112, type, 1, 6), author]))), ...rest]);
  const { data } = await transform(input, { format: 'png', metadata: 'all' });
  expect(await inspect(data)).toMatchObject({ width: 4, height: 6, orientation: 1 });
  expect(data.includes('Ann')).toBe(true);
});
