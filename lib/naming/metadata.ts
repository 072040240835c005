import type { ImageMetadata, TagValue } from '../engine/metadata.js';
import { PixmillError } from '../errors/pixmill-error.js';
import { suggest } from '../errors/suggest.js';
import type { WallTime } from '../text/strftime.js';

export const METADATA_FIELDS = [
  'title',
  'description',
  'creator',
  'copyright',
  'credit',
  'keywords',
  'rating',
  'date',
] as const satisfies (keyof ImageMetadata)[];

/** Those of native/metadata/exif_tags.cpp, by their names in the standard. */
export const EXIF_TAGS: readonly string[] = `
  DocumentName ImageDescription Make Model Software DateTime Artist HostComputer Rating RatingPercent Copyright
  XPTitle XPComment XPAuthor XPKeywords XPSubject ExposureTime FNumber ExposureProgram ISO DateTimeOriginal
  DateTimeDigitized OffsetTime OffsetTimeOriginal OffsetTimeDigitized ExposureBiasValue SubjectDistance MeteringMode
  Flash FocalLength MakerNote UserComment SubSecTime SubSecTimeOriginal SubSecTimeDigitized WhiteBalance
  FocalLengthIn35mmFilm ImageUniqueID CameraOwnerName BodySerialNumber LensMake LensModel LensSerialNumber
  GPSLatitude GPSLongitude GPSAltitude`
  .trim()
  .split(/\s+/);

/** What ExifTool or other versions of the standard call some tags. */
const OTHER_NAMES = new Map([
  ['createdate', 'DateTimeDigitized'],
  ['exposurecompensation', 'ExposureBiasValue'],
  ['focallengthin35mmformat', 'FocalLengthIn35mmFilm'],
  ['isospeedratings', 'ISO'],
  ['modifydate', 'DateTime'],
  ['ownername', 'CameraOwnerName'],
  ['photographicsensitivity', 'ISO'],
  ['serialnumber', 'BodySerialNumber'],
]);

export function exifTagNamed(name: string): string | undefined {
  const wanted = name.toLowerCase().replaceAll(' ', '');
  return EXIF_TAGS.find((known) => known.toLowerCase() === wanted) ?? OTHER_NAMES.get(wanted);
}

/** A field, an EXIF tag, or a name with a prefix, as the engine spells it. Throws for any other. */
export function metadataNameOf(written: string): string {
  const name = written.trim().replace(/^(iptc|text):/i, (prefix) => prefix.toLowerCase());
  const field = METADATA_FIELDS.find((known) => known === name.toLowerCase());
  const known = name.includes(':') ? name : (field ?? exifTagNamed(name));
  if (known) return known;
  const others = 'name a field such as title, an EXIF tag such as LensModel, or xmp:Label, iptc:City or text:Comment';
  const wayOut = suggest(name, [...METADATA_FIELDS, ...EXIF_TAGS], others);
  throw new PixmillError('invalid-argument', `unknown metadata "${name}"; ${wayOut}`);
}

/** `name` comes from `metadataNameOf`. */
export function metadataValue(metadata: ImageMetadata | undefined, name: string): TagValue | undefined {
  const field = METADATA_FIELDS.find((known) => known === name);
  return field ? metadata?.[field] : metadata?.tags[name];
}

const DATE_TIME = /^(\d{4})\D(\d\d)\D(\d\d)(?:\D(\d\d)\D(\d\d)(?::(\d\d)(?:\.(\d+))?)?)?(?:(Z)|([+-])(\d\d):?(\d\d))?/;

/** ISO 8601, or EXIF's form with colons. */
export function parseTime(text: string): WallTime | undefined {
  const match = DATE_TIME.exec(text);
  if (!match) return undefined;
  const [, year, month, day, hour = '00', minute = '00', second = '00', fraction = '', utc, sign, hours, minutes] =
    match;
  const clock = new Date(`${year}-${month}-${day}T${hour}:${minute}:${second}Z`);
  // Cameras whose clock was never set write zeros; Date itself would take 30 February for a day in March.
  if (clock.getUTCDate() !== Number(day)) return undefined;
  const offsetMinutes = sign ? Number(`${sign}1`) * (Number(hours) * 60 + Number(minutes)) : utc ? 0 : undefined;
  return { clock, microsecond: Number(fraction.slice(0, 6).padEnd(6, '0')), offsetMinutes };
}

function exifTime({ tags }: ImageMetadata, kind: 'Digitized' | ''): WallTime | undefined {
  const fraction = /^\d+/.exec(String(tags[`SubSecTime${kind}`]))?.[0] ?? '0';
  return parseTime(`${tags[`DateTime${kind}`]}.${fraction}${tags[`OffsetTime${kind}`] ?? ''}`);
}

/** When the picture was taken, on the camera's clock; failing that, when it was scanned or last saved. */
export function captureTime(metadata: ImageMetadata | undefined): WallTime | undefined {
  return metadata && (parseTime(metadata.date ?? '') ?? exifTime(metadata, 'Digitized') ?? exifTime(metadata, ''));
}
