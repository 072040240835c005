// The layer names by which Photoshop's Generator exports assets, such as "200% a@2x.png, 48x? icons/a.jpg8".

export interface AssetLength {
  readonly value: number;
  readonly unit: 'px' | 'in' | 'cm' | 'mm';
}

/** A factor, or sides of which an absent one keeps the proportions. */
export type AssetSize =
  { readonly factor: number } | { readonly width: AssetLength | undefined; readonly height: AssetLength | undefined };

/** One file to make of a layer. */
export interface Asset {
  readonly folders: readonly string[];
  readonly stem: string;
  readonly extension: string;
  readonly size: AssetSize | undefined;
  /** The size of the file, around the scaled layer: which is in the middle unless `x` or `y` move it. */
  readonly canvas?: { readonly width: number; readonly height: number; readonly x: number; readonly y: number };
  /** Save options of its format. */
  readonly options: Readonly<Record<string, unknown>>;
  /** PNG-24, which has no alpha. */
  readonly isOpaque: boolean;
  /** Why it cannot be made. */
  readonly problem?: string;
}

/** One part of a `default` line: a further copy of each asset. */
export interface AssetDefault {
  readonly size: AssetSize | undefined;
  readonly folders: readonly string[];
  readonly suffix: string;
}

const NUMBER = String.raw`(?:\d{1,9}(?:\.\d{1,9})?|\.\d{1,9})`;
const SIDE = String.raw`(?:(${NUMBER}) ?(px|in|cm|mm)?|\?)`;
const FACTOR = new RegExp(`^(${NUMBER})% *`);
const SIDES = new RegExp(`^${SIDE} ?x ?${SIDE}(?: +|$)`, 'i');
const CANVAS = /^\[(\d{1,9})(?:x(\d{1,9}))?(?:([+-]\d{1,9})([+-]\d{1,9}))?\] */i;
const FILE = /^(.+)\.(png|jpe?g|gif|webp|avif|svg)-?(\d{1,3}[%a]?)?$/is;
/** Commas and plus signs, but not those of a canvas's offsets. */
const SEPARATOR = /[,+](?![\d+-]{1,20}\])/;

function sizeAtStartOf(text: string): [size: AssetSize | undefined, rest: string] {
  const factor = FACTOR.exec(text);
  if (factor) return [{ factor: Number(factor[1]) / 100 }, text.slice(factor[0].length)];
  const sides = SIDES.exec(text);
  if (!sides) return [undefined, text];
  const side = (at: number): AssetLength | undefined =>
    sides[at] === undefined
      ? undefined
      : { value: Number(sides[at]), unit: (sides[at + 1]?.toLowerCase() ?? 'px') as 'px' };
  return [{ width: side(1), height: side(3) }, text.slice(sides[0].length)];
}

/** Folders never lead out of the output folder. */
function splitPath(text: string): [folders: string[], name: string] {
  const parts = text.split('/').map((part) => part.trim());
  return [parts.slice(0, -1).filter((part) => !/^\.*$/.test(part)), parts.at(-1) ?? ''];
}

function qualityOf(extension: string, quality: string | undefined): Pick<Asset, 'options' | 'isOpaque' | 'problem'> {
  const plain = { options: {}, isOpaque: false };
  if (extension === 'svg') return { ...plain, problem: 'SVG cannot be written; name the layer for PNG or WebP' };
  if (quality === undefined) return plain;
  if (extension === 'png') {
    if (quality === '8') return { ...plain, options: { palette: true } };
    if (['24', '24a', '32'].includes(quality)) return { ...plain, isOpaque: quality === '24' };
    return { ...plain, problem: `a PNG has 8, 24 or 32 bits, not ${quality}; change the layer's name` };
  }
  const percent = quality.endsWith('%') ? Number(quality.slice(0, -1)) : Number(quality) * 10;
  if (extension !== 'gif' && percent >= 1 && percent <= 100) return { ...plain, options: { quality: percent } };
  const allowed = extension === 'gif' ? 'a GIF has no quality' : 'a quality is from 1 to 10, or from 1% to 100%';
  return { ...plain, problem: `${allowed}; change the layer's name` };
}

function isEmpty(size: AssetSize): boolean {
  if ('factor' in size) return size.factor === 0;
  return size.width?.value === 0 || size.height?.value === 0 || !(size.width ?? size.height);
}

function assetFrom(text: string): Asset | undefined {
  const [size, afterSize] = sizeAtStartOf(text);
  const frame = CANVAS.exec(afterSize);
  const [folders, name] = splitPath(afterSize.slice(frame?.[0].length ?? 0));
  const [, stem, extension, quality] = FILE.exec(name) ?? [];
  if (stem === undefined || extension === undefined) return undefined;
  const [width = 0, height = width, x = 0, y = 0] =
    frame?.slice(1).map((part) => (part ? Number(part) : undefined)) ?? [];
  const hasNoSize = (size && isEmpty(size)) || (frame && width * height === 0);
  return {
    ...{ folders, stem, extension, size },
    ...(frame && { canvas: { width, height, x, y } }),
    ...qualityOf(extension.toLowerCase(), quality?.toLowerCase()),
    ...(hasNoSize && { problem: "its size is nothing; change the layer's name" }),
  };
}

const partsOf = (text: string): string[] => text.split(SEPARATOR).map((part) => part.trim());

/** Empty unless the name is a line such as `default 50% small/ + 200% large/@2x`. */
export function defaultsIn(name: string): AssetDefault[] {
  const line = /^\s*default\s(.+)$/s.exec(name)?.[1];
  if (line === undefined || partsOf(line).some((part) => FILE.test(part))) return [];
  const defaults = partsOf(line).map((part) => {
    const [size, rest] = sizeAtStartOf(part);
    const [folders, suffix] = splitPath(rest);
    return { size: size && !isEmpty(size) ? size : undefined, folders, suffix };
  });
  // "default state" is an ordinary name.
  return defaults.some(({ size, folders, suffix }) => size || folders.length > 0 || /^[@_-]/.test(suffix))
    ? defaults
    : [];
}

/** The files that a layer of this name asks for. An asset's own size wins over a default's. */
export function assetsIn(name: string, defaults: readonly AssetDefault[] = []): Asset[] {
  const assets = partsOf(name).flatMap((part) => assetFrom(part) ?? []);
  if (defaults.length === 0) return assets;
  return assets.flatMap((asset) =>
    defaults.map(({ size, folders, suffix }) => ({
      ...asset,
      size: asset.size ?? size,
      folders: [...folders, ...asset.folders],
      stem: asset.stem + suffix,
    })),
  );
}
