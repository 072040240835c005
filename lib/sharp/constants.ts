/** Each name stands for itself. */
const names = <const Name extends string>(...list: Name[]): { readonly [Key in Name]: Key } =>
  Object.fromEntries(list.map((name) => [name, name])) as { [Key in Name]: Key };

export const gravity = {
  center: 0,
  centre: 0,
  north: 1,
  east: 2,
  south: 3,
  west: 4,
  northeast: 5,
  southeast: 6,
  southwest: 7,
  northwest: 8,
} as const;

export const position = {
  top: gravity.north,
  right: gravity.east,
  bottom: gravity.south,
  left: gravity.west,
  'right top': gravity.northeast,
  'right bottom': gravity.southeast,
  'left bottom': gravity.southwest,
  'left top': gravity.northwest,
} as const;

export const strategy = { entropy: 16, attention: 17 } as const;
export const fit = names('contain', 'cover', 'fill', 'inside', 'outside');
export const kernel = names('nearest', 'linear', 'cubic', 'mitchell', 'lanczos2', 'lanczos3', 'mks2013', 'mks2021');
export const bool = names('and', 'or', 'eor');
export const colourspace = { ...names('multiband', 'b-w', 'cmyk', 'srgb'), bw: 'b-w' } as const;

export const align = {
  ...names('low', 'centre', 'high'),
  left: 'low',
  top: 'low',
  center: 'centre',
  right: 'high',
  bottom: 'high',
} as const;

export const interpolators = {
  ...names('nearest', 'bilinear', 'bicubic', 'nohalo'),
  locallyBoundedBicubic: 'lbb',
  vertexSplitQuadraticBasisSpline: 'vsqbs',
} as const;

export const blend = {
  ...names('clear', 'source', 'over', 'in', 'out', 'atop', 'xor', 'add', 'saturate'),
  ...names('dest', 'dest-over', 'dest-in', 'dest-out', 'dest-atop'),
  ...names('multiply', 'screen', 'overlay', 'darken', 'lighten', 'colour-dodge', 'colour-burn'),
  ...names('hard-light', 'soft-light', 'difference', 'exclusion'),
  'color-dodge': 'colour-dodge',
  'color-burn': 'colour-burn',
} as const;

/** libvips's sample formats, and the bytes of each. */
export const SAMPLE_BYTES = {
  uchar: 1,
  char: 1,
  ushort: 2,
  short: 2,
  uint: 4,
  int: 4,
  float: 4,
  complex: 8,
  double: 8,
  dpcomplex: 16,
} as const;
export type SampleFormat = keyof typeof SAMPLE_BYTES;
