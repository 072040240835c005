import { decodeAs } from '../text/code-pages.js';
import type { WallTime } from '../text/strftime.js';

/** By their names in the EXIF standard. */
const TAG_NUMBERS = {
  ImageDescription: 0x010e,
  Make: 0x010f,
  Model: 0x0110,
  Software: 0x0131,
  DateTime: 0x0132,
  Artist: 0x013b,
  Rating: 0x4746,
  Copyright: 0x8298,
  ExposureTime: 0x829a,
  FNumber: 0x829d,
  ISO: 0x8827,
  DateTimeOriginal: 0x9003,
  DateTimeDigitized: 0x9004,
  OffsetTime: 0x9010,
  OffsetTimeOriginal: 0x9011,
  OffsetTimeDigitized: 0x9012,
  ExposureBiasValue: 0x9204,
  FocalLength: 0x920a,
  SubSecTime: 0x9290,
  SubSecTimeOriginal: 0x9291,
  SubSecTimeDigitized: 0x9292,
  FocalLengthIn35mmFilm: 0xa405,
  ImageUniqueID: 0xa420,
  CameraOwnerName: 0xa430,
  BodySerialNumber: 0xa431,
  LensMake: 0xa433,
  LensModel: 0xa434,
} as const;

export type ExifTag = keyof typeof TAG_NUMBERS;
export const EXIF_TAGS = Object.keys(TAG_NUMBERS) as ExifTag[];

const EXIF_DIRECTORY = 0x8769;
const ENTRY_BYTES = 12;
const INLINE_BYTES = 4;
const MOST_TEXT_LENGTH = 1024;

const TYPE = { byte: 1, ascii: 2, short: 3, long: 4, rational: 5, sshort: 8, slong: 9, srational: 10, utf8: 129 };

/** Reads single tags from an EXIF block. Whatever is damaged or out of bounds counts as absent. */
export class ExifReader {
  readonly #bytes: Buffer;
  readonly #view: DataView;
  readonly #littleEndian: boolean;

  /** `bytes` start at the TIFF header. */
  constructor(bytes: Buffer) {
    this.#bytes = bytes;
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.#littleEndian = bytes[0] === 0x49;
  }

  /** Text is trimmed and never empty. Of several numbers, the first is given. */
  get(tag: ExifTag): string | number | undefined {
    try {
      const main = this.#uint32(4);
      const entry = this.#findEntry(main, TAG_NUMBERS[tag]) ?? this.#findInExifDirectory(main, TAG_NUMBERS[tag]);
      return entry === undefined ? undefined : this.#value(entry);
    } catch (error) {
      // The DataView does the bounds checks.
      if (error instanceof RangeError) return undefined;
      throw error;
    }
  }

  #uint16(at: number): number {
    return this.#view.getUint16(at, this.#littleEndian);
  }

  #uint32(at: number): number {
    return this.#view.getUint32(at, this.#littleEndian);
  }

  #int32(at: number): number {
    return this.#view.getInt32(at, this.#littleEndian);
  }

  #findEntry(directory: number, tag: number): number | undefined {
    const end = directory + 2 + this.#uint16(directory) * ENTRY_BYTES;
    for (let entry = directory + 2; entry < end; entry += ENTRY_BYTES) {
      if (this.#uint16(entry) === tag) return entry;
    }
    return undefined;
  }

  #findInExifDirectory(main: number, tag: number): number | undefined {
    const pointer = this.#findEntry(main, EXIF_DIRECTORY);
    return pointer === undefined ? undefined : this.#findEntry(this.#uint32(pointer + 8), tag);
  }

  #value(entry: number): string | number | undefined {
    const count = this.#uint32(entry + 4);
    if (count === 0) return undefined;
    const start = (bytesEach: number): number =>
      count * bytesEach > INLINE_BYTES ? this.#uint32(entry + 8) : entry + 8;
    const finite = (value: number): number | undefined => (Number.isFinite(value) ? value : undefined);
    switch (this.#uint16(entry + 2)) {
      case TYPE.ascii:
      case TYPE.utf8:
        return this.#text(start(1), count);
      case TYPE.byte:
        return this.#view.getUint8(start(1));
      case TYPE.short:
        return this.#uint16(start(2));
      case TYPE.sshort:
        return this.#view.getInt16(start(2), this.#littleEndian);
      case TYPE.long:
        return this.#uint32(start(4));
      case TYPE.slong:
        return this.#int32(start(4));
      case TYPE.rational:
        return finite(this.#uint32(start(8)) / this.#uint32(start(8) + 4));
      case TYPE.srational:
        return finite(this.#int32(start(8)) / this.#int32(start(8) + 4));
      default:
        return undefined;
    }
  }

  #text(start: number, length: number): string | undefined {
    if (start + length > this.#bytes.length) return undefined;
    const stored = this.#bytes.subarray(start, start + length);
    const bytes = stored.includes(0) ? stored.subarray(0, stored.indexOf(0)) : stored;
    // The standard asks for ASCII, but programs write UTF-8 or their own code page.
    const text = decodeAs(bytes, 'utf-8') ?? decodeAs(bytes, 'windows-1252');
    return text?.slice(0, MOST_TEXT_LENGTH).trim() || undefined;
  }
}

const DATE_TIME = /^(\d{4})\D(\d\d)\D(\d\d)(?:\D(\d\d)\D(\d\d)(?:\D(\d\d))?)?/;

function readTime(exif: ExifReader, kind: 'Original' | 'Digitized' | ''): WallTime | undefined {
  const match = DATE_TIME.exec(String(exif.get(`DateTime${kind}`)));
  if (!match) return undefined;
  const [, year, month, day, hour = '00', minute = '00', second = '00'] = match;
  const clock = new Date(`${year}-${month}-${day}T${hour}:${minute}:${second}Z`);
  // Cameras whose clock was never set write zeros; Date itself would take 30 February for a day in March.
  if (clock.getUTCDate() !== Number(day)) return undefined;
  const fraction = /^\d{1,6}/.exec(String(exif.get(`SubSecTime${kind}`)))?.[0] ?? '';
  const [, sign, hours, minutes] = /^([+-])(\d\d):(\d\d)$/.exec(String(exif.get(`OffsetTime${kind}`))) ?? [];
  const offsetMinutes = sign ? Number(`${sign}1`) * (Number(hours) * 60 + Number(minutes)) : undefined;
  return { clock, microsecond: Number(fraction.padEnd(6, '0')), offsetMinutes };
}

/** When the picture was taken, on the camera's clock; failing that, when it was scanned or last saved. */
export function captureTime(exif: ExifReader): WallTime | undefined {
  return readTime(exif, 'Original') ?? readTime(exif, 'Digitized') ?? readTime(exif, '');
}
