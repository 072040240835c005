import { be, join, zipOf } from '../support/binary.js';

/** 64 by 64 of one pixel, as LZF: each of its bytes once, and then copies of the byte before. */
function packedTile(pixel: Uint8Array) {
  const copies = [...Array(15).fill(264), 135].map((length) => be(1, 0xe0, length - 9, 0));
  return join(
    be(1, 1),
    [...pixel].map((byte) => [be(1, 0, byte), copies]),
  );
}

export function tiles(pixel: Uint8Array, { at = [0, 0], tile = packedTile(pixel) } = {}) {
  return join(
    `VERSION 2\nTILEWIDTH 64\nTILEHEIGHT 64\nPIXELSIZE ${pixel.length}\nDATA 1\n${at},LZF,${tile.length}\n`,
    tile,
  );
}

export const bgra = (r: number, g: number, b: number, a = 255) => be(1, b, g, r, a);
export const paint = (file: string, rest = '', inner = '') =>
  `<layer name="${file}" nodetype="paintlayer" filename="${file}" ${rest}>${inner}</layer>`;

export function kraOf(
  layers: string,
  files: Record<string, Uint8Array | string>,
  { space = 'RGBA', extra = '', root = {}, side = 100 } = {},
) {
  const image = `<IMAGE name="d" width="${side}" height="${side}" colorspacename="${space}"><layers>${layers}</layers>${extra}</IMAGE>`;
  return zipOf({
    mimetype: 'application/x-krita',
    'maindoc.xml': `<!DOCTYPE DOC PUBLIC '-//KDE//DTD krita 2.0//EN' 'krita-2.0.dtd'><DOC>${image}</DOC>`,
    ...Object.fromEntries(Object.entries(files).map(([name, data]) => [`d/layers/${name}`, data])),
    ...root,
  });
}
