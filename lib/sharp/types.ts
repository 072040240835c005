import type { Colour } from './colour.js';
import type { blend, fit, kernel } from './constants.js';
import type { format } from './environment.js';
import type { SharpOptions } from './input-options.js';
import type { FormatOptions } from './methods/formats.js';

// The types that programs name, under the names that they know.

export type { Colour } from './colour.js';
export type { AvailableFormatInfo, CacheOptions, CacheResult } from './environment.js';
export type { SharpInput, SharpOptions } from './input-options.js';
export type { FlattenOptions } from './methods/channels.js';
export type { OverlayOptions } from './methods/composite.js';
export type { BlurOptions, ClaheOptions, Kernel, SharpenOptions } from './methods/filters.js';
export type { Exif, WithIccProfileOptions, WriteableMetadata } from './methods/metadata.js';
export type { AffineOptions, ExtendOptions, Region, RotateOptions, TrimOptions } from './methods/placement.js';
export type { ResizeOptions } from './methods/resize.js';
export type { NegateOptions, NormaliseOptions, ThresholdOptions } from './methods/tone.js';
export type { ChannelStats, Channels, Metadata, OutputInfo, Stats } from './results.js';
export type { Sharp } from './sharp.js';

export type Color = Colour;
export type Blend = keyof typeof blend;
export type Gravity = number | string;
export type FitEnum = typeof fit;
export type KernelEnum = typeof kernel;
export type FormatEnum = typeof format;
export type FailOnOptions = NonNullable<SharpOptions['failOn']>;
export type Create = NonNullable<SharpOptions['create']>;
export type CreateText = NonNullable<SharpOptions['text']>;
export type Raw = NonNullable<SharpOptions['raw']>;
export type OutputOptions = { force?: boolean | undefined };
export type JpegOptions = FormatOptions['jpeg'];
export type PngOptions = FormatOptions['png'];
export type WebpOptions = FormatOptions['webp'];
export type GifOptions = FormatOptions['gif'];
export type TiffOptions = FormatOptions['tiff'];
export type AvifOptions = FormatOptions['avif'];
export type HeifOptions = FormatOptions['heif'];
export type JxlOptions = FormatOptions['jxl'];
export type RawOptions = FormatOptions['raw'];
export type TileOptions = FormatOptions['dz'];
