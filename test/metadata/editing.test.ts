import { inspect, transform } from 'pixmill';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { EXIF_TAGS } from '../../lib/naming/metadata.js';
import { runIn } from '../support/batch.js';
import { pixmill } from '../support/cli.js';
import { folderWith } from '../support/files.js';
import { jpeg, tagged, tagsOf } from './files.js';

const set = (options: object) => ({ procedures: [{ type: 'set-metadata', ...options }] });
const MARKUP = '</rdf:li> <&> "Köln" 🎨';

test.each(['jpg', 'png', 'webp', 'tif', 'avif', 'psd'])(
  'set-metadata writes every field to %s, as text',
  async (format) => {
    const fields = { title: MARKUP, description: 'Two\nlines', creator: ['A', 'B'], credit: 'C', rating: 4 };
    const more = { copyright: '© [capture date, %Y]', keywords: 'sea, pier', date: '2020-02-03 04:05:06+02:00' };
    const file = tagged(await jpeg(), 'DateTimeOriginal=2021:04:11 15:47:53');
    const { data } = await transform(file, { format, ...set({ ...fields, ...more }) });
    expect(tagsOf(data)).toMatchObject({
      'XMP-dc:Title': MARKUP,
      'XMP-dc:Description': 'Two\nlines',
      'XMP-dc:Creator': ['A', 'B'],
      'XMP-dc:Rights': '© 2021',
      'XMP-dc:Subject': ['sea', 'pier'],
      'XMP-photoshop:Credit': 'C',
      'XMP-xmp:Rating': 4,
      'IFD0:Artist': 'A; B',
      'ExifIFD:DateTimeOriginal': '2020:02:03 04:05:06',
      'ExifIFD:OffsetTimeOriginal': '+02:00',
    });
    expect((await inspect(data, { metadata: true })).metadata).toMatchObject({
      ...fields,
      date: '2020-02-03T04:05:06+02:00',
    });
  },
);

test('it leaves no old value in any block, adds keywords, and sets and removes tags by name', async () => {
  const old = [
    'Copyright=Old',
    'IPTC:CopyrightNotice=Old',
    'IPTC:Keywords=Café',
    'SerialNumber=77',
    'XMP-aux:SerialNumber=77',
  ];
  const edit = {
    copyright: 'Né',
    addKeywords: ['new', 'Café'],
    set: { LensModel: 'Helios', FNumber: 2.8, 'xmp:Label': 'Red', 'iptc:City': 'Oslo' },
    remove: ['SerialNumber'],
  };
  const { data } = await transform(tagged(await jpeg(), ...old), set(edit));
  const tags = tagsOf(data);
  expect(tags).toMatchObject({
    'IFD0:Copyright': 'Né',
    'IPTC:CopyrightNotice': 'Né',
    'IPTC:Keywords': ['Café', 'new'],
    'IPTC:City': 'Oslo',
    'ExifIFD:LensModel': 'Helios',
    'ExifIFD:FNumber': 2.8,
    'XMP-xmp:Label': 'Red',
  });
  expect(Object.keys(tags).filter((name) => /Serial/.test(name))).toEqual([]);
});

test('it comes after the policy', async () => {
  const { data } = await transform(tagged(await jpeg(), 'Make=Secret'), {
    metadata: 'none',
    ...set({ copyright: 'Us' }),
  });
  expect([tagsOf(data)['IFD0:Copyright'], data.includes('Secret')]).toEqual(['Us', false]);
});

test('it does not compress a JPEG again, even one that cannot be turned upright without that', async () => {
  const file = tagged(await jpeg(50, 35), 'Orientation=6');
  const { data } = await transform(file, set({ title: 'A' }));
  const upright = (bytes: Buffer) => sharp(bytes).autoOrient().raw().toBuffer();
  expect(await upright(data)).toEqual(await upright(file));
});

test.each([
  [{}, /nothing to set/],
  [{ remove: 'GPSLatitude' }, /no-location/],
  [{ rating: 7 }, /from -1 to 5/],
  [{ date: '2023-02-30' }, /not a date/],
  [{ set: { LensModle: 'x' } }, /LensModel/],
  [{ set: { 'dc:a b="c"': 'x' } }, /not known/],
  [{ set: { ISO: 'high' } }, /takes a number/],
])('it refuses %j', async (options, message) => {
  await expect(transform(await jpeg(), set(options))).rejects.toThrow(message);
});

test('the engine knows every EXIF tag that can be named', async () => {
  const names = EXIF_TAGS.filter((name) => !/^GPS|^MakerNote$|^Rating$|^Copyright$/.test(name));
  const { data } = await transform(await jpeg(), set({ set: Object.fromEntries(names.map((name) => [name, '3'])) }));
  const { metadata } = await inspect(data, { metadata: true });
  expect(names.filter((name) => String(metadata?.tags[name]) !== '3')).toEqual([]);
});

test('constraints, fields and info read it from any block', async () => {
  const folder = folderWith({
    'in/a.jpg': tagged(
      await jpeg(),
      'XMP:Rating=5',
      'XMP:Subject=Sea',
      'XMP:Title=Pier',
      'XMP:DateCreated=2021:07:31 23:00:00',
    ),
    'in/b.jpg': tagged(
      await jpeg(),
      'EXIF:Rating=2',
      'IPTC:Keywords=sea',
      'IPTC:Keywords=dog',
      'DateTimeOriginal=2021:08:01 00:00:00',
    ),
    'in/c.jpg': tagged(await jpeg(), 'GPSLatitude=33.5', 'GPSLatitudeRef=S'),
  });
  const chosen = async (constraint: object) =>
    (await runIn(folder, { constraints: [constraint], overwrite: 'replace' })).moves.map((move) => move[3]).join('');
  expect(await chosen({ type: 'rating', min: 2 })).toBe('ab');
  expect(await chosen({ type: 'rating', max: 0 })).toBe('c');
  expect(await chosen({ type: 'keyword', is: 'SEA' })).toBe('ab');
  expect(await chosen({ type: 'keyword', is: ['sea', 'dog'], all: true })).toBe('b');
  expect(await chosen({ type: 'date-taken', to: '2021-07' })).toBe('a');
  expect(await chosen({ type: 'date-taken', from: '2021-08-01' })).toBe('b');
  expect(await chosen({ type: 'metadata', tag: 'GPSLatitude' })).toBe('c');
  expect(await chosen({ type: 'metadata', tag: 'title', text: 'Pier', mode: 'does-not-contain' })).toBe('bc');

  const { moves } = await runIn(folder, {
    inputs: 'in/a.jpg',
    name: '[capture date] [metadata, title] [metadata, rating]',
  });
  expect(moves).toEqual(['in/a.jpg 2021-07-31 Pier 5.jpg']);
  expect((await pixmill(folder, ['info', 'in/c.jpg', '--metadata'])).stdout).toContain('GPSLatitude  -33.5');
  expect(await inspect(`${folder}/in/a.jpg`)).not.toHaveProperty('metadata');
});
