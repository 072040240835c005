import { isUtf8 } from 'node:buffer';
import { PixmillError } from '../errors/pixmill-error.js';
import { decodeAs } from './code-pages.js';

export interface DecodedText {
  readonly text: string;
  /** The bytes were not Unicode and no encoding was given, so they were read as Windows-1252. */
  readonly guessed: boolean;
}

export interface DecodeOptions {
  /** Such as `windows-1250` or `shift_jis`. A byte-order mark overrules it. */
  readonly encoding?: string | undefined;
}

/** UTF-32LE comes before UTF-16LE, whose mark its own starts with. */
const BYTE_ORDER_MARKS = [
  ['utf-32le', [0xff, 0xfe, 0, 0]],
  ['utf-32be', [0, 0, 0xfe, 0xff]],
  ['utf-16le', [0xff, 0xfe]],
  ['utf-16be', [0xfe, 0xff]],
  ['utf-8', [0xef, 0xbb, 0xbf]],
] as const;

const SAMPLE_BYTES = 4096;

function decodeUtf32(bytes: Uint8Array, littleEndian: boolean): string | undefined {
  if (bytes.length % 4 !== 0) return undefined;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let text = '';
  for (let at = 0; at < bytes.length; at += 4) {
    const code = view.getUint32(at, littleEndian);
    if (code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff)) return undefined;
    if (at > 0 || code !== 0xfeff) text += String.fromCodePoint(code);
  }
  return text;
}

function decodeStrictly(bytes: Uint8Array, encoding: string): string | undefined {
  const utf32 = /^utf-?32-?(le|be)?$/i.exec(encoding);
  return utf32 ? decodeUtf32(bytes, utf32[1]?.toLowerCase() !== 'be') : decodeAs(bytes, encoding);
}

/** Counts line ends and neighbouring ASCII characters: text in any script has some, and only in the right byte order. */
function utf16Evidence(bytes: Uint8Array, littleEndian: boolean): number {
  const view = new DataView(bytes.buffer, bytes.byteOffset, Math.min(bytes.length, SAMPLE_BYTES));
  let evidence = 0;
  let followsAscii = false;
  for (let at = 0; at + 1 < view.byteLength; at += 2) {
    const unit = view.getUint16(at, littleEndian);
    const isAscii = unit > 0 && unit < 0x80;
    if (unit === 0x0a || unit === 0x0d || (isAscii && followsAscii)) evidence++;
    followsAscii = isAscii;
  }
  return evidence;
}

/** UTF-16 or UTF-32 that has no byte-order mark. */
function decodeUnmarkedWide(bytes: Uint8Array): string | undefined {
  if (!bytes.includes(0)) return undefined;
  const utf32 = decodeUtf32(bytes, true) ?? decodeUtf32(bytes, false);
  if (utf32 !== undefined) return utf32;
  const lead = utf16Evidence(bytes, true) - utf16Evidence(bytes, false);
  return lead === 0 ? undefined : decodeAs(bytes, lead > 0 ? 'utf-16le' : 'utf-16be');
}

export function markedEncoding(bytes: Uint8Array): string | undefined {
  return BYTE_ORDER_MARKS.find(([, mark]) => mark.every((byte, index) => bytes[index] === byte))?.[0];
}

/** As `decodeText`, with line endings left as they are. */
export function decodeCharacters(bytes: Uint8Array, options: DecodeOptions = {}): DecodedText {
  const stated = markedEncoding(bytes) ?? options.encoding;
  if (stated !== undefined) {
    const text = decodeStrictly(bytes, stated);
    if (text !== undefined) return { text, guessed: false };
    throw new PixmillError('corrupt', `the text is not valid ${stated.toUpperCase()}; save it again as UTF-8`);
  }
  const wide = decodeUnmarkedWide(bytes);
  if (wide !== undefined) return { text: wide, guessed: false };
  const guessed = !isUtf8(bytes);
  return { text: decodeAs(bytes, guessed ? 'windows-1252' : 'utf-8') ?? '', guessed };
}

/** The text of a file that a person saved, without a byte-order mark and with every line ending as `\n`. */
export function decodeText(bytes: Uint8Array, options: DecodeOptions = {}): DecodedText {
  const { text, guessed } = decodeCharacters(bytes, options);
  return { text: text.replaceAll(/\r+\n|\r/g, '\n'), guessed };
}
