import { alphaPng, magick, opaquePng } from './oracle.js';

const opaque = (steps: string) => () => magick(opaquePng, steps);
const alpha = (steps: string) => () => magick(alphaPng, steps);

/** Files as ImageMagick writes them. The first word of each name is the format. */
export const MAGICK_SAMPLES: Record<string, () => Buffer> = {
  'bmp OS/2': opaque('-colors 200 bmp2:-'),
  'bmp 1 bit': opaque('-monochrome bmp3:-'),
  'bmp 4 bit': opaque('-colors 16 -compress none bmp3:-'),
  'bmp 8 bit': opaque('-colors 200 -compress none bmp3:-'),
  'bmp RLE8': opaque('-colors 40 -compress rle bmp3:-'),
  'bmp 5-6-5': opaque('-define bmp:subtype=RGB565 bmp:-'),
  'bmp 24 bit': opaque('bmp3:-'),
  'bmp alpha': alpha('bmp:-'),
  'tga colour': opaque('tga:-'),
  'tga run-length alpha': alpha('-compress rle tga:-'),
  'tga grey': opaque('-colorspace gray tga:-'),
  'tga palette': opaque('-colors 30 -type palette -compress rle tga:-'),
  'pnm P1': opaque('-compress none pbm:-'),
  'pnm P2': opaque('-compress none pgm:-'),
  'pnm P3': opaque('-compress none ppm:-'),
  'pnm P4': opaque('pbm:-'),
  'pnm P5 of 4 bits': opaque('-depth 4 pgm:-'),
  'pnm P6': opaque('ppm:-'),
  'pnm P6 of 12 bits': opaque('-depth 12 ppm:-'),
  'pnm P7 of 16 bits': alpha('-depth 16 pam:-'),
  'pnm P7 grey alpha': alpha('-colorspace gray pam:-'),
  'xpm one character': alpha('-colors 20 xpm:-'),
  'xpm two characters': opaque('-colors 200 xpm:-'),
  'gif plain': opaque('gif:-'),
  'gif interlaced': alpha('-interlace gif gif:-'),
};

export const formatOfSample = (name: string) => name.split(' ')[0] as string;
