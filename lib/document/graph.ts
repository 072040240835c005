import type { Rect, Size } from '../engine/header.js';
import type { Arguments, SourceSpec } from '../engine/job.js';
import type { ArgumentsOf, OperationName } from '../engine/operations.js';
import type { Color } from '../options/color.js';

/** A picture that is not computed yet: an operation on other pictures, as plain, immutable data. */
export interface Pixels extends Size {
  readonly op: string;
  readonly inputs: readonly Pixels[];
  readonly args: Arguments;
  readonly source?: SourceSpec;
  /** For pixels that were computed apart for each frame of an animation. This node is the first. */
  readonly frames?: readonly Pixels[];
}

/** Interleaved samples: grey, grey and alpha, RGB, or RGBA. Alpha is not premultiplied. */
export interface RawPixels extends Size {
  readonly channels: number;
  /** Bits per sample, in the machine's byte order; 8 unless it says 16. */
  readonly depth?: 8 | 16;
  readonly data: Uint8Array;
  /** The ICC profile of the samples; sRGB without one. */
  readonly profile?: Uint8Array;
}

export const KERNELS = ['nearest', 'linear', 'cubic', 'mitchell', 'lanczos2', 'lanczos3'] as const;
export type Kernel = (typeof KERNELS)[number];

/** With `linear`, it averages linear light. */
export type Resampling = Kernel | { readonly kernel: Kernel; readonly linear: boolean };

export const kernelOf = (how: Resampling): Kernel => (typeof how === 'string' ? how : how.kernel);

export function sameSize(a: Size, b: Size): boolean {
  return a.width === b.width && a.height === b.height;
}

/** Any operation of native/ops. The builders below are for the everyday ones. */
export function operation<Name extends OperationName>(
  op: Name,
  size: Size,
  inputs: readonly Pixels[],
  args: ArgumentsOf<Name>,
): Pixels {
  return { op, width: size.width, height: size.height, inputs, args };
}

/** One frame or page of a file, upright. For a layered document, its stored flat picture. */
export function load(source: SourceSpec, size: Size, frame = 0): Pixels {
  return { ...operation('load', size, [], { frame }), source };
}

export function loadLayer(source: SourceSpec, size: Size, ref: unknown): Pixels {
  return { ...operation('load-layer', size, [], { ref }), source };
}

export function raw({ width, height, channels, depth, data, profile }: RawPixels): Pixels {
  return operation('raw', { width, height }, [], { channels, depth, data, profile });
}

export function solid(size: Size, color: Color): Pixels {
  return operation('solid', size, [], { color });
}

export function resize(pixels: Pixels, size: Size, how: Resampling = 'lanczos3'): Pixels {
  const light = typeof how !== 'string' && how.linear && { linear: true };
  return sameSize(pixels, size) ? pixels : operation('resize', size, [pixels], { kernel: kernelOf(how), ...light });
}

/** `area` lies inside the picture. */
export function crop(pixels: Pixels, area: Rect): Pixels {
  return sameSize(pixels, area) ? pixels : operation('crop', area, [pixels], { x: area.x, y: area.y });
}

/** Puts the picture at `x`, `y` on a larger canvas that holds all of it, and fills only the added area. */
export function extend(pixels: Pixels, canvas: Size, x: number, y: number, color: Color): Pixels {
  return sameSize(pixels, canvas) ? pixels : operation('extend', canvas, [pixels], { x, y, color });
}

/** Turns and mirrors as a viewer would for this EXIF orientation: 6 is a quarter turn clockwise, 2 a mirror. */
export function orient(pixels: Pixels, orientation: number): Pixels {
  const size = orientation >= 5 ? { width: pixels.height, height: pixels.width } : pixels;
  return orientation === 1 ? pixels : operation('orient', size, [pixels], { orientation });
}

export function flatten(pixels: Pixels, color: Color): Pixels {
  return operation('flatten', pixels, [pixels], { color });
}

/** Marks a picture that many jobs of a batch use, so that the engine computes it once. */
export function reuse(pixels: Pixels): Pixels {
  return pixels.op === 'reuse' ? pixels : operation('reuse', pixels, [pixels], {});
}

/** The graph with each node replaced by `change(node)`, inputs first. */
export function mapGraph(root: Pixels, change: (node: Pixels) => Pixels): Pixels {
  const mapped = new Map<Pixels, Pixels>();
  const visit = (node: Pixels): Pixels => {
    const result = mapped.get(node) ?? change({ ...node, inputs: node.inputs.map(visit) });
    mapped.set(node, result);
    return result;
  };
  return visit(root);
}

/** The same operations on another frame of the animation in `source`. */
export function atFrame(pixels: Pixels, source: SourceSpec, frame: number): Pixels {
  return mapGraph(pixels, (node) =>
    node.op === 'load' && node.source === source ? load(source, node, frame) : (node.frames?.[frame] ?? node),
  );
}
