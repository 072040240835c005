import path from 'node:path';
import { load, sameSize } from '../document/graph.js';
import type { Header, Size } from '../engine/header.js';
import type { Arguments, Density, SourceSpec } from '../engine/job.js';
import { PixmillError } from '../errors/pixmill-error.js';
import { refusal } from './checks.js';
import { BLACK } from './colour.js';
import { createdPages, rawPages, textPicture } from './created.js';
import { ableToShow, cropped, inkFor, turned } from './geometry.js';
import { allowedFormats } from './guards.js';
import { DEFAULT_CHANNEL_LIMIT, DEFAULT_PIXEL_LIMIT, type Input } from './input-options.js';
import { Picture, spaceFor, stacked, type Traits } from './picture.js';
import { listOf, mapPages, type Pages } from './settings.js';
import { nameOf, type Visit } from './visit.js';

export interface Opened {
  /** Upright, and in the colours of the file. */
  readonly pages: Pages;
  /** The engine's name for it. */
  readonly format: string;
  readonly orientation: number;
  readonly source?: SourceSpec;
  /** Whether the pages have a profile, and what it is. */
  readonly profile?: Header['profile'];
  readonly density?: Density | undefined;
  readonly delays?: readonly number[] | undefined;
  readonly loop?: number | undefined;
  readonly textDpi?: number;
}

const LONGEST_SVG_SIDE = 32767;

export function checkLimits(input: Input, { width, height }: Size, pages: number, channels: number): void {
  const { limitInputPixels = DEFAULT_PIXEL_LIMIT, limitInputChannels = DEFAULT_CHANNEL_LIMIT } = input;
  const past = (amount: string, key: string): PixmillError =>
    new PixmillError('limit-exceeded', `${nameOf(input)}: it has ${amount}, which is more than \`${key}\` allows`);
  if (width * height * pages > limitInputPixels) throw past(`${width}x${height * pages} pixels`, 'limitInputPixels');
  if (channels > limitInputChannels) throw past(`${channels} channels`, 'limitInputChannels');
}

/** The pages that the options choose of all those that a file has. */
export function chosenPages(input: Input, all: number): { first: number; count: number } {
  const { page: first = 0, animated, pages = animated ? -1 : 1 } = input;
  const count = pages < 1 ? all - first : pages;
  if (count < 1 || first + count > all)
    throw refusal(`${nameOf(input)}: it has ${all} pages, counted from 0; lower \`page\` or \`pages\``);
  return { first, count };
}

export function sourceOf({ data }: Input, options: Arguments): SourceSpec {
  if (typeof data === 'string') return { path: path.resolve(data), options };
  const { buffer, byteOffset, byteLength } = data as NodeJS.TypedArray;
  return { bytes: new Uint8Array(buffer, byteOffset, byteLength), options };
}

/** The input as libvips's own loaders see it, as far as they are allowed to. */
export function libvipsSourceOf(input: Input): SourceSpec {
  const { density: dpi, unlimited, svg, tiff, subifd = tiff?.subifd } = input;
  const allowed = allowedFormats(typeof input.data === 'string');
  const loaders: [format: string, loader: string, args?: Arguments][] = [
    ['jpeg', 'jpeg', { unlimited }],
    ['jpeg', 'uhdr'],
    ['png', 'png', { unlimited }],
    ['webp', 'webp'],
    ['gif', 'gif'],
    ['avif', 'heif', { unlimited }],
    ['tiff', 'tiff', { subifd, unlimited }],
    ['svg', 'svg', { dpi, unlimited, stylesheet: svg?.stylesheet, high_bitdepth: svg?.highBitdepth }],
  ];
  const entries = loaders
    .filter(([format]) => !allowed || allowed.includes(format))
    .map(([, loader, args = {}]) => [`${loader}load_source`, args]);
  return { ...sourceOf(input, { loaders: Object.fromEntries(entries) }), format: 'libvips' };
}

export function ownSourceOf(input: Input): SourceSpec {
  const formats = allowedFormats(typeof input.data === 'string');
  return sourceOf(input, { density: input.density, salvage: input.failOn === 'none', formats });
}

export function traitsOf({ width, height, model, hasAlpha, depth }: Header): Traits {
  const isDeep = depth > 8;
  return {
    width,
    height,
    bands: (model === 'grey' ? 1 : model === 'cmyk' ? 4 : 3) + Number(hasAlpha),
    format: isDeep ? 'ushort' : 'uchar',
    space: model === 'cmyk' ? 'cmyk' : spaceFor(model === 'grey', isDeep),
  };
}

async function flatPictureOf(source: SourceSpec, header: Header): Promise<Picture> {
  await (await import('../procedures/on-demand.js')).loadProceduresForFilters([header]);
  const [{ openDocument }, { render }] = await Promise.all([
    import('../document/open.js'),
    import('../document/render.js'),
  ]);
  const traits = traitsOf({ ...header, model: 'rgb', hasAlpha: header.hasAlpha || !header.hasStoredComposite });
  return new Picture(render(openDocument(source, header)), { ...traits, isForeign: true }).call('copy');
}

function needsLibvips({ svg, tiff, subifd = tiff?.subifd, unlimited }: Input, format: string): boolean {
  if (format === 'svg') return Boolean(svg?.stylesheet || svg?.highBitdepth || unlimited);
  return format === 'tiff' && (subifd ?? -1) >= 0;
}

/** sharp knows no frames in PNG and AVIF, and callers ask for all pages of whatever they are given. */
const hasPages = ({ format, frames }: Header): boolean =>
  format !== 'png' && format !== 'avif' && (frames > 1 || ['tiff', 'gif', 'webp', 'pdf'].includes(format));

async function openFile(input: Input, visit: Visit): Promise<Opened> {
  const name = nameOf(input);
  let source = ownSourceOf(input);
  let header = await visit.probe(source, name);
  const { format } = header;
  if (format === 'pdf' && (input.pdf?.background ?? input.pdfBackground)?.some((sample) => sample < 255))
    throw new PixmillError('unsupported-feature', `${name}: \`pdf.background\` can only be white`);
  if (format === 'svg' && Math.max(header.width, header.height) > LONGEST_SVG_SIDE)
    throw new PixmillError(
      'limit-exceeded',
      `${name}: an SVG is drawn at up to ${LONGEST_SVG_SIDE} pixels a side; lower \`density\``,
    );
  if (needsLibvips(input, format)) {
    source = libvipsSourceOf(input);
    header = await visit.probe(source, name);
  }
  const { first, count } =
    hasPages(header) && !header.layers ? chosenPages(input, header.frames) : { first: 0, count: 1 };
  const { width, height } = header.pageSizes?.[first] ?? header;
  const traits = { ...traitsOf(header), width, height };
  // Our readers leave out a TIFF's further channels, and make a profile of a PNG's gamma, which sharp passes over.
  const mayDiffer = format === 'tiff' || (format === 'png' && header.profile === 'other');
  const stored = mayDiffer ? await visit.probe(libvipsSourceOf(input), name).catch(() => undefined) : undefined;
  checkLimits(input, traits, count, Number(stored?.details?.bands ?? traits.bands));
  if (header.pageSizes?.slice(first, first + count).some((size) => !sameSize(size, traits)))
    throw refusal(`${name}: its pages differ in size; open one at a time, with \`page\``);

  const common = { format, source, orientation: header.orientation, density: header.density };
  if (header.layers) return { ...common, pages: [await flatPictureOf(source, header)] };
  const pages = listOf(count, (index) => new Picture(load(source, traits, first + index), traits));
  if (format === 'png' && stored && !stored.details?.['icc-profile-data'])
    return { ...common, pages: mapPages(pages, withoutProfile) };
  return {
    ...common,
    pages,
    profile: header.profile,
    delays: header.delays?.slice(first, first + count),
    loop: header.loop,
  };
}

async function joinedPages({ parts = [], join = {} }: Input, visit: Visit): Promise<Pages> {
  const { animated, shim = 0, background = BLACK, halign, valign } = join;
  const opened = await Promise.all(parts.map((part) => openAsOne(part, visit)));
  const hasAlpha = opened.some((picture) => picture.hasAlpha);
  const all = opened.map((each) =>
    ableToShow(hasAlpha ? each.toSpace('srgb').withAlpha() : each.toSpace('srgb'), background),
  );
  const [first] = all as [Picture];
  const cell = {
    width: Math.max(...all.map(({ width }) => width)),
    height: Math.max(...all.map(({ height }) => height)),
  };
  const args = {
    shim,
    halign,
    valign,
    hspacing: cell.width,
    vspacing: cell.height,
    background: await inkFor(first, background, visit),
  };
  const grid = (pictures: Picture[], across: number): Picture => {
    const down = Math.ceil(pictures.length / across);
    const size = { width: across * (cell.width + shim) - shim, height: down * (cell.height + shim) - shim };
    return first.call('arrayjoin', { ...args, across, in: pictures.map(({ term }) => term) }, size);
  };
  if (animated) return listOf(all.length, (index) => grid(all.slice(index, index + 1), 1));
  return [grid(all, Math.min(join.across ?? 1, all.length))];
}

/** Whether it is the path or the bytes of a file, rather than pixels that are given or made. */
export const isFile = ({ data, raw }: Input): boolean => typeof data === 'string' || (data !== undefined && !raw);

async function openAfresh(input: Input, visit: Visit): Promise<Opened> {
  const { parts, create, text } = input;
  if (isFile(input)) return openFile(input, visit);
  if (text && !parts) {
    const { pages, dpi } = await textPicture(text, visit);
    checkLimits(input, pages[0], 1, pages[0].traits.bands);
    return { pages, format: 'raw', orientation: 1, density: { x: dpi, y: dpi }, textDpi: dpi };
  }
  const pages = parts ? await joinedPages(input, visit) : create ? createdPages(create) : rawPages(input);
  checkLimits(input, pages[0], pages.length, pages[0].traits.bands);
  return { pages, format: parts ? 'png' : 'raw', orientation: 1 };
}

export const open = (input: Input, visit: Visit): Promise<Opened> => visit.once(input, () => openAfresh(input, visit));

/** The engine loads upright, and undoes a turn at no cost. */
export const asStored = (pages: Pages, orientation: number): Pages =>
  mapPages(pages, (page) => turned(page, orientation === 6 ? 8 : orientation === 8 ? 6 : orientation));

export const withoutProfile = (picture: Picture): Picture => picture.withFields({ 'icc-profile-data': false });

/** A page of `opened` as steps see it: in sRGB, unless its profile is to be ignored. */
export function inWorkingColours(page: Picture, { profile }: Opened, { ignoreIcc }: Input): Picture {
  const { space, bands, format } = page.traits;
  const plain = profile && (ignoreIcc || page.isGrey) ? withoutProfile(page) : page;
  if (space !== 'cmyk') return profile === 'other' && plain === page ? page.as({ isForeign: true }) : plain;
  return new Picture(plain.pixels, {
    ...page.traits,
    bands: bands - 1,
    space: spaceFor(false, format === 'ushort'),
    isForeign: true,
  });
}

/** For an overlay, an operand or a part. */
export async function openAsOne(input: Input, visit: Visit): Promise<Picture> {
  const opened = await open(input, visit);
  const pages = input.autoOrient ? opened.pages : asStored(opened.pages, opened.orientation);
  return stacked(mapPages(pages, (page) => inWorkingColours(page, opened, input)));
}

/** The part of a tall picture that lies over one of several pages. */
export function partOver(whole: Picture, page: Size, index: number, count: number): Picture {
  if (count === 1 || whole.height !== page.height * count) return whole;
  return cropped(whole, { x: 0, y: index * page.height, width: whole.width, height: page.height });
}
