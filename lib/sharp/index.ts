import {
  align,
  blend,
  bool,
  colourspace,
  fit,
  gravity,
  interpolators,
  kernel,
  position,
  strategy,
} from './constants.js';
import * as environment from './environment.js';
import { setBlocked } from './guards.js';
import { inputFrom } from './input-options.js';
import { Sharp } from './sharp.js';
import { counters, queue } from './tasks.js';
import type * as types from './types.js';

function create(options?: types.SharpOptions): Sharp;
function create(
  input?: types.SharpInput | readonly (types.SharpInput | types.SharpOptions)[],
  options?: types.SharpOptions,
): Sharp;
function create(...args: unknown[]): Sharp {
  return new Sharp(args.length === 0 ? {} : inputFrom(args[0], args[1], args.length === 1));
}
// So that `instanceof sharp` holds.
create.prototype = Sharp.prototype;

const statics = {
  ...{
    align,
    blend,
    bool,
    colourspace,
    colorspace: colourspace,
    fit,
    gravity,
    interpolators,
    kernel,
    position,
    strategy,
  },
  ...{ counters, queue },
  format: environment.format,
  cache: environment.cache,
  concurrency: environment.concurrency,
  simd: environment.simd,
  get versions(): environment.Versions {
    return environment.versions();
  },
  /** Refuses the formats of these classes of libvips, such as `VipsForeignLoadTiff`. `VipsForeignLoad` is all of them. */
  block: (options: { operation: readonly string[] }): void => setBlocked(options, true),
  unblock: (options: { operation: readonly string[] }): void => setBlocked(options, false),
};

/** sharp's interface on pixmill's engine. Without an input, the result is a stream to write one to. */
const sharp = Object.defineProperties(create, Object.getOwnPropertyDescriptors(statics)) as typeof create &
  typeof statics;

declare namespace sharp {
  type AffineOptions = types.AffineOptions;
  type AvailableFormatInfo = types.AvailableFormatInfo;
  type AvifOptions = types.AvifOptions;
  type Blend = types.Blend;
  type BlurOptions = types.BlurOptions;
  type CacheOptions = types.CacheOptions;
  type CacheResult = types.CacheResult;
  type ChannelStats = types.ChannelStats;
  type Channels = types.Channels;
  type ClaheOptions = types.ClaheOptions;
  type Color = types.Color;
  type Colour = types.Colour;
  type Create = types.Create;
  type CreateText = types.CreateText;
  type Exif = types.Exif;
  type ExtendOptions = types.ExtendOptions;
  type FailOnOptions = types.FailOnOptions;
  type FitEnum = types.FitEnum;
  type FlattenOptions = types.FlattenOptions;
  type FormatEnum = types.FormatEnum;
  type GifOptions = types.GifOptions;
  type Gravity = types.Gravity;
  type HeifOptions = types.HeifOptions;
  type JpegOptions = types.JpegOptions;
  type JxlOptions = types.JxlOptions;
  type Kernel = types.Kernel;
  type KernelEnum = types.KernelEnum;
  type Metadata = types.Metadata;
  type NegateOptions = types.NegateOptions;
  type NormaliseOptions = types.NormaliseOptions;
  type OutputInfo = types.OutputInfo;
  type OutputOptions = types.OutputOptions;
  type OverlayOptions = types.OverlayOptions;
  type PngOptions = types.PngOptions;
  type Raw = types.Raw;
  type RawOptions = types.RawOptions;
  type Region = types.Region;
  type ResizeOptions = types.ResizeOptions;
  type RotateOptions = types.RotateOptions;
  type Sharp = types.Sharp;
  type SharpInput = types.SharpInput;
  type SharpOptions = types.SharpOptions;
  type SharpenOptions = types.SharpenOptions;
  type Stats = types.Stats;
  type ThresholdOptions = types.ThresholdOptions;
  type TiffOptions = types.TiffOptions;
  type TileOptions = types.TileOptions;
  type TrimOptions = types.TrimOptions;
  type WebpOptions = types.WebpOptions;
  type WithIccProfileOptions = types.WithIccProfileOptions;
  type WriteableMetadata = types.WriteableMetadata;
}

export type * from './types.js';
export default sharp;
