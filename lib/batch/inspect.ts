import { headerView } from '../document/plugin-view.js';
import type { Density } from '../engine/job.js';
import { type ColorTag, isGroup, type StoredLayer } from '../engine/layer.js';
import type { ImageMetadata } from '../engine/metadata.js';
import { FormatSession } from '../formats/session.js';
import { guardingInput, type ImageInput, openSingle } from './single-input.js';

export interface LayerInfo {
  name: string;
  group: boolean;
  visible: boolean;
  x: number;
  y: number;
  width: number;
  height: number;
  /** From 0 to 1. */
  opacity: number;
  mode: string;
  tag: ColorTag | null;
  /** Top first. */
  children: LayerInfo[];
}

export interface ImageInfo {
  format: string;
  /** Upright. */
  width: number;
  height: number;
  /** Frames of an animation, or pages. */
  frames: number;
  /** Top first; empty for a flat picture. */
  layers: LayerInfo[];
  colorModel: 'grey' | 'rgb' | 'cmyk' | 'lab';
  alpha: boolean;
  /** Bits per sample. */
  depth: number;
  /** The EXIF orientation that loading applies, from 1 to 8. */
  orientation: number;
  /** The size of the file. */
  bytes: number;
  density?: Density;
  /** Milliseconds per frame of an animation. */
  delays?: number[];
  /** How often an animation plays; 0 is for ever. */
  loop?: number;
  /** Only when asked for. */
  metadata?: ImageMetadata;
}

function describeLayer({
  name,
  kind,
  visible,
  x,
  y,
  width,
  height,
  opacity,
  blend,
  tag,
  children,
}: StoredLayer): LayerInfo {
  return {
    name,
    group: isGroup({ kind }),
    visible,
    x,
    y,
    width,
    height,
    opacity,
    mode: blend.mode,
    tag: tag ?? null,
    children: children.map(describeLayer),
  };
}

/** Reads an image's header, and a document's layer tree. No pixel is decoded, so no picture is too large. */
export async function inspect(
  input: ImageInput,
  options?: { readonly metadata?: boolean | undefined },
): Promise<ImageInfo> {
  const session = new FormatSession({ maxPixels: Number.MAX_SAFE_INTEGER });
  const { header } = await guardingInput(input, () =>
    openSingle(input, session, { withExif: options?.metadata === true }),
  ).finally(() => session.close());
  const { format, width, height, frames, depth, orientation, density, delays, loop = 0 } = header;
  return {
    format,
    width,
    height,
    frames,
    layers: header.layers?.map(describeLayer) ?? [],
    colorModel: header.model,
    alpha: header.hasAlpha,
    depth,
    orientation,
    bytes: header.fileSize,
    ...(density && { density }),
    ...(delays && { delays: [...delays], loop }),
    ...(options?.metadata && { metadata: headerView(header).metadata ?? { tags: {} } }),
  };
}
