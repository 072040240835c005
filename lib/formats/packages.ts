import { PixmillError } from '../errors/pixmill-error.js';
import { packageRequire } from '../package/root.js';

/** The optional npm package behind each codec. */
export const CODECS = {
  avif: { package: '@imagemagick/magick-wasm', purpose: 'reading animated AVIF' },
  heic: { package: 'libheif-js', purpose: 'reading HEIC' },
  jp2: { package: '@imagemagick/magick-wasm', purpose: 'reading JPEG 2000' },
  jxl: { package: 'wasm-vips', purpose: 'reading and writing JPEG XL' },
  pdf: { package: '@embedpdf/pdfium', purpose: 'reading PDF' },
} as const;

export type CodecName = keyof typeof CODECS;

export interface CodecPackage {
  readonly package: string;
  readonly purpose: string;
}

function isInstalled(codec: CodecPackage): boolean {
  try {
    packageRequire().resolve(codec.package);
    return true;
  } catch {
    return false;
  }
}

/** Loads none of them. */
export function optionalCodecs(): (CodecPackage & { readonly installed: boolean })[] {
  return Object.values(CODECS).map((codec) => ({ ...codec, installed: isInstalled(codec) }));
}

export function requireCodec(name: CodecName): void {
  const codec = CODECS[name];
  if (isInstalled(codec)) return;
  const message = `${codec.purpose} needs an optional package that is not installed; run "npm install ${codec.package}"`;
  throw new PixmillError('missing-dependency', message);
}
