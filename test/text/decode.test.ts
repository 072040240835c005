import { expect, it } from 'vitest';
import { decodeText } from '../../lib/text/decode.js';
import { ENCODINGS } from './encodings.js';

it.each(ENCODINGS)('reads $name', ({ encode }) => {
  for (const text of ['', 'plain', 'café €5 😀\n', '一最写真\n旅行\n', 'Привет.jpg']) {
    expect(decodeText(encode(text))).toEqual({ text, guessed: false });
  }
});

it('normalises line endings', () => {
  expect(decodeText(Buffer.from('a\r\nb\rc\n\nd\r\r\ne')).text).toBe('a\nb\nc\n\nd\ne');
});

it('says when it guessed Windows-1252', () => {
  expect(decodeText(Buffer.from([0x80, 0x93, 0xe9, 0x94]))).toEqual({ text: '€“é”', guessed: true });
});

it('takes a stated encoding, unless the file marks its own', () => {
  expect(decodeText(Buffer.from([0xe8]), { encoding: 'windows-1250' })).toEqual({ text: 'č', guessed: false });
  expect(decodeText(Buffer.from([0x82]), { encoding: 'cp850' }).text).toBe('é');
  expect(decodeText(Buffer.from('\uFEFFč'), { encoding: 'windows-1250' }).text).toBe('č');
});

it('refuses an unknown encoding, and bytes that break the stated one', () => {
  expect(() => decodeText(Buffer.from('a'), { encoding: 'klingon' })).toThrow('unknown text encoding "klingon"');
  expect(() => decodeText(Buffer.from([0xff, 0xfe, 0x61]))).toThrow('not valid UTF-16LE');
});
