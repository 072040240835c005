import zlib from 'node:zlib';

type Piece = Uint8Array | string | readonly Piece[];

/** Strings are taken as UTF-8. */
export function join(...pieces: readonly Piece[]): Buffer {
  return Buffer.concat(
    pieces.map((piece) => (Array.isArray(piece) ? join(...piece) : Buffer.from(piece as Uint8Array | string))),
  );
}

/** Big-endian whole numbers of `width` bytes each; negative ones wrap. */
export const be = (width: number, ...values: number[]) => join(values.map((value) => le(width, value).reverse()));

export function le(width: number, ...values: number[]) {
  const bytesOf = (value: number) =>
    Array.from({ length: width }, (_, i) => Number((BigInt(value) >> BigInt(8 * i)) & 255n));
  return Buffer.from(values.flatMap(bytesOf));
}

/** The first member is stored, and the others are deflated. */
export function zipOf(members: Record<string, Uint8Array | string>) {
  const [locals, directory]: Buffer[][] = [[], []];
  for (const [name, contents] of Object.entries(members)) {
    const data = Buffer.from(contents);
    const packed = locals.length === 0 ? data : zlib.deflateRawSync(data);
    const sizes = le(4, zlib.crc32(data), packed.length, data.length);
    const fields = [le(2, 20, 0, packed === data ? 0 : 8, 0, 33), sizes, le(2, Buffer.byteLength(name), 0)];
    directory.push(join('PK\x01\x02', le(2, 20), fields, Buffer.alloc(10), le(4, join(locals).length), name));
    locals.push(join('PK\x03\x04', fields, name, packed));
  }
  const end = ['PK\x05\x06', le(2, 0, 0, locals.length, locals.length)];
  return join(locals, directory, end, le(4, join(directory).length, join(locals).length), le(2, 0));
}

/** The members of an archive whose local headers state their sizes. */
export function unzip(archive: Buffer) {
  const members: Record<string, Buffer> = {};
  for (let at = 0; archive.toString('latin1', at, at + 4) === 'PK\x03\x04'; ) {
    const nameEnd = at + 30 + archive.readUInt16LE(at + 26);
    const start = nameEnd + archive.readUInt16LE(at + 28);
    const packed = archive.subarray(start, start + archive.readUInt32LE(at + 18));
    members[archive.toString('utf8', at + 30, nameEnd)] = archive[at + 8] === 8 ? zlib.inflateRawSync(packed) : packed;
    at = start + packed.length;
  }
  return members;
}
