import fs from 'node:fs';
import path from 'node:path';
import { PixmillError } from '../errors/pixmill-error.js';
import { checkWritable } from './guards.js';
import type { Input } from './input-options.js';
import { ALIASES, type SaveOptions, unwritable } from './methods/formats.js';
import { type Opened, open } from './open.js';
import { stacked } from './picture.js';
import { type Planned, plan } from './plan.js';
import { encodedRequest, type Order, type Produced, rawRequest } from './requests.js';
import type { Channels, OutputInfo } from './results.js';
import { SAVERS } from './savers.js';
import { mapPages, type Settings } from './settings.js';
import { Visit } from './visit.js';

const BY_EXTENSION: Readonly<Record<string, string>> = {
  ...ALIASES,
  avif: 'heif',
  dz: 'dz',
  dzi: 'dz',
  zip: 'dz',
  szi: 'dz',
  jp2: 'jp2',
  v: 'v',
  vips: 'v',
};
const AS_INPUT: Readonly<Record<string, string>> = { avif: 'heif', heic: 'jpeg', raw: 'raw' };

function formatFor({ format }: Settings, opened: Opened, file: string | undefined): string {
  const extension = path
    .extname(file ?? '')
    .slice(1)
    .toLowerCase();
  const known = (name: string): string | undefined => (Object.hasOwn(SAVERS, name) ? name : undefined);
  const chosen =
    format ?? BY_EXTENSION[extension] ?? known(extension) ?? AS_INPUT[opened.format] ?? known(opened.format) ?? 'png';
  if (chosen === 'jp2' || chosen === 'v') throw unwritable(chosen);
  if (chosen === 'raw' && file !== undefined && !format && extension !== 'raw')
    throw new PixmillError('unsupported-format', `${file}: its name says no format; call a method such as png()`);
  return chosen;
}

function infoOf(
  { pages, info }: Planned,
  format: string,
  { settings, opened }: Order,
  channels: number,
): Omit<OutputInfo, 'size'> {
  const [{ width, height, colours, hasAlpha }] = pages;
  const { compression = 'jpeg' } = (settings.saveOptions.tiff ?? {}) as SaveOptions['tiff'];
  const dropsAlpha = format === 'jpeg' || (format === 'tiff' && compression === 'jpeg');
  return {
    format,
    width,
    height: height * pages.length,
    channels: (dropsAlpha ? colours : channels) as Channels,
    ...(format === 'raw' && { depth: (settings.saveOptions.raw as SaveOptions['raw'] | undefined)?.depth ?? 'uchar' }),
    premultiplied: false,
    ...info,
    ...(pages.length > 1 && { pageHeight: height, pages: pages.length }),
    ...(opened.textDpi && { textAutofitDpi: opened.textDpi }),
    hasAlpha: hasAlpha && !dropsAlpha,
  };
}

/** The engine renames a finished file into place, which would replace a link or a device rather than write to it. */
function takesRename(file: string, { data }: Input): boolean {
  const status = fs.lstatSync(file, { throwIfNoEntry: false });
  if (
    status &&
    typeof data === 'string' &&
    fs.existsSync(file) &&
    fs.realpathSync.native(file) === fs.realpathSync.native(data)
  )
    throw new PixmillError('input-protected', `${file} is the input too; write to another file`);
  if (status) return status.isFile();
  if (fs.existsSync(path.dirname(file))) return true;
  throw new PixmillError('write-failed', `${file}: its folder does not exist; make that first`);
}

async function produceIn(visit: Visit, input: Input, settings: Settings, file: string | undefined): Promise<Produced> {
  const opened = await open(input, visit);
  const order = { input, settings, opened, visit };
  const format = formatFor(settings, opened, file);
  checkWritable(format, file !== undefined);
  const hdr = settings.gainMap && format === 'jpeg' ? await (await import('./gain-map.js')).planHdr(order) : undefined;
  const planned = hdr ?? (await plan(opened, input, settings, visit));
  const [first] = planned.pages;
  // Raw grey is one channel, though any other format would get three.
  const isBareGrey = format === 'raw' && (settings.steps.greyscale || first.traits.space === 'b-w');
  const pages =
    isBareGrey && first.traits.bands > 1
      ? mapPages(planned.pages, (page) => page.bands(0).tagged(page.isDeep ? 'grey16' : 'b-w'))
      : planned.pages;
  const info = infoOf(planned, format, order, pages[0].traits.bands);
  if (format === 'dz') return (await import('./tiles.js')).produceTiles(stacked(pages), info, order, file);

  const request =
    hdr?.request ??
    (format === 'raw'
      ? rawRequest(pages, settings.saveOptions.raw ?? {}, order)
      : encodedRequest(pages, format, order));
  const place =
    file !== undefined && takesRename(file, input) ? { path: path.resolve(file), replace: true } : undefined;
  const { data, bytes, warnings } = await visit.produce(
    Object.assign(request, place),
    settings.resizing?.fastShrinkOnLoad === false,
  );
  if (file !== undefined && !place) await fs.promises.writeFile(file, data as Buffer);
  return { data: data as Buffer, info: Object.assign(info, { size: bytes }), warnings };
}

/** Makes one output: a file, or else bytes. */
export async function produce(input: Input, settings: Settings, file?: string): Promise<Produced> {
  const attempt = (from: Input): Promise<Produced> =>
    Visit.pay(from, settings.timeout, (visit) => produceIn(visit, from, settings, file));
  if (input.failOn !== 'truncated' && input.failOn !== 'error') return attempt(input);
  // At these two levels, damage inside a whole file is put up with.
  return attempt(input).catch((error) => {
    if (error.code !== 'corrupt') throw error;
    return attempt({ ...input, failOn: 'none' });
  });
}
