import { canvasOf } from '../document/canvas.js';
import { boundsOf, NORMAL } from '../document/document.js';
import { flatten, type Pixels, raw } from '../document/graph.js';
import { render, renderLayers } from '../document/render.js';
import type { Rect } from '../engine/header.js';
import { PixmillError } from '../errors/pixmill-error.js';
import { framesOf } from '../procedures/ask.js';
import { imageAsLayer, rasterised } from '../procedures/filters/filter.js';
import type { Turn } from './turn.js';

/** Rows from the top, of red, green, blue and alpha, in sRGB. Alpha is not premultiplied. */
export interface PixelData<Depth extends 8 | 16 = 8> {
  readonly width: number;
  readonly height: number;
  readonly data: Depth extends 16 ? Uint16Array : Uint8ClampedArray;
}

export interface PixelOptions<Depth extends 8 | 16> {
  /** Bits per sample; by default 8. */
  readonly depth?: Depth;
}

/** The whole image or the item's layer, as a plug-in's procedure sees it. Its place and size follow every change. */
export interface Picture {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
  /** A copy of the pixels; of an animation, those of the first frame. */
  readPixels<Depth extends 8 | 16 = 8>(options?: PixelOptions<Depth>): Promise<PixelData<Depth>>;
  /** Calls `edit` for each frame, and puts back what it has changed in `data`. */
  editPixels<Depth extends 8 | 16 = 8>(
    edit: (pixels: PixelData<Depth>, frame: number) => unknown,
    options?: PixelOptions<Depth>,
  ): Promise<void>;
}

function isOpaque(data: ArrayLike<number>, opaque: number): boolean {
  for (let index = 3; index < data.length; index += 4) if (data[index] !== opaque) return false;
  return true;
}

/** A picture that had no transparency gains no alpha channel. */
function pixelsFrom({ width, height, data }: PixelData<8 | 16>): Pixels {
  const depth = data.BYTES_PER_ELEMENT === 2 ? 16 : 8;
  const pixels = raw({
    width,
    height,
    channels: 4,
    depth,
    data: new Uint8Array(data.buffer, data.byteOffset, data.byteLength),
  });
  return isOpaque(data, 2 ** depth - 1) ? flatten(pixels, [0, 0, 0, 255]) : pixels;
}

export class PictureHandle implements Picture {
  readonly #turn: Turn;
  readonly #target: 'image' | 'current';

  constructor(turn: Turn, target: 'image' | 'current') {
    this.#turn = turn;
    this.#target = target;
  }

  /** What `pdb` needs of a picture, and plug-ins do not see. */
  static partsOf(picture: unknown): { turn: Turn; target: 'image' | 'current' } {
    if (picture instanceof PictureHandle) return { turn: picture.#turn, target: picture.#target };
    throw new PixmillError(
      'invalid-argument',
      "the first argument must be the image or the layer that a procedure's apply is given",
    );
  }

  get x(): number {
    return this.#area.x;
  }
  get y(): number {
    return this.#area.y;
  }
  get width(): number {
    return this.#area.width;
  }
  get height(): number {
    return this.#area.height;
  }

  readPixels<Depth extends 8 | 16 = 8>({ depth }: PixelOptions<Depth> = {}): Promise<PixelData<Depth>> {
    const { document } = this.#turn.context;
    const alone = (): Pixels =>
      renderLayers([{ ...document.current, visible: true, opacity: 1, blend: NORMAL, mask: undefined }], this.#area);
    return this.#turn.queue(async () => this.#read(this.#target === 'image' ? render(document) : alone(), depth));
  }

  editPixels<Depth extends 8 | 16 = 8>(
    edit: (pixels: PixelData<Depth>, frame: number) => unknown,
    { depth }: PixelOptions<Depth> = {},
  ): Promise<void> {
    const { context } = this.#turn;
    return this.#turn.queue(async () => {
      const layer = this.#target === 'image' ? imageAsLayer(context.document) : context.document.current;
      const placed = rasterised(layer);
      if (!placed) return;
      const frames: Pixels[] = [];
      for (const [frame, source] of framesOf(context, placed.pixels).entries()) {
        const pixels = await this.#read(source, depth);
        await this.#turn.whileEditing(() => edit(Object.freeze(pixels), frame));
        frames.push(pixelsFrom(pixels));
      }
      layer.pixels = { ...(frames[0] as Pixels), ...(frames.length > 1 && { frames }) };
    });
  }

  get #area(): Rect {
    const { document } = this.#turn.context;
    return this.#target === 'image' ? canvasOf(document) : boundsOf(document.current);
  }

  async #read<Depth extends 8 | 16>(pixels: Pixels, depth: Depth | undefined): Promise<PixelData<Depth>> {
    this.#turn.checkMayReadPixels('it reads pixels');
    if (depth !== undefined && depth !== 8 && depth !== 16)
      throw new PixmillError('invalid-argument', 'depth is 8 or 16');
    const { width, height, data } = await this.#turn.context.read(pixels, { depth: depth ?? 8 });
    const Samples = depth === 16 ? Uint16Array : Uint8ClampedArray;
    return {
      width,
      height,
      data: new Samples(data.buffer as ArrayBuffer, data.byteOffset, width * height * 4),
    } as PixelData<Depth>;
  }
}
