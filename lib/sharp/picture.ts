import { operation, type Pixels } from '../document/graph.js';
import type { Size } from '../engine/header.js';
import type { Arguments } from '../engine/job.js';
import type { SampleFormat } from './constants.js';
import { Call, type CallExtras, Leaf, programNode, type Term } from './program.js';

/** What sharp would hold at this point of its order. */
export interface Traits extends Size {
  readonly bands: number;
  readonly format: SampleFormat;
  /** libvips's name for the colour space. */
  readonly space: string;
  /** The pixels are still in the file's own profile. They are converted as late as can be, when they are fewest. */
  readonly isForeign?: boolean;
  /** `bands` counts an opaque alpha channel that the pixels lack until something needs it. */
  readonly impliesAlpha?: boolean;
}

interface Space {
  readonly colours: number;
  readonly format: SampleFormat;
  /** The value of opaque alpha. */
  readonly opaque: number;
}

const ENGINE_SPACES: Readonly<Record<string, Space>> = {
  srgb: { colours: 3, format: 'uchar', opaque: 255 },
  'b-w': { colours: 1, format: 'uchar', opaque: 255 },
  cmyk: { colours: 4, format: 'uchar', opaque: 255 },
  rgb16: { colours: 3, format: 'ushort', opaque: 65535 },
  grey16: { colours: 1, format: 'ushort', opaque: 65535 },
};
const FLOAT_SPACE: Space = { colours: 3, format: 'float', opaque: 255 };
const SPACES: Readonly<Record<string, Space>> = {
  ...ENGINE_SPACES,
  hsv: { ...FLOAT_SPACE, format: 'uchar' },
  labs: { ...FLOAT_SPACE, format: 'short' },
  scrgb: { ...FLOAT_SPACE, opaque: 1 },
};

export const spaceNamed = (name: string): Space => SPACES[name] ?? FLOAT_SPACE;

export function spaceFor(isGrey: boolean, isDeep: boolean): string {
  return isGrey ? (isDeep ? 'grey16' : 'b-w') : isDeep ? 'rgb16' : 'srgb';
}

/** One page that is not computed yet: pixels of the graph, or a libvips call on other pictures. Immutable. */
export class Picture implements Size {
  readonly width: number;
  readonly height: number;
  readonly #node: Pixels | Call;
  #leaf: Leaf | undefined;

  constructor(
    node: Pixels | Call,
    readonly traits: Traits,
  ) {
    this.#node = node;
    this.width = traits.width;
    this.height = traits.height;
  }

  get colours(): number {
    return Math.min(this.traits.bands, spaceNamed(this.traits.space).colours);
  }
  get hasAlpha(): boolean {
    return this.traits.bands > this.colours;
  }
  get isGrey(): boolean {
    return this.colours === 1;
  }
  get isDeep(): boolean {
    return spaceNamed(this.traits.space).format === 'ushort';
  }
  get opaque(): number {
    return spaceNamed(this.traits.space).opaque;
  }
  get isInGraph(): boolean {
    return !(this.#node instanceof Call);
  }
  /** Whether the graph's own operations can take it. */
  get fitsEngine(): boolean {
    const { space, format, bands } = this.traits;
    const own = ENGINE_SPACES[space];
    return own?.format === format && bands >= own.colours && bands <= own.colours + 1;
  }

  /** Only for one that `fitsEngine`. */
  get pixels(): Pixels {
    return this.#node instanceof Call ? programNode(this.#node, this) : this.#node;
  }

  /** As the argument of a call. */
  get term(): Term {
    if (this.#node instanceof Call) return this.#node;
    const shape = { grey: this.isGrey, alpha: this.hasAlpha, depth: this.isDeep ? 16 : 8 } as const;
    this.#leaf ??= new Leaf(this.converted().pixels, shape);
    return this.#leaf;
  }

  /** The same pixels, described in another way. */
  as(changes: Partial<Traits>): Picture {
    return new Picture(this.#node, { ...this.traits, ...changes });
  }

  /** Through an operation of the graph. */
  through(build: (pixels: Pixels) => Pixels, changes?: Partial<Traits>): Picture {
    const pixels = build(this.pixels);
    return new Picture(pixels, { ...this.traits, width: pixels.width, height: pixels.height, ...changes });
  }

  converted(): Picture {
    if (!this.traits.isForeign) return this;
    const args = { profile: 'srgb', intent: 'perceptual' };
    return this.through((pixels) => operation('convert-profile', pixels, [pixels], args), { isForeign: false });
  }

  /** Through a libvips operation, as its argument `in` unless `args` say otherwise. */
  call(name: string, args: Arguments = {}, changes?: Partial<Traits>, extras?: CallExtras): Picture {
    const traits = { ...this.traits, isForeign: false, impliesAlpha: false, ...changes };
    return new Picture(new Call(name, { in: this.term, ...args }, extras), traits);
  }

  /** A call for the numbers that it gives. */
  measured(name: string, args: Arguments, ...answers: string[]): Call {
    return new Call(name, { in: this.term, ...args }, { answers });
  }

  withFields(fields: Arguments): Picture {
    return this.call('copy', {}, {}, { fields });
  }

  /** Says that the samples are in this space, without changing them. */
  tagged(space: string): Picture {
    return this.call('copy', { interpretation: space }, { space });
  }

  toSpace(space: string): Picture {
    if (space === this.traits.space) return this;
    const { colours, format } = spaceNamed(space);
    return this.call('colourspace', { space }, { space, format, bands: this.traits.bands - this.colours + colours });
  }

  /** Cuts fractions off. */
  cast(format: SampleFormat): Picture {
    return format === this.traits.format ? this : this.call('cast', { format }, { format });
  }

  linear(a: readonly number[], b: readonly number[]): Picture {
    return this.call('linear', { a, b }, { format: 'float', bands: Math.max(this.traits.bands, a.length, b.length) });
  }

  bands(first: number, count = 1): Picture {
    return count === this.traits.bands ? this : this.call('extract_band', { band: first, n: count }, { bands: count });
  }

  /** Smaller pictures are filled up with zeros. */
  join(...others: Picture[]): Picture {
    const all = [this, ...others];
    return this.call(
      'bandjoin',
      { in: all.map(({ term }) => term) },
      {
        width: Math.max(...all.map(({ width }) => width)),
        height: Math.max(...all.map(({ height }) => height)),
        bands: all.reduce((sum, { traits }) => sum + traits.bands, 0),
        format: all.find(({ traits }) => traits.format !== 'uchar')?.traits.format ?? 'uchar',
      },
    );
  }

  get alpha(): Picture {
    return this.bands(this.traits.bands - 1);
  }

  withoutAlpha(): Picture {
    if (this.traits.impliesAlpha) return this.as({ bands: this.colours, impliesAlpha: false });
    return this.bands(0, this.colours);
  }

  /** `level` is for a picture that has no alpha yet. */
  withAlpha(level = 1): Picture {
    if (this.hasAlpha) return this;
    const bands = this.traits.bands + 1;
    if (level === 1 && this.isInGraph) return this.as({ bands, impliesAlpha: true });
    return this.call('bandjoin_const', { c: [level * this.opaque] }, { bands });
  }

  /** `change` gets the colour bands alone. */
  keepingAlpha(change: (colours: Picture) => Picture): Picture {
    return this.hasAlpha ? change(this.withoutAlpha()).join(this.alpha) : change(this);
  }

  /** `mix` averages neighbours, so it gets colour that is weighted by alpha. The result has this picture's format. */
  weighted(mix: (picture: Picture) => Picture): Picture {
    const { format } = this.traits;
    if (!this.hasAlpha) return mix(this).cast(format);
    const mixed = mix(this.call('premultiply', {}, { format: 'float' })).call('unpremultiply', {}, { format: 'float' });
    return format === 'float' ? mixed : mixed.linear([1], [0.5]).cast(format);
  }
}

/** A picture that libvips makes, of no other or of several. */
export const made = (name: string, args: Arguments, traits: Traits): Picture =>
  new Picture(new Call(name, args), { ...traits, isForeign: false, impliesAlpha: false });

/** Pages as sharp holds them: in one tall picture. */
export function stacked(pages: readonly Picture[]): Picture {
  const [first] = pages as [Picture];
  if (pages.length === 1) return first;
  return first.call(
    'arrayjoin',
    { in: pages.map(({ term }) => term), across: 1 },
    { height: first.height * pages.length },
  );
}
