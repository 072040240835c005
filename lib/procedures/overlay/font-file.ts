// Text is drawn by family and style, so those of a font file must be read from it first.

export interface Face {
  readonly family: string;
  /** In the words of a Pango font description. */
  readonly style: string;
}

const WIDTHS = [
  'Ultra-Condensed',
  'Extra-Condensed',
  'Condensed',
  'Semi-Condensed',
  '',
  'Semi-Expanded',
  'Expanded',
  'Extra-Expanded',
  'Ultra-Expanded',
];
const [FAMILY, TYPOGRAPHIC_FAMILY] = [1, 16];
const MACINTOSH = 1;

/** Where each table of the first font starts. */
function tablesOf(file: Buffer): Map<string, number> {
  const start = file.toString('latin1', 0, 4) === 'ttcf' ? file.readUInt32BE(12) : 0;
  const records = Array.from({ length: file.readUInt16BE(start + 4) }, (_, index) => start + 12 + 16 * index);
  return new Map(records.map((at) => [file.toString('latin1', at, at + 4), file.readUInt32BE(at + 8)]));
}

function nameOf(file: Buffer, table: number, id: number): string | undefined {
  const records = Array.from({ length: file.readUInt16BE(table + 2) }, (_, index) => table + 6 + 12 * index);
  const record = records.find((at) => file.readUInt16BE(at + 6) === id);
  if (record === undefined) return undefined;
  const start = table + file.readUInt16BE(table + 4) + file.readUInt16BE(record + 10);
  const bytes = Buffer.from(file.subarray(start, start + file.readUInt16BE(record + 8)));
  return file.readUInt16BE(record) === MACINTOSH ? bytes.toString('latin1') : bytes.swap16().toString('utf16le');
}

function styleOf(file: Buffer, metrics: number | undefined): string {
  if (metrics === undefined) return '';
  const slant = file.readUInt16BE(metrics + 62) & 1 ? 'Italic' : '';
  return `weight=${file.readUInt16BE(metrics + 4)} ${WIDTHS[file.readUInt16BE(metrics + 6) - 1] ?? ''} ${slant}`;
}

/** Nothing when the bytes are no TrueType or OpenType font. */
export function faceOf(bytes: Uint8Array): Face | undefined {
  const file = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (!['\0\x01\0\0', 'OTTO', 'true', 'ttcf'].includes(file.toString('latin1', 0, 4))) return undefined;
  try {
    const tables = tablesOf(file);
    const names = tables.get('name');
    const family = names && (nameOf(file, names, TYPOGRAPHIC_FAMILY) ?? nameOf(file, names, FAMILY));
    return family ? { family, style: styleOf(file, tables.get('OS/2')) } : undefined;
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}
