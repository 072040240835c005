import { isUtf8 } from 'node:buffer';
import type { Header } from '../engine/header.js';
import type { Arguments } from '../engine/job.js';
import { formats } from '../formats/format.js';
import { isGiven } from './checks.js';
import type { Input } from './input-options.js';
import { asStored, checkLimits, chosenPages, isFile, libvipsSourceOf, open, ownSourceOf, traitsOf } from './open.js';
import { spaceNamed, stacked } from './picture.js';
import { CHANNEL_STATS, type ChannelStats, type Metadata, type Stats } from './results.js';
import { nameOf, type Visit } from './visit.js';

/** sharp's names for libvips's header fields that it passes on as they are. */
const PLAIN_FIELDS = {
  orientation: 'orientation',
  chromaSubsampling: 'jpeg-chroma-subsample',
  bitsPerSample: 'bits-per-sample',
  pages: 'n-pages',
  loop: 'loop',
  delay: 'delay',
  pagePrimary: 'heif-primary',
  compression: 'heif-compression',
  subifds: 'n-subifds',
  exif: 'exif-data',
  icc: 'icc-profile-data',
  iptc: 'iptc-data',
  xmp: 'xmp-data',
  tifftagPhotoshop: 'photoshop-data',
} satisfies { [Key in keyof Metadata]?: string };

const MILLIMETRES_PER_INCH = 25.4;

/** A format that libvips cannot read, in libvips's terms. */
function fieldsOf(header: Header): Arguments {
  const { width, height, bands, format, space } = traitsOf(header);
  const isTurned = header.orientation >= 5;
  return {
    ...{ width: isTurned ? height : width, height: isTurned ? width : height, bands, format, interpretation: space },
    xres: (header.density?.x ?? 0) / MILLIMETRES_PER_INCH,
    orientation: header.orientation > 1 ? header.orientation : undefined,
    'bits-per-sample': header.depth,
    'n-pages': header.frames > 1 ? header.frames : undefined,
    delay: header.delays,
    loop: header.loop,
    'exif-data': header.exif && Buffer.concat([Buffer.from('Exif\0\0'), header.exif]),
    'has-profile': header.profile,
  };
}

function backgroundOf({ background }: Arguments): Metadata['background'] {
  if (!Array.isArray(background)) return undefined;
  const [r, g, b] = background;
  return background.length >= 3 ? { r, g, b } : { gray: Math.round((r * 100) / 255) };
}

function commentsOf(fields: Arguments): Metadata['comments'] {
  const comments = Object.entries(fields).flatMap(([name, text]) => {
    const keyword = /^png-comment-\d+-(.*)$/s.exec(name)?.[1];
    return keyword ? [{ keyword, text: String(text) }] : [];
  });
  return comments.length > 0 ? comments : undefined;
}

function metadataFrom(format: string, fields: Arguments, pages: number, { data }: Input): Metadata {
  const [width, pageHeight, channels] = [fields.width, fields.height, fields.bands].map(Number) as [
    number,
    number,
    number,
  ];
  const height = pageHeight * pages;
  const [space, xmp, unit] = [String(fields.interpretation), fields['xmp-data'], fields['resolution-unit']];
  const typeName = format !== 'heif' ? format : fields['heif-compression'] === 'av1' ? 'avif' : 'heic';
  const all = {
    format,
    mediaType: format === 'raw' ? undefined : formats().find(typeName)?.mimeTypes[0],
    size: typeof data === 'object' ? data.byteLength : undefined,
    ...{ width, height, space, channels, depth: fields.format },
    density: Number(fields.xres) > 1 ? Math.round(Number(fields.xres) * MILLIMETRES_PER_INCH) : undefined,
    resolutionUnit: unit === 'in' ? 'inch' : unit,
    isProgressive: Boolean(fields.interlaced),
    isPalette: Boolean(fields.palette),
    hasProfile: Boolean(fields['icc-profile-data'] ?? fields['has-profile']),
    hasAlpha: space !== 'multiband' && channels > spaceNamed(space).colours,
    autoOrient: Number(fields.orientation) >= 5 ? { width: height, height: width } : { width, height },
    pageHeight: pages > 1 ? pageHeight : undefined,
    background: backgroundOf(fields),
    comments: commentsOf(fields),
    xmpAsString: Buffer.isBuffer(xmp) && isUtf8(xmp) ? xmp.toString() : undefined,
    gainMap: fields['gainmap-data'] && { image: fields['gainmap-data'] },
    ...Object.fromEntries(Object.entries(PLAIN_FIELDS).map(([name, field]) => [name, fields[field]])),
  };
  return Object.fromEntries(Object.entries(all).filter(([, value]) => isGiven(value))) as unknown as Metadata;
}

/** Where libvips can read the header, it does, so that every field is the one that sharp gives. */
export async function metadataOf(input: Input, visit: Visit): Promise<Metadata> {
  if (!isFile(input)) {
    const { pages, format, density } = await open(input, visit);
    const { space, ...traits } = pages[0].traits;
    const fields = { ...traits, interpretation: space, xres: (density?.x ?? 0) / MILLIMETRES_PER_INCH };
    return metadataFrom(
      format,
      pages.length > 1 ? { ...fields, 'n-pages': pages.length } : fields,
      pages.length,
      input,
    );
  }
  const name = nameOf(input);
  const header = await visit
    .probe(libvipsSourceOf(input), name)
    .catch(() => visit.probe(ownSourceOf(input), name, true));
  const isOwn = header.format !== 'libvips';
  let fields = isOwn ? fieldsOf(header) : (header.details as Arguments);
  const format = isOwn
    ? header.format
    : String(fields['vips-loader'])
        .replace(/load.*/, '')
        .replace('uhdr', 'jpeg');
  const { first, count } = fields['n-pages'] ? chosenPages(input, header.frames) : { first: 0, count: 1 };
  if (first > 0 && format !== 'heif') {
    const { pages, orientation } = await open(input, visit);
    const [{ width, height }] = asStored(pages, orientation);
    fields = { ...fields, width, height };
  }
  checkLimits(input, header, count, Number(fields.bands));
  return metadataFrom(format === 'heic' || format === 'avif' ? 'heif' : format, fields, count, input);
}

const LAPLACIAN = { matrix: [0, 1, 0, 1, -4, 1, 0, 1, 0], width: 3, scale: 9 };
const BINS = 16;

export async function statsOf(input: Input, visit: Visit): Promise<Stats> {
  const { pages, orientation } = await open(input, visit);
  const picture = stacked(asStored(pages, orientation));
  const { bands } = picture.traits;
  const grey = picture.toSpace('b-w').bands(0);
  const [entropy = 0, sharpness = 0, ...rest] = await visit.ask(
    grey.call('hist_find').measured('hist_entropy', {}, 'out'),
    // One pixel has no deviation, and the mean of its Laplacian is the 0 that is wanted.
    grey.call('conv', { mask: LAPLACIAN }).measured(grey.width * grey.height > 1 ? 'deviate' : 'avg', {}, 'out'),
    picture.call('stats').term,
    picture.toSpace('srgb').withoutAlpha().call('hist_find_ndim', { bins: BINS }).term,
  );
  // The first row is of all bands together.
  const channels = Array.from({ length: bands }, (_, band) =>
    Object.fromEntries(CHANNEL_STATS.map((name, column) => [name, rest[(band + 1) * CHANNEL_STATS.length + column]])),
  ) as ChannelStats[];
  const counts = rest.slice(-(BINS ** 3));
  const fullest = counts.indexOf(Math.max(...counts));
  const middleOf = (stride: number): number => ((Math.floor(fullest / stride) % BINS) + 0.5) * (256 / BINS);
  return {
    channels,
    isOpaque: !picture.hasAlpha || channels.at(-1)?.min === picture.opaque,
    entropy: Math.abs(entropy),
    sharpness,
    dominant: { r: middleOf(BINS), g: middleOf(BINS ** 2), b: middleOf(1) },
  };
}
