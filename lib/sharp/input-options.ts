import {
  boolean,
  type Check,
  fields,
  integer,
  isObject,
  MOST_PIXELS_A_SIDE,
  mismatch,
  named,
  number,
  oneOf,
  type Parsed,
  refusal,
  text,
  type Written,
} from './checks.js';
import { colour } from './colour.js';
import { align } from './constants.js';

const side = integer(1, MOST_PIXELS_A_SIDE);
const SHAPE = { width: side, height: side, channels: integer(1, 4), pageHeight: side };
const alignment = named(align);

export const DEFAULT_PIXEL_LIMIT = 0x3fff * 0x3fff;
export const DEFAULT_CHANNEL_LIMIT = 5;

/** True stands for the usual limit, and false or 0 for none. */
const limit =
  (usual: number): Check<number, number | boolean> =>
  (value, name) =>
    (value === true ? usual : integer(0, Number.MAX_SAFE_INTEGER)(value || 0, name)) || Number.MAX_SAFE_INTEGER;

const level = integer(0, 256);
const subifd = integer(-1, 100_000);

export const inputOptions = fields({
  failOn: oneOf(['none', 'truncated', 'error', 'warning']),
  limitInputPixels: limit(DEFAULT_PIXEL_LIMIT),
  limitInputChannels: limit(DEFAULT_CHANNEL_LIMIT),
  unlimited: boolean,
  autoOrient: boolean,
  sequentialRead: boolean,
  density: number(1, 100_000),
  ignoreIcc: boolean,
  animated: boolean,
  pages: integer(-1, 100_000),
  page: integer(0, 100_000),
  raw: fields({ ...SHAPE, premultiplied: boolean }, 'width', 'height', 'channels'),
  create: fields(
    {
      ...SHAPE,
      background: colour,
      noise: fields({ type: oneOf(['gaussian']), mean: number(0, 10_000), sigma: number(0, 10_000) }, 'type'),
    },
    'width',
    'height',
    'channels',
  ),
  text: fields(
    {
      text,
      font: text,
      fontfile: text,
      width: integer(0, MOST_PIXELS_A_SIDE),
      height: integer(0, MOST_PIXELS_A_SIDE),
      align: alignment,
      justify: boolean,
      dpi: integer(1, 1_000_000),
      rgba: boolean,
      spacing: integer(-1_000_000, 1_000_000),
      wrap: oneOf(['word', 'char', 'word-char', 'none']),
    },
    'text',
  ),
  join: fields({
    across: integer(1, 1_000_000),
    animated: boolean,
    shim: integer(0, 1_000_000),
    background: colour,
    halign: alignment,
    valign: alignment,
  }),
  tiff: fields({ subifd }),
  svg: fields({ stylesheet: text, highBitdepth: boolean }),
  pdf: fields({ background: colour }),
  openSlide: fields({ level }),
  jp2: fields({ oneshot: boolean }),
  subifd,
  level,
  pdfBackground: colour,
});

export type SharpOptions = Written<typeof inputOptions>;
/** A path, the bytes of a file, or raw samples. */
export type SharpInput = string | ArrayBufferLike | NodeJS.TypedArray;

export interface Input extends Parsed<typeof inputOptions> {
  /** Left out for a picture that is made, and for a stream that has not ended. */
  readonly data?: string | NodeJS.TypedArray;
  /** The inputs that are joined. */
  readonly parts?: readonly Input[];
}

export const awaitsStream = ({ data, parts, create, text }: Input): boolean => !(data ?? parts ?? create ?? text);

function checkedTogether(input: Input): Input {
  const { raw, create, text, join, parts } = input;
  for (const [name, shape] of Object.entries(raw || create ? { raw, create } : {})) {
    if (shape?.pageHeight && shape.height % shape.pageHeight !== 0)
      throw mismatch(`${name}.pageHeight`, `a divisor of the height, ${shape.height}`, shape.pageHeight);
  }
  if (create && !create.noise && !create.background) throw refusal('create needs a background or noise');
  if (create && !create.noise && create.channels < 3) throw mismatch('create.channels', '3 or 4', create.channels);
  if (text?.dpi && text.height) throw refusal('text takes a dpi or a height, not both');
  if (join && !parts) throw refusal('join needs a list of inputs');
  if (join?.animated && ((join.across ?? 1) > 1 || join.shim))
    throw refusal('join.animated takes neither across nor shim');
  return input;
}

function dataOf(input: unknown): string | NodeJS.TypedArray | undefined {
  if (typeof input === 'string') return input;
  const isBuffer = /ArrayBuffer]$/.test(Object.prototype.toString.call(input));
  const data = isBuffer ? new Uint8Array(input as ArrayBuffer) : ArrayBuffer.isView(input) ? input : undefined;
  if (data?.byteLength === 0) throw refusal('the input is empty');
  return data as NodeJS.TypedArray | undefined;
}

const isPlain = (value: unknown): boolean => Object.prototype.toString.call(value) === '[object Object]';

/** `input` may be the options themselves, for a picture that is made or that comes as a stream. */
export function inputFrom(input: unknown, options: unknown, mayStream = false): Input {
  const checked = options === undefined || options === null ? {} : inputOptions(options as SharpOptions, 'options');
  const data = dataOf(input);
  if (data !== undefined) return checkedTogether(Object.assign(checked, { data }));
  if (Array.isArray(input)) {
    if (input.length < 2 || input.some(Array.isArray))
      throw refusal('a list of inputs must be flat, and hold two or more');
    const { join: _, ...shared } = isObject(options) ? (options as SharpOptions) : {};
    return checkedTogether({ ...checked, parts: input.map((part) => inputFrom(part, shared)) });
  }
  const described = isPlain(input) ? { ...checked, ...inputOptions(input as SharpOptions, 'options') } : undefined;
  if (described && (mayStream || !awaitsStream(described))) return checkedTogether(described);
  throw mismatch('the input', 'a path, bytes, or options with create or text', input);
}
