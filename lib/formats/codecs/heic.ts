import type { Size } from '../../engine/header.js';
import type { FormatHeader, FormatPicture } from '../declaration.js';
import { findBox } from './boxes.js';
import { type OpenFile, truncatedError } from './codec.js';
import { type Libheif, libheif } from './libheif.js';

const RGB_SPACE = 1;
const MONOCHROME_SPACE = 2;
const INTERLEAVED_CHANNEL = 10;
/** Interleaved RGB; one more is the same with alpha. */
const CHROMA = { 8: 10, 16: 14 } as const;

/** One top-level image. libheif applies its rotation, mirror and crop, which overrule EXIF's orientation. */
class Image {
  readonly size: Size;
  readonly profile: Uint8Array | undefined;
  readonly #bits: number;
  readonly #hasAlpha: boolean;
  readonly #isGrey: boolean;

  constructor(
    private readonly heif: Libheif,
    private readonly handle: number,
  ) {
    this.size = { width: this.#ask('get_width'), height: this.#ask('get_height') };
    this.#bits = Math.max(8, this.#ask('get_luma_bits_per_pixel'));
    this.#hasAlpha = this.#ask('has_alpha_channel') !== 0;
    const length = this.#ask('get_raw_color_profile_size');
    this.profile = length > 0 ? heif.bytes(length, (to) => this.#check('get_raw_color_profile', to)) : undefined;
    const [space] = heif.words(2, (to) => this.#check('get_preferred_decoding_colorspace', to, to + 4));
    const profileSpace = this.profile && Buffer.from(this.profile.subarray(16, 20)).toString();
    this.#isGrey = profileSpace ? profileSpace === 'GRAY' : space === MONOCHROME_SPACE;
  }

  get shape(): Omit<FormatPicture, 'data'> & { depth: 8 | 16 } {
    const channels = (this.#isGrey ? 1 : 3) + Number(this.#hasAlpha);
    return { ...this.size, channels, depth: this.#bits > 8 ? 16 : 8, profile: this.profile };
  }

  metadata(): Pick<FormatHeader, 'exif' | 'xmp'> {
    const { heif } = this;
    const count = this.#ask('get_number_of_metadata_blocks', 0);
    const blocks = heif.words(count, (to) => this.#ask('get_list_of_metadata_block_IDs', 0, to, count));
    const find = (property: string, value: string): Uint8Array | undefined => {
      const id = blocks.find((block) => heif.text(this.#ask(`get_metadata_${property}`, block)) === value);
      return id === undefined
        ? id
        : heif.bytes(this.#ask('get_metadata_size', id), (to) => this.#check('get_metadata', id, to));
    };
    const block = find('type', 'Exif');
    // It starts with the distance to the TIFF header.
    const exif = block && block.length > 4 ? block.slice(4 + new DataView(block.buffer).getUint32(0)) : undefined;
    return { exif, xmp: find('content_type', 'application/rdf+xml') };
  }

  decode(): FormatPicture {
    const { heif, shape } = this;
    const chroma = CHROMA[shape.depth] + Number(this.#hasAlpha);
    const image = heif.word((to) => heif.check('decode_image', this.handle, to, RGB_SPACE, chroma, 0));
    try {
      const [width, height] = ['width', 'height'].map((side) =>
        heif.call(`image_get_${side}`, image, INTERLEAVED_CHANNEL),
      );
      if (width !== shape.width || height !== shape.height)
        throw new Error('its pixels are not of the size that it states');
      let plane = 0;
      const stride = heif.word((to) => {
        plane = heif.call('image_get_plane_readonly', image, INTERLEAVED_CHANNEL, to);
      });
      const samples = this.#packed(heif.view(plane, stride * height), stride);
      if (this.#hasAlpha && this.#ask('is_premultiplied_alpha')) unpremultiply(samples, shape.channels);
      return { ...shape, data: new Uint8Array(samples.buffer) };
    } finally {
      heif.call('image_release', image);
    }
  }

  release(): void {
    this.#ask('release');
  }

  /** Without row padding, with one band for grey, and with 10 or 12 bits stretched to 16. */
  #packed(plane: Uint8Array, stride: number): Uint8Array | Uint16Array {
    const { width, height, channels, depth } = this.shape;
    const from = depth === 8 ? plane : new Uint16Array(plane.buffer, plane.byteOffset, plane.length / 2);
    const to = new (depth === 8 ? Uint8Array : Uint16Array)(width * height * channels);
    const stored = this.#hasAlpha ? 4 : 3;
    const gain = (2 ** depth - 1) / (2 ** this.#bits - 1);
    const bandStep = this.#isGrey ? 3 : 1;
    for (let y = 0, at = 0; y < height; y++) {
      const row = from.subarray((y * stride * 8) / depth).subarray(0, width * stored);
      if (gain === 1 && !this.#isGrey) to.set(row, y * row.length);
      else {
        for (let x = 0; x < row.length; x += stored) {
          for (let band = 0; band < stored; band += bandStep) to[at++] = (row[x + band] as number) * gain + 0.5;
        }
      }
    }
    return to;
  }

  #ask(name: string, ...args: number[]): number {
    return this.heif.call(`image_handle_${name}`, this.handle, ...args);
  }

  #check(name: string, ...args: number[]): void {
    this.heif.check(`image_handle_${name}`, this.handle, ...args);
  }
}

function unpremultiply(samples: Uint8Array | Uint16Array, channels: number): void {
  const full = 256 ** samples.BYTES_PER_ELEMENT - 1;
  for (let at = 0; at < samples.length; at += channels) {
    const gain = full / (samples[at + channels - 1] || full);
    for (let i = at; i < at + channels - 1; i++) samples[i] = Math.min(full, (samples[i] as number) * gain + 0.5);
  }
}

/** The primary image first. */
function imageIdsIn(heif: Libheif, context: number): number[] {
  const primary = heif.word((to) => heif.check('context_get_primary_image_ID', context, to));
  const count = heif.call('context_get_number_of_top_level_images', context);
  const all = heif.words(count, (to) => heif.call('context_get_list_of_top_level_image_IDs', context, to, count));
  return [primary, ...all.filter((id) => id !== primary)];
}

export async function open(bytes: Buffer): Promise<OpenFile> {
  const meta = findBox(bytes, 'meta');
  if (!findBox(bytes, 'mdat') && !findBox(meta?.subarray(4), 'idat')) throw truncatedError();
  const heif = await libheif();
  const memory = heif.allocate(bytes.length);
  heif.view(memory, bytes.length).set(bytes);
  const context = heif.call('context_alloc');
  const images: Image[] = [];
  const close = (): void => {
    for (const image of images) image.release();
    heif.call('context_free', context);
    heif.free(memory);
  };
  try {
    heif.check('context_read_from_memory_without_copy', context, memory, bytes.length, 0);
    for (const id of imageIdsIn(heif, context)) {
      images.push(
        new Image(
          heif,
          heif.word((to) => heif.check('context_get_image_handle', context, id, to)),
        ),
      );
    }
    const primary = images[0] as Image;
    const pageSizes = images.length > 1 ? images.map((image) => image.size) : undefined;
    const start = meta && new Uint8Array(bytes.subarray(0, meta.byteOffset - bytes.byteOffset + meta.length));
    const header = { ...primary.shape, ...primary.metadata(), pageSizes, heif: start };
    return { header, picture: (frame) => (images[frame] as Image).decode(), close };
  } catch (error) {
    close();
    throw error;
  }
}
