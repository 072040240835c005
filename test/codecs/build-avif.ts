import { u16, u32 } from '../png/build-png.js';

const box = (type: string, ...parts: (Uint8Array | string)[]) => {
  const contents = Buffer.concat(parts.map((part) => Buffer.from(part)));
  return Buffer.concat([u32(contents.length + 8), Buffer.from(type), contents]);
};
const zeros = (count: number) => Buffer.alloc(count);
const MATRIX = u32(0x10000, 0, 0, 0, 0x10000, 0, 0, 0, 0x40000000);

function boxIn(still: Buffer, type: string) {
  const start = still.indexOf(type) - 4;
  return still.subarray(start, start + still.readUInt32BE(start));
}

/** An AVIF image sequence whose frames are those of opaque still files. `loop` 0 is for ever. */
export function avifSequence(stills: Buffer[], { width, height, delays, loop }) {
  const samples = stills.map((still) => boxIn(still, 'mdat').subarray(8));
  const once = delays.reduce((sum, delay) => sum + delay);
  const whole = loop === 0 ? 0xffffffff : once * loop;
  const start = box('ftyp', 'avis', u32(0), 'avismsf1iso8');
  const entry = box(
    'av01',
    zeros(6),
    u16(1),
    zeros(16),
    u16(width, height),
    u32(0x480000, 0x480000, 0),
    u16(1),
    zeros(32),
    u16(24, 0xffff),
    boxIn(stills[0], 'av1C'),
  );
  const tables = box(
    'stbl',
    box('stsd', u32(0, 1), entry),
    box('stts', u32(0, delays.length, ...delays.flatMap((delay) => [1, delay]))),
    box('stsc', u32(0, 1, 1, samples.length, 1)),
    box('stsz', u32(0, 0, samples.length, ...samples.map(({ length }) => length))),
    box('stco', u32(0, 1, start.length + 8)),
  );
  const location = box('dinf', box('dref', u32(0, 1), box('url ', u32(1))));
  const track = box(
    'trak',
    box('tkhd', u32(1, 0, 0, 1, 0, whole), zeros(16), MATRIX, u16(width, 0, height, 0)),
    box('edts', box('elst', u32(loop === 1 ? 0 : 1, 1, once, 0, 0x10000))),
    box(
      'mdia',
      box('mdhd', u32(0, 0, 0, 1000, once, 0x55c40000)),
      box('hdlr', u32(0, 0), 'pict', zeros(13)),
      box('minf', box('vmhd', u32(1, 0, 0)), location, tables),
    ),
  );
  const movie = box('mvhd', u32(0, 0, 0, 1000, whole, 0x10000, 0x1000000, 0, 0), MATRIX, zeros(24), u32(2));
  return Buffer.concat([start, box('mdat', ...samples), box('moov', movie, track)]);
}
