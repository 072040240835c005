import { PixmillError } from '../../errors/pixmill-error.js';
import type { FormatHeader } from '../declaration.js';
import { boxesIn, findBox } from './boxes.js';
import { truncatedError } from './codec.js';

const MOST_FRAMES = 100_000;
/** The fields of a visual sample entry, which come before its boxes. */
const SAMPLE_ENTRY_BYTES = 78;

function required(track: Buffer, ...types: string[]): Buffer {
  const box = findBox(track, ...types);
  if (!box) throw new Error(`its track has no ${types.at(-1)} box`);
  return box;
}

/** A duration, which version 1 of a box states in 64 bits. */
const durationIn = (box: Buffer, narrowAt: number, wideAt: number): number =>
  box[0] === 1 ? Number(box.readBigUInt64BE(wideAt)) : box.readUInt32BE(narrowAt);

function delaysOf(track: Buffer): number[] {
  const media = required(track, 'mdia', 'mdhd');
  const ticksPerSecond = media.readUInt32BE(media[0] === 1 ? 20 : 12) || 1;
  const times = required(track, 'mdia', 'minf', 'stbl', 'stts');
  const delays: number[] = [];
  // Rounding the running time, not each delay, keeps 30 frames a second from drifting.
  let ticks = 0;
  const now = (): number => Math.round((ticks * 1000) / ticksPerSecond);
  for (let run = 0; run < times.readUInt32BE(4); run++) {
    const count = times.readUInt32BE(8 + run * 8);
    if (delays.length + count > MOST_FRAMES) {
      throw new PixmillError('limit-exceeded', `it has more than ${MOST_FRAMES} frames; shorten it`);
    }
    for (let frame = 0; frame < count; frame++) {
      const start = now();
      ticks += times.readUInt32BE(12 + run * 8);
      delays.push(now() - start);
    }
  }
  return delays;
}

/** An edit list that repeats does so until the track's duration is over. Browsers loop a file without one. */
function loopOf(track: Buffer): number {
  const edits = findBox(track, 'edts', 'elst');
  if (!edits) return 0;
  if ((edits.readUInt8(3) & 1) === 0) return 1;
  const whole = durationIn(required(track, 'tkhd'), 20, 28);
  const plays = Math.ceil(whole / durationIn(edits, 8, 8));
  return whole !== 0xffffffff && plays <= 0xffff ? plays : 0;
}

/** Describes an AVIF image sequence from its boxes alone. */
export function sequenceHeaderOf(bytes: Buffer): FormatHeader & { readonly delays: readonly number[] } {
  const movie = findBox(bytes, 'moov');
  if (!movie || !findBox(bytes, 'mdat')) throw truncatedError();
  const tracks = boxesIn(movie).flatMap(({ type, contents }) => (type === 'trak' ? [contents] : []));
  const isAuxiliary = (track: Buffer): boolean => findBox(track, 'tref', 'auxl') !== undefined;
  const entryOf = (track: Buffer) => findBox(findBox(track, 'mdia', 'minf', 'stbl', 'stsd')?.subarray(8), 'av01');
  const track = tracks.find((candidate) => !isAuxiliary(candidate) && entryOf(candidate));
  if (!track) throw new Error('it has no AV1 track');

  const entry = entryOf(track) as Buffer;
  const profile = boxesIn(entry.subarray(SAMPLE_ENTRY_BYTES)).find(
    ({ type, contents }) => type === 'colr' && /^(prof|rICC)$/.test(contents.toString('latin1', 0, 4)),
  );
  return {
    width: entry.readUInt16BE(24),
    height: entry.readUInt16BE(26),
    channels: tracks.some(isAuxiliary) ? 4 : 3,
    delays: delaysOf(track),
    loop: loopOf(track),
    profile: profile && new Uint8Array(profile.contents.subarray(4)),
  };
}
