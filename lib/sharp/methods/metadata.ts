import fs from 'node:fs/promises';
import { asPixmillError, PixmillError } from '../../errors/pixmill-error.js';
import {
  boolean,
  type Check,
  fields,
  ifObject,
  integer,
  isObject,
  mismatch,
  number,
  satisfying,
  text,
  type Written,
} from '../checks.js';
import { type Picture, spaceFor } from '../picture.js';
import { type Change, mapPages, type Settings, type Step } from '../settings.js';

/** Tags by name, in directories: `IFD0`, `IFD1` for the thumbnail, `IFD2` for the photo and `IFD3` for GPS. */
export type Exif = { [Directory in `IFD${0 | 1 | 2 | 3}`]?: Readonly<Record<string, string>> };

const anyText = satisfying<string>('text', (value) => typeof value === 'string');

/** Gives libvips's header fields. */
const exif: Check<Record<string, string>, Exif> = (directories, name) => {
  if (!isObject(directories)) throw mismatch(name, 'an object of directories', directories);
  const tags: Record<string, string> = {};
  for (const [directory, entries] of Object.entries(directories)) {
    if (!isObject(entries)) throw mismatch(`${name}.${directory}`, 'an object of tags', entries);
    for (const [tag, value] of Object.entries(entries))
      tags[`exif-${directory.toLowerCase()}-${tag}`] = anyText(value, `${name}.${directory}.${tag}`);
  }
  return tags;
};

const density = number(1, 100_000);
const metadataOptions = fields({ orientation: integer(1, 8), density, icc: text, exif });
export type WriteableMetadata = Written<typeof metadataOptions>;
export type WithIccProfileOptions = { attach?: boolean | undefined };

const ALL = { exif: true, xmp: true, iptc: true, profile: true };
const BUILT_IN_PROFILES: Readonly<Record<string, string>> = { srgb: 'RGB ', p3: 'RGB ', cmyk: 'CMYK' };

async function profileIn(file: string): Promise<Buffer> {
  return fs.readFile(file).catch((error) => {
    const cause = asPixmillError(error).message;
    throw new PixmillError('unreadable', `withIccProfile: ${cause}; give a file, or srgb, p3 or cmyk`, {
      cause: error,
    });
  });
}

function toProfile(name: string): Step {
  return async (pages) => {
    const profile = Object.hasOwn(BUILT_IN_PROFILES, name) ? undefined : await profileIn(name);
    const model = profile?.toString('latin1', 16, 20) ?? BUILT_IN_PROFILES[name];
    const colours = model === 'CMYK' ? 4 : model === 'GRAY' ? 1 : 3;
    return mapPages(pages, (page: Picture) => {
      const from = page.traits.space === 'cmyk' ? page : page.toSpace(spaceFor(false, page.isDeep));
      const args = {
        output_profile: profile ? undefined : name,
        input_profile: from.traits.space === 'cmyk' ? 'cmyk' : 'srgb',
        embedded: true,
        intent: 'perceptual',
        depth: from.isDeep ? 16 : 8,
      };
      const space = colours === 4 ? 'cmyk' : spaceFor(colours === 1, from.isDeep);
      return from.call(
        'icc_transform',
        args,
        { space, bands: from.traits.bands - from.colours + colours },
        profile && { profile },
      );
    });
  };
}

const withProfile = (name: string, attach: boolean): Change => ({
  steps: { toProfile: toProfile(name) },
  kept: { profile: attach },
});

export const METADATA_METHODS = {
  /** Keeps EXIF, XMP, IPTC and the colour profile. Without a call like this, all are left out. */
  keepMetadata: (): Change => ({ kept: ALL }),
  keepExif: (): Change => ({ kept: { exif: true } }),
  keepXmp: (): Change => ({ kept: { xmp: true } }),

  /** Leaves the pixels in the input's profile, and attaches it. */
  keepIccProfile: (): Change => ({ kept: { profile: true } }),

  /** Keeps all metadata, and converts to sRGB and attaches that. */
  withMetadata(this: Settings, options?: WriteableMetadata): Change {
    const { orientation, density, icc = 'srgb', exif } = ifObject(metadataOptions, options, 'withMetadata');
    const fields = { ...this.fields, ...exif, ...(orientation && { orientation }) };
    return { ...withProfile(icc, true), kept: ALL, fields, ...(density && { density }) };
  },

  /** Writes these EXIF tags, and none of the input's. */
  withExif(this: Settings, tags: Exif): Change {
    return { kept: { exif: true }, fields: { ...this.fields, ...exif(tags, 'exif') }, replacesExif: true };
  },

  /** Writes these EXIF tags over the input's. */
  withExifMerge(this: Settings, tags: Exif): Change {
    return { kept: { exif: true }, fields: { ...this.fields, ...exif(tags, 'exif') }, replacesExif: false };
  },

  /** Writes this XMP packet in place of the input's. */
  withXmp(this: Settings, xmp: string): Change {
    return { kept: { xmp: true }, fields: { ...this.fields, 'xmp-data': Buffer.from(text(xmp, 'xmp')) } };
  },

  /** Converts to a profile, which is a file or `srgb`, `p3` or `cmyk`, and attaches it unless told not to. */
  withIccProfile(icc: string, options?: WithIccProfileOptions): Change {
    const { attach = true } = ifObject(fields({ attach: boolean }), options, 'withIccProfile');
    return withProfile(text(icc, 'the profile'), attach);
  },

  /** Records the pixels per inch, and keeps EXIF. */
  withDensity: (pixelsPerInch: number): Change => ({
    density: density(pixelsPerInch, 'density'),
    kept: { exif: true },
  }),

  /** Scales and cuts a JPEG's HDR gain map along with the picture. */
  keepGainMap: (): Change => ({ gainMap: 'keep' }),

  /** Works on the HDR picture that a JPEG's gain map gives, and makes a new map. */
  withGainMap: (): Change => ({ gainMap: 'make' }),
};
