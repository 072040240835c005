import { PixmillError } from '../../errors/pixmill-error.js';
import { suggest } from '../../errors/suggest.js';
import { FALLBACK } from '../arguments.js';
import { EXIF_TAGS, ExifReader, type ExifTag } from '../exif.js';
import { defineField, type RenderContext } from '../field.js';
import type { NameSubject } from '../subject.js';

/** What ExifTool or other versions of the standard call some tags. */
const OTHER_NAMES = new Map<string, ExifTag>([
  ['createdate', 'DateTimeDigitized'],
  ['exposurecompensation', 'ExposureBiasValue'],
  ['focallengthin35mmformat', 'FocalLengthIn35mmFilm'],
  ['isospeedratings', 'ISO'],
  ['modifydate', 'DateTime'],
  ['ownername', 'CameraOwnerName'],
  ['photographicsensitivity', 'ISO'],
  ['serialnumber', 'BodySerialNumber'],
]);

/** Photographers write shorter exposures as fractions. */
const LONGEST_FRACTION = 0.25;

function exifOf({ header }: NameSubject): ExifReader | undefined {
  if (!header) throw new PixmillError('invalid-argument', "the image's EXIF is not known here");
  return header.exif && new ExifReader(header.exif);
}

function missing(what: string, fallback: string | undefined, { warn }: RenderContext): string {
  if (fallback === undefined) warn(`${what} is empty for a file whose EXIF lacks it; a last argument gives a fallback`);
  return fallback ?? '';
}

/** Makers write "NIKON CORPORATION" and "NIKON D90", but "Apple" and "iPhone 15". */
function cameraName(make: string, model: string): string {
  const brand = /^om digital/i.test(make) ? 'OM' : make.replace(/^eastman /i, '').replace(/[ ,].*/s, '');
  const isNamed = model.toLowerCase().startsWith(brand.toLowerCase()) || /^pentax/i.test(model);
  return isNamed ? model : `${brand} ${model}`.trim();
}

function formatValue(tag: ExifTag, value: string | number): string {
  if (typeof value === 'string') return value;
  // A file name cannot hold the slash of 1/250.
  if (tag === 'ExposureTime' && value > 0 && value <= LONGEST_FRACTION) return `1-${Math.round(1 / value)}`;
  return String(Number(value.toFixed(2)));
}

defineField({
  name: 'camera',
  summary: "The camera's brand and model, from EXIF",
  arguments: [FALLBACK],
  examples: ['[camera]'],
  needs: ['exif'],
  render(subject, [fallback], context) {
    const exif = exifOf(subject);
    const name = cameraName(String(exif?.get('Make') ?? ''), String(exif?.get('Model') ?? ''));
    return name || missing('[camera]', fallback, context);
  },
});

defineField({
  name: 'exif',
  summary: 'An EXIF tag',
  arguments: [{ name: 'tag', summary: `One of ${EXIF_TAGS.join(', ')}`, required: true }, FALLBACK],
  examples: ['[exif, ISO]', '[exif, Artist, anonymous]'],
  needs: ['exif'],
  prepare([name = '', fallback]) {
    const wanted = name.toLowerCase().replaceAll(' ', '');
    const tag = EXIF_TAGS.find((known) => known.toLowerCase() === wanted) ?? OTHER_NAMES.get(wanted);
    if (tag) return { tag, fallback };
    const wayOut = suggest(name, EXIF_TAGS, '"pixmill fields exif" lists them');
    throw new PixmillError('invalid-argument', `unknown EXIF tag "${name}"; ${wayOut}`);
  },
  render(subject, { tag, fallback }, context) {
    const value = exifOf(subject)?.get(tag);
    return value === undefined ? missing(`[exif, ${tag}]`, fallback, context) : formatValue(tag, value);
  },
});
