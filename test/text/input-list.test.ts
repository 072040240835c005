import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeEach, expect, it, vi } from 'vitest';
import { parseInputList } from '../../lib/items/input-list.js';
import { scratchFolder } from '../support/files.js';
import { ENCODINGS } from './encodings.js';

vi.mock('node:fs', { spy: true });

let folder: string;
beforeEach(() => {
  folder = scratchFolder();
});

function create(...names: string[]) {
  for (const file of names.map((name) => path.join(folder, name))) {
    mkdirSync(path.dirname(file), { recursive: true });
    writeFileSync(file, '');
  }
}

const parse = (list: string | Buffer) =>
  parseInputList(Buffer.from(list), folder).map((file) => path.relative(folder, file));

it.each(ENCODINGS)('reads $name with any separator', ({ encode }) => {
  const names = ['a.jpg', 'café 1.png', '写真/一.jpg'];
  for (const end of ['\n', '\r\n', '\r', '\0']) expect(parse(encode(names.join(end) + end))).toEqual(names);
});

it.each([
  ['"my photo.jpg"', 'my photo.jpg'],
  ['"say ""hi"", twice.jpg",,', 'say "hi", twice.jpg'],
  ["'it'\\''s.jpg'", "it's.jpg"],
  ["'tis.jpg", "'tis.jpg"],
  ['“a.jpg”', 'a.jpg'],
  [' \ta.jpg \u00A0', 'a.jpg'],
  ['\u202Aa.jpg', 'a.jpg'],
  ['\n \n""\n;;\na.jpg;\n\x1a', 'a.jpg'],
  ['.\\trip\\a.jpg', 'trip/a.jpg'],
  ['#1 [a].jpg', '#1 [a].jpg'],
])('reads %j as %j', (line, name) => {
  expect(parse(line)).toEqual([name]);
});

it('reads file URLs, escaped or not', () => {
  const base = pathToFileURL(folder).href;
  expect(parse(`${base}/caf%C3%A9%201.jpg\n${base}/100% #1.jpg`)).toEqual(['café 1.jpg', '100% #1.jpg']);
});

it('prefers the most literal reading that exists', () => {
  create('"a.jpg"', 'a.jpg', 'b.jpg ', 'b.jpg', 'c\\d.jpg', 'e f.jpg');
  expect(parse('"a.jpg"\nb.jpg \nc\\d.jpg\ne\\ f.jpg')).toEqual(['"a.jpg"', 'b.jpg ', 'c\\d.jpg', 'e f.jpg']);
});

it('finds a file whose accents are stored the other way', () => {
  create('caf\u00E9.jpg');
  expect(parse('cafe\u0301.jpg').map((name) => existsSync(path.join(folder, name)))).toEqual([true]);
});

it('keeps line breaks in NUL-separated names, and does not take short ones for UTF-16', () => {
  create('abc', 'd');
  expect(parse('a\nb.jpg\0c.jpg\0')).toEqual(['a\nb.jpg', 'c.jpg']);
  expect(parse('abc\0d\0')).toEqual(['abc', 'd']);
});

it('finds the code page from the files that exist', () => {
  create('café.jpg', 'да.jpg', '写真.jpg');
  const list = Buffer.from('caf\x82.jpg\r\n\xe4\xe0.jpg\r\n\x8e\xca\x90\x5e.jpg\r\nlost\x80.jpg', 'latin1');
  expect(parse(list)).toEqual(['café.jpg', 'да.jpg', '写真.jpg', 'lost€.jpg']);
});

it('refuses a line that names different files in different code pages', () => {
  create('è.jpg', 'č.jpg');
  expect(() => parse(Buffer.from('a.jpg\n\xe8.jpg', 'latin1'))).toThrow(/line 2 .*è\.jpg.*č\.jpg.*UTF-8/);
});

it('asks the disk only about lines that are in doubt', () => {
  vi.mocked(existsSync).mockClear();
  parse('a.jpg\r\n/photos/my trip/b.jpg\r\n\r\n写真.jpg\r\n');
  expect(existsSync).not.toHaveBeenCalled();
  parse('"a.jpg"');
  expect(existsSync).toHaveBeenCalled();
});
