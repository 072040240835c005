import fs from 'node:fs/promises';
import path from 'node:path';
import { inflateRawSync } from 'node:zlib';

const END = Buffer.from('PK\x05\x06', 'latin1');
const END_64 = Buffer.from('PK\x06\x06', 'latin1');
const ENTRY = 0x02014b50;
const IN_EXTRA = 0xffffffff;
const TAIL_BYTES = 128;

/** The unpacked size, packed size and offset of an entry of the directory. Large ones are in its ZIP64 field. */
function extentOf(entry: Buffer): number[] {
  const extra = entry.subarray(46 + entry.readUInt16LE(28));
  let at = 0;
  while (at + 4 <= entry.readUInt16LE(30) && extra.readUInt16LE(at) !== 1) at += 4 + extra.readUInt16LE(at + 2);
  let wide = 0;
  return [24, 20, 42].map((place) => {
    const value = entry.readUInt32LE(place);
    return value === IN_EXTRA ? Number(extra.readBigUInt64LE(at + 4 + 8 * wide++)) : value;
  });
}

/** Only for a ZIP file that libvips has just written: its names and sizes are trusted. */
export async function unpack(archive: string, folder: string): Promise<void> {
  const file = await fs.open(archive);
  try {
    const read = async (position: number, length: number): Promise<Buffer> =>
      (await file.read(Buffer.alloc(length), 0, length, position)).buffer;
    const { size } = await file.stat();
    const tail = await read(Math.max(0, size - TAIL_BYTES), TAIL_BYTES);
    const end64 = tail.lastIndexOf(END_64);
    const start = end64 < 0 ? tail.readUInt32LE(tail.lastIndexOf(END) + 16) : Number(tail.readBigUInt64LE(end64 + 48));
    for (let entry = await read(start, size - start); entry.readUInt32LE(0) === ENTRY; ) {
      const [nameLength = 0, extraLength = 0, commentLength = 0] = [28, 30, 32].map((at) => entry.readUInt16LE(at));
      const [, length = 0, offset = 0] = extentOf(entry);
      const local = await read(offset, 30);
      const packed = await read(offset + 30 + local.readUInt16LE(26) + local.readUInt16LE(28), length);
      const target = path.join(folder, entry.toString('utf8', 46, 46 + nameLength));
      await fs.mkdir(path.dirname(target), { recursive: true });
      await fs.writeFile(target, entry.readUInt16LE(10) === 0 ? packed : inflateRawSync(packed));
      entry = entry.subarray(46 + nameLength + extraLength + commentLength);
    }
  } finally {
    await file.close();
  }
}
