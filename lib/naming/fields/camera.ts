import type { ImageMetadata, TagValue } from '../../engine/metadata.js';
import { PixmillError } from '../../errors/pixmill-error.js';
import { suggest } from '../../errors/suggest.js';
import { FALLBACK } from '../arguments.js';
import { defineField, type RenderContext } from '../field.js';
import { EXIF_TAGS, exifTagNamed, METADATA_FIELDS, metadataNameOf, metadataValue } from '../metadata.js';
import type { NameSubject } from '../subject.js';

/** Photographers write shorter exposures as fractions. */
const LONGEST_FRACTION = 0.25;

function metadataOf({ header }: NameSubject): ImageMetadata | undefined {
  if (!header) throw new PixmillError('invalid-argument', "the image's metadata is not known here");
  return header.metadata;
}

function missing(what: string, fallback: string | undefined, { warn }: RenderContext): string {
  if (fallback === undefined)
    warn(`${what} is empty for a file whose metadata lacks it; a last argument gives a fallback`);
  return fallback ?? '';
}

/** Makers write "NIKON CORPORATION" and "NIKON D90", but "Apple" and "iPhone 15". */
function cameraName(make: string, model: string): string {
  const brand = /^om digital/i.test(make) ? 'OM' : make.replace(/^eastman /i, '').replace(/[ ,].*/s, '');
  const isNamed = model.toLowerCase().startsWith(brand.toLowerCase()) || /^pentax/i.test(model);
  return isNamed ? model : `${brand} ${model}`.trim();
}

function formatValue(tag: string, value: TagValue): string {
  if (typeof value !== 'number') return [value].flat().join(', ');
  // A file name cannot hold the slash of 1/250.
  if (tag === 'ExposureTime' && value > 0 && value <= LONGEST_FRACTION) return `1-${Math.round(1 / value)}`;
  return String(Number(value.toFixed(tag.startsWith('GPS') ? 6 : 2)));
}

defineField({
  name: 'camera',
  summary: "The camera's brand and model, from EXIF",
  arguments: [FALLBACK],
  examples: ['[camera]'],
  needs: ['exif'],
  render(subject, [fallback], context) {
    const tags = metadataOf(subject)?.tags;
    const name = cameraName(String(tags?.Make ?? ''), String(tags?.Model ?? ''));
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
    const tag = exifTagNamed(name);
    if (tag) return { tag, fallback };
    const wayOut = suggest(name, EXIF_TAGS, '"pixmill fields exif" lists them');
    throw new PixmillError('invalid-argument', `unknown EXIF tag "${name}"; ${wayOut}`);
  },
  render(subject, { tag, fallback }, context) {
    const value = metadataOf(subject)?.tags[tag];
    return value === undefined ? missing(`[exif, ${tag}]`, fallback, context) : formatValue(tag, value);
  },
});

defineField({
  name: 'metadata',
  summary: 'A field or tag, from EXIF, XMP, IPTC or a PNG text',
  arguments: [
    {
      name: 'name',
      summary: `One of ${METADATA_FIELDS.join(', ')}, or a tag such as LensModel, xmp:Label or iptc:City`,
      required: true,
    },
    FALLBACK,
  ],
  examples: ['[metadata, title]', '[metadata, rating, 0]'],
  needs: ['exif'],
  prepare: ([name = '', fallback]) => ({ name: metadataNameOf(name), fallback }),
  render(subject, { name, fallback }, context) {
    const value = metadataValue(metadataOf(subject), name);
    return value === undefined ? missing(`[metadata, ${name}]`, fallback, context) : formatValue(name, value);
  },
});
