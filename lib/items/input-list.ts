import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { PixmillError } from '../errors/pixmill-error.js';
import { decodeAs } from '../text/code-pages.js';
import { decodeCharacters, markedEncoding } from '../text/decode.js';

const LINE_END = /\r\n?|[\n\u2028\u2029]/;
const NON_ASCII = /[^\0-\x7f]/;
/** Anything that a step of `TIDYING` might change. */
const UNTIDY = /^(?:[\s"'“‘~\u200B-\u200F\u202A-\u202E]|file:)|[\s,;\p{Cc}\u200B-\u200F\u202A-\u202E]$/iu;
/** Spaces, and the invisible marks that Windows puts around a copied path. */
const PADDING = /[\s\p{Cc}\u200B-\u200F\u202A-\u202E]/u;

/** What a list that is not Unicode may have been saved in. The first is assumed when no reading exists. */
const CODE_PAGES = [
  ...['windows-1252', 'cp850', 'cp437', 'macintosh', 'windows-1250', 'iso-8859-2', 'windows-1251', 'ibm866', 'koi8-r'],
  ...['windows-1253', 'windows-1254', 'windows-1255', 'windows-1256', 'windows-1257', 'windows-874', 'iso-8859-15'],
  ...['shift_jis', 'euc-jp', 'gb18030', 'big5', 'euc-kr'],
];

function trim(text: string, padding: RegExp = PADDING): string {
  let [start, end] = [0, text.length];
  while (start < end && PADDING.test(text.charAt(start))) start++;
  while (start < end && padding.test(text.charAt(end - 1))) end--;
  return text.slice(start, end);
}

/** Spreadsheets pad every row to the width of the widest. */
const withoutEmptyCells = (text: string): string => trim(text, /[\s,;]/);

function unquote(text: string): string {
  const inner = text.slice(1, -1);
  const quotes = text.length < 2 ? '' : `${text.at(0)}${text.at(-1)}`;
  if (quotes === '""') return inner.replaceAll('""', '"');
  if (quotes === "''") return inner.replaceAll("'\\''", "'");
  return quotes === '“”' || quotes === '‘’' ? inner : text;
}

function fromFileUrl(text: string): string {
  if (!/^file:\//i.test(text)) return text;
  try {
    // In a URL these would start a query or a fragment, and the rest of the name would be lost.
    return fileURLToPath(text.replaceAll(/[?#]|%(?![\da-f]{2})/gi, encodeURIComponent));
  } catch {
    // It names another host or is malformed, and is reported as a missing input.
    return text;
  }
}

const expandHome = (text: string): string => (/^~[\\/]/.test(text) ? homedir() + text.slice(1) : text);

const TIDYING: readonly ((text: string) => string)[] = [
  trim,
  withoutEmptyCells,
  unquote,
  trim,
  fromFileUrl,
  expandHome,
];

const hasForeignBackslash = (text: string): boolean => path.sep === '/' && text.includes('\\');

/** What a line may mean, from the most literal to the likeliest. */
function readingsOf(line: string): string[] {
  const readings = [line];
  let text = line;
  if (UNTIDY.test(line)) {
    for (const tidy of TIDYING) {
      text = tidy(text);
      readings.push(text);
    }
  }
  if (hasForeignBackslash(text))
    readings.push(text.replaceAll(/\\([^\p{L}\p{N}._-])/gu, '$1'), text.replaceAll('\\', '/'));
  return readings;
}

/** macOS writes an accent apart from its letter, and most other systems write the two as one character. */
function spellingsOf(text: string): string[] {
  return NON_ASCII.test(text) ? [text, text.normalize('NFC'), text.normalize('NFD')] : [text];
}

interface Resolved {
  readonly file: string;
  /** The disk was asked, and has it. */
  readonly confirmed: boolean;
}

/** Nothing for a blank line. A line that can mean only one thing costs no file system call, unless `confirm` is set. */
function resolveLine(line: string, folder: string, confirm = false): Resolved | undefined {
  const readings = readingsOf(line);
  const likeliest = readings.at(-1);
  if (!likeliest) return undefined;
  const candidates = new Set(readings.flatMap(spellingsOf));
  if (candidates.size > 1 || confirm) {
    const file = [...candidates].map((text) => path.resolve(folder, text)).find((candidate) => existsSync(candidate));
    if (file !== undefined) return { file, confirmed: true };
  }
  return { file: path.resolve(folder, likeliest), confirmed: false };
}

/** `line` holds one byte in each character. */
function resolveLegacyLine(line: string, number: number, folder: string): Resolved | undefined {
  if (!NON_ASCII.test(line)) return resolveLine(line, folder);
  const bytes = Buffer.from(line, 'latin1');
  const texts = new Set(['utf-8', ...CODE_PAGES].flatMap((encoding) => decodeAs(bytes, encoding) ?? []));
  const readings = [...texts].map((text) => resolveLine(text, folder, true));
  const [first, second] = new Set(readings.flatMap((reading) => (reading?.confirmed ? reading.file : [])));
  if (second !== undefined) {
    const cause = `line ${number} of the input list is not Unicode, and could mean "${first}" or "${second}"`;
    throw new PixmillError('invalid-argument', `${cause}; save the list as UTF-8`);
  }
  return first === undefined ? readings[0] : { file: first, confirmed: true };
}

function splitEntries(text: string): string[] {
  // A name in a NUL-separated list may hold line breaks.
  return text.split(text.includes('\0') ? '\0' : LINE_END);
}

/** The output of `find -print0` passes for UTF-16 when it has a name of one letter. The disk settles it. */
function isNulSeparated(bytes: Buffer, folder: string): boolean {
  const [first, second] = [bytes.indexOf(0), bytes.indexOf(0, bytes.indexOf(0) + 1)];
  if (first < 1 || second < 0 || markedEncoding(bytes) !== undefined) return false;
  const names = [bytes.toString('utf8', 0, first), bytes.toString('utf8', first + 1, second)];
  return names.some((name) => name.length > 1) && names.every((name) => existsSync(path.resolve(folder, name)));
}

/**
 * The absolute paths in a list of inputs, however it was saved; `folder` is what relative ones start from.
 * Where a line has several readings, the most literal one that exists is taken.
 */
export function parseInputList(bytes: Uint8Array, folder: string): string[] {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const decoded = decodeCharacters(bytes);
  const isMisread = !decoded.text.includes('\0') && isNulSeparated(buffer, folder);
  const resolved =
    decoded.guessed || isMisread
      ? splitEntries(buffer.toString('latin1')).map((line, index) => resolveLegacyLine(line, index + 1, folder))
      : splitEntries(decoded.text).map((line) => resolveLine(line, folder));
  return resolved.flatMap((entry) => entry?.file ?? []);
}
