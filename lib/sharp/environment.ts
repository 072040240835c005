import { addon } from '../engine/addon.js';
import { defaultThreads } from '../engine/session.js';
import { packageRequire, packageVersion } from '../package/root.js';
import { isObject } from './checks.js';

/** The release of sharp whose interface this is. */
const SHARP_VERSION = '0.35.6';

type Ways = { file: boolean; buffer: boolean; stream: boolean };
export interface AvailableFormatInfo {
  id: string;
  input: Ways & { fileSuffix?: string[] };
  output: Ways & { alias?: string[] };
}

const ways = (can: boolean): Ways => ({ file: can, buffer: can, stream: can });

function described(id: string, extensions: string, isWritten: boolean, alias?: string): AvailableFormatInfo {
  const fileSuffix = extensions.split(' ').map((extension) => `.${extension}`);
  return {
    id,
    input: extensions ? { ...ways(true), fileSuffix } : ways(false),
    output: alias ? { ...ways(isWritten), alias: alias.split(' ') } : ways(isWritten),
  };
}

/** By sharp's names. More formats than these are read. */
export const format = {
  jpeg: described('jpeg', 'jpg jpeg jpe jfif', true, 'jpe jpg'),
  png: described('png', 'png', true),
  webp: described('webp', 'webp', true),
  tiff: described('tiff', 'tif tiff', true, 'tif'),
  gif: described('gif', 'gif', true),
  svg: described('svg', 'svg svgz svg.gz', false),
  heif: described('heif', 'avif heic heif', true, 'avif'),
  jxl: described('jxl', 'jxl', true),
  pdf: described('pdf', 'pdf', false),
  ppm: described('ppm', 'pbm pgm ppm pnm', false),
  dz: described('dz', '', true),
  jp2: described('jp2', '', false, 'j2c j2k jp2 jpx'),
  vips: described('vips', '', false),
  magick: described('magick', '', false),
  openslide: described('openslide', '', false),
  fits: described('fits', '', false),
  rad: described('rad', '', false),
  dcraw: described('dcraw', '', false),
  raw: {
    id: 'raw',
    input: { ...ways(true), file: false },
    output: { ...ways(true), file: false },
  } as AvailableFormatInfo,
};

export type Versions = Record<string, string | undefined> & { sharp: string; vips: string; pixmill: string };

/** What libvips was built with, as its package lists it. */
function bundledVersions(): Record<string, string> {
  for (const system of [process.platform, 'linuxmusl']) {
    try {
      return packageRequire()(`pixmill-libvips-${system}-${process.arch}/versions`);
    } catch {
      // Only one of the packages is installed.
    }
  }
  return {};
}

export function versions(): Versions {
  const vips = addon().buildInfo().libraries.libvips ?? '';
  return { vips, ...bundledVersions(), sharp: SHARP_VERSION, pixmill: packageVersion() };
}

// The tuning knobs keep what they are told, and change nothing: the engine has no cache of operations, always uses
// the processor's vector instructions, and shares all cores among the calls that are under way.

export type CacheOptions = { memory?: number | undefined; files?: number | undefined; items?: number | undefined };
export interface CacheResult {
  memory: { current: number; high: number; max: number };
  files: { current: number; max: number };
  items: { current: number; max: number };
}

const USUAL_CACHE = { memory: 50, files: 20, items: 100 };
let limits = USUAL_CACHE;
let threads = 0;

export function cache(options?: boolean | CacheOptions): CacheResult {
  if (typeof options === 'boolean') limits = options ? USUAL_CACHE : { memory: 0, files: 0, items: 0 };
  else if (isObject(options))
    limits = {
      memory: options.memory ?? limits.memory,
      files: options.files ?? limits.files,
      items: options.items ?? limits.items,
    };
  return {
    memory: { current: 0, high: 0, max: limits.memory },
    files: { current: 0, max: limits.files },
    items: { current: 0, max: limits.items },
  };
}

export function concurrency(count?: number): number {
  if (Number.isInteger(count)) threads = Math.max(0, count as number);
  return threads || defaultThreads();
}

let usesSimd = true;

export function simd(isOn?: boolean): boolean {
  if (typeof isOn === 'boolean') usesSimd = isOn;
  return usesSimd;
}
