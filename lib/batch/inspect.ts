import type { Density } from '../engine/job.js';
import { type ColorTag, fontSizeOf, isGroup, type StoredLayer } from '../engine/layer.js';
import type { ImageMetadata } from '../engine/metadata.js';
import { FormatSession } from '../formats/session.js';
import { guardingInput, type ImageInput, openSingle } from './single-input.js';

export interface LayerInfo {
  name: string;
  /** A fill is a shape too, and `placed` is a smart object. */
  kind: 'pixels' | 'group' | 'artboard' | 'adjustment' | 'fill' | 'text' | 'placed';
  /** True for an artboard too. */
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
  /** Of a text layer: its wording, the name of its main font, and that font's size in pixels. */
  text?: string;
  font?: string;
  fontSize?: number;
  /** Of an adjustment layer, such as `levels`. */
  adjustment?: string;
  /** Its layer effects, such as `drop-shadow`, bottom first. */
  effects?: string[];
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
  /** The names of a Photoshop document's layer comps. */
  layerComps?: string[];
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

function describeContent(layer: StoredLayer): Partial<LayerInfo> {
  if (layer.kind === 'adjustment' && layer.content) return { adjustment: layer.content.type };
  if (layer.kind !== 'text' || !layer.content) return {};
  return { text: layer.content.text, font: layer.content.font, fontSize: Number(fontSizeOf(layer.content).toFixed(2)) };
}

function describeLayer(layer: StoredLayer): LayerInfo {
  const { name, kind, visible, x, y, width, height, opacity, blend, tag, style, children } = layer;
  return {
    ...{ name, kind: kind as LayerInfo['kind'], group: isGroup(layer), visible, x, y, width, height, opacity },
    mode: blend.mode,
    tag: tag ?? null,
    ...describeContent(layer),
    ...(style && { effects: style.effects.map(({ type }) => type) }),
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
    ...(header.layerComps && { layerComps: header.layerComps.map(({ name }) => name) }),
    colorModel: header.model,
    alpha: header.hasAlpha,
    depth,
    orientation,
    bytes: header.fileSize,
    ...(density && { density }),
    ...(delays && { delays: [...delays], loop }),
    ...(header.metadata && { metadata: header.metadata }),
  };
}
