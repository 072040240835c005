import { expect, test } from 'vitest';
import { defineFormat, ImageLoader } from '../../lib/index.js';
import { opaquePng, readByPixmill, written } from '../formats/simple/oracle.js';
import { difference } from '../support/pictures.js';
import { asRgba, eventsOf, feed, loaded } from './feed.js';

const signature = 'P6 1 1 255 dot';
defineFormat({
  name: 'dot',
  summary: 'One pixel, behind what looks like a PPM',
  signatures: [{ bytes: signature }],
  load: (bytes) => ({ width: 1, height: 1, channels: 3, data: bytes.subarray(-3) }),
});
const dot = Buffer.from(`${signature}\x01\x02\x03`);

test.each([{}, { type: 'dot' }])('a plug-in format loads on close, with %j', async (options) => {
  const loader = new ImageLoader(options);
  const events = eventsOf(loader);
  await feed(loader, dot, () => 1);
  await loader.close();
  expect(events).toEqual(['size-prepared', 'area-prepared', 'area-updated', 'closed']);
  expect([loader.format, loader.pixbuf?.data]).toEqual(['dot', Buffer.from([1, 2, 3])]);
});

test('other data still reaches the engine, unless the plug-in is forced', async () => {
  expect((await loaded(opaquePng, { nextLength: () => 5 })).format).toBe('png');
  expect((await loaded(Buffer.from('P1 1 1 0'))).format).toBe('pnm');
  await expect(loaded(opaquePng, { type: 'dot' })).rejects.toMatchObject({ code: 'unsupported-format' });
});

test.each(['jxl', 'pdf'])('%s loads through its optional package', async (format) => {
  const bytes = await written(opaquePng, { format });
  const loader = await loaded(bytes, { nextLength: () => 100 });
  expect(loader.format).toBe(format);
  expect(difference(asRgba(loader.pixbuf), await readByPixmill(bytes)).worst).toBe(0);
});
