import { randomUUID } from 'node:crypto';
import fs from 'node:fs/promises';
import path from 'node:path';
import { inkFor } from './geometry.js';
import type { SaveOptions } from './methods/formats.js';
import type { Picture } from './picture.js';
import { libvipsRequest, type Order, type Produced } from './requests.js';
import type { OutputInfo } from './results.js';
import { SAVERS } from './savers.js';
import { unpack } from './unpack.js';

const ARCHIVE = /\.(zip|szi)$/i;

/** libvips takes the format of tiles as an extension with options. */
function suffixOf(layout: string, { settings: { tileFormat = 'jpeg', saveOptions } }: Order): string {
  const args = Object.entries(SAVERS[tileFormat]?.libvips?.((saveOptions[tileFormat] ?? {}) as never) ?? {});
  const given = args.filter(([key, value]) => value !== undefined && key !== 'filter');
  return `.${tileFormat === 'jpeg' && layout !== 'dz' ? 'jpg' : tileFormat}[${given.map((pair) => pair.join('='))}]`;
}

/** A job writes one file for each output, so a folder of tiles is made as a ZIP file and then unpacked. */
export async function produceTiles(
  picture: Picture,
  info: Omit<OutputInfo, 'size'>,
  order: Order,
  file?: string,
): Promise<Produced> {
  const { visit, settings } = order;
  const options: SaveOptions['dz'] = settings.saveOptions.dz ?? {};
  const {
    size = 256,
    overlap = 0,
    layout = 'dz',
    angle = 0,
    background = [255, 255, 255, 255],
    depth,
    centre,
  } = options;
  const isArchive = file === undefined || options.container === 'zip' || ARCHIVE.test(file);
  const ownName = file && path.basename(file).replace(/\.(zip|szi|dz)$/i, '');
  const args = {
    ...{ tile_size: size, overlap, layout, depth, centre, container: 'zip', suffix: suffixOf(layout, order) },
    angle: `d${((angle % 360) + 360) % 360}`,
    background: await inkFor(picture, background, visit),
    skip_blanks: options.skipBlanks ?? (layout === 'google' ? 5 : -1),
    id: options.id ?? 'https://example.com/iiif',
    imagename: isArchive ? (options.basename ?? ownName) : ownName,
  };
  // Only a picture that is held whole can be turned.
  const source = angle % 360 === 0 ? picture : picture.call('rot', { angle: 'd0' });
  const request = libvipsRequest(source, 'dzsave', args, order);
  const archive = file && path.resolve(isArchive ? file : `${file}.${randomUUID()}.tmp`);
  const { data, bytes, warnings } = await visit.produce(
    archive ? { ...request, path: archive, replace: true } : request,
  );
  if (archive && !isArchive) await unpack(archive, path.dirname(archive)).finally(() => fs.rm(archive));
  return { data: data as Buffer, info: (isArchive ? { ...info, size: bytes } : info) as OutputInfo, warnings };
}
