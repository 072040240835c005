import type { OutputRequest } from '../document/job-builder.js';
import type { Arguments, Density } from '../engine/job.js';
import { PixmillError } from '../errors/pixmill-error.js';
import type { Input } from './input-options.js';
import type { SaveOptions } from './methods/formats.js';
import { type Opened, withoutProfile } from './open.js';
import { type Picture, stacked } from './picture.js';
import { programOutput } from './program.js';
import type { OutputInfo } from './results.js';
import { SAVERS } from './savers.js';
import { mapPages, type Pages, type Settings } from './settings.js';
import type { Visit } from './visit.js';

/** All that one output is made from. */
export interface Order {
  readonly input: Input;
  readonly settings: Settings;
  readonly opened: Opened;
  readonly visit: Visit;
}

export interface Produced {
  readonly data: Buffer;
  readonly info: OutputInfo;
  readonly warnings: readonly string[];
}

/** One pixel to the millimetre, which sharp writes and reads as none. */
const UNKNOWN_DENSITY = { x: 25.4, y: 25.4 };
const DEFAULT_DELAY = 100;
const BLACK = [0, 0, 0];

function timingOf(
  count: number,
  { delay, loop }: SaveOptions['gif'],
  opened: Opened,
): { delays: number[]; loop: number } {
  const delays = Array.from(
    { length: count },
    (_, page) => delay?.[delay.length === 1 ? 0 : page] ?? opened.delays?.[page] ?? DEFAULT_DELAY,
  );
  return { delays, loop: loop ?? opened.loop ?? 0 };
}

/** sharp records the input's density in PNG even when it keeps no metadata. */
function densityOf(format: string, { settings, opened }: Order): { density?: Density } {
  if (settings.density) return { density: { x: settings.density, y: settings.density } };
  if (format !== 'png' && !settings.kept.exif) return {};
  const density =
    opened.density ?? (['jpeg', 'png', 'svg'].includes(opened.format) ? { x: 72, y: 72 } : UNKNOWN_DENSITY);
  return { density };
}

/** The pages as our own encoders take them. The engine converts to sRGB where that is still to be done. */
function ownPages(
  pages: Pages,
  needsAlpha: boolean,
  { settings, opened }: Order,
): Pick<OutputRequest, 'pages' | 'profile'> {
  const [{ traits }] = pages;
  const { kept, steps } = settings;
  const isInk = traits.space === 'cmyk';
  // libvips attaches a profile of its own to the inks that it makes.
  const isWanted = kept.profile && (!isInk || steps.toProfile || opened.pages[0].traits.space === 'cmyk');
  const isConverted = isInk || steps.toProfile;
  const ready = (page: Picture): Picture => {
    if (isConverted && !isWanted) return withoutProfile(page);
    return needsAlpha && traits.impliesAlpha ? page.call('copy') : page;
  };
  const isFinal = isConverted || (kept.profile && !traits.isForeign);
  return { pages: pages.map((page) => ready(page).pixels), profile: isFinal ? 'keep' : 'srgb' };
}

export function rawRequest(pages: Pages, { depth = 'uchar' }: SaveOptions['raw'], order: Order): OutputRequest {
  const [first] = pages;
  if (!first.fitsEngine || first.traits.format !== depth || first.traits.space === 'cmyk')
    return programOutput(pages.map((page) => page.cast(depth).term));
  const options = { depth: first.isDeep ? 16 : 8, rgba: first.traits.bands === 4, asStored: true };
  return { format: 'raw', options, ...ownPages(pages, false, order) };
}

/** libvips's flags for what its savers write. */
const KEEP = { exif: 1, xmp: 2, iptc: 4, profile: 8, gainMap: 32 };

export function libvipsRequest(
  picture: Picture,
  saver: string,
  args: Arguments,
  order: Order,
  fields: Arguments = {},
): OutputRequest {
  const { settings, opened } = order;
  const kept = { ...settings.kept, gainMap: settings.gainMap };
  const keep = Object.entries(KEEP).reduce((sum, [key, flag]) => sum + (kept[key as keyof typeof KEEP] ? flag : 0), 0);
  const orientation = kept.exif && !settings.autoOrient ? opened.orientation : 1;
  const request = programOutput([picture.term], {
    saver,
    args: { ...args, keep },
    fields: { orientation, ...fields, ...settings.fields },
    keepsExif: Boolean(kept.exif) && !settings.replacesExif,
  });
  return keep && opened.source ? { ...request, metadataSource: opened.source, metadata: 'all' } : request;
}

export function encodedRequest(all: Pages, format: string, order: Order): OutputRequest {
  const { settings, opened } = order;
  const { own, libvips, holdsPages, longestSide = Number.POSITIVE_INFINITY } = SAVERS[format] ?? {};
  const pages: Pages = holdsPages ? all : [stacked(all)];
  const [first] = pages;
  if (Math.max(first.width, first.height) > longestSide)
    throw new PixmillError(
      'limit-exceeded',
      `${format} holds ${longestSide} pixels a side, and the picture is ${first.width}x${first.height}; make it smaller`,
    );

  const options = settings.saveOptions[format] ?? {};
  const timing = pages.length > 1 && format !== 'tiff' ? timingOf(pages.length, options, opened) : undefined;
  const hasTags = settings.kept.exif || settings.kept.xmp;
  if (hasTags && !libvips)
    throw new PixmillError(
      'unsupported-feature',
      `${format} is written without EXIF and XMP; leave out keepMetadata and its like`,
    );
  const ownOptions = libvips && (hasTags || !first.fitsEngine) ? undefined : own?.(options as never);
  if (ownOptions) {
    const ready = first.fitsEngine ? pages : mapPages(pages, (page) => page.toSpace('srgb').cast('uchar'));
    return {
      format,
      options: ownOptions,
      background: BLACK,
      metadata: 'none',
      ...ownPages(ready, format === 'png', order),
      ...timing,
      ...densityOf(format, order),
    };
  }
  const needsFloat = options.predictor === 'float';
  const fields = {
    ...(pages.length > 1 && { 'page-height': first.height }),
    delay: timing?.delays,
    loop: timing?.loop,
  };
  const request = libvipsRequest(
    needsFloat ? stacked(pages).cast('float') : stacked(pages),
    `${format}save`,
    libvips?.(options as never) ?? {},
    order,
    fields,
  );
  return { ...request, ...densityOf(format, order) };
}
