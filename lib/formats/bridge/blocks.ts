import fs from 'node:fs/promises';
import type { Encoded } from '../../engine/job.js';
import type { FormatPicture } from '../declaration.js';

const LENGTH_BYTES = 8;

type ReadAt = (offset: number, length: number) => Promise<Buffer>;

/** Reads the blocks that the engine's `script-pixels` format writes: three of metadata, then three for each page. */
export class Blocks {
  constructor(
    private readonly readAt: ReadAt,
    private offset = 0,
  ) {}

  copy(): Blocks {
    return new Blocks(this.readAt, this.offset);
  }

  async next(): Promise<Buffer | undefined> {
    const length = Number((await this.readAt(this.offset, LENGTH_BYTES)).readBigUInt64BE());
    const start = this.offset + LENGTH_BYTES;
    this.offset = start + length + (length % 2);
    return length > 0 ? this.readAt(start, length) : undefined;
  }

  async nextPage(): Promise<FormatPicture> {
    const shape = (await this.next()) as Buffer;
    const [width, height, channels] = [shape.readUInt32BE(0), shape.readUInt32BE(4), shape.readUInt32BE(8)];
    const depth = shape.readUInt32BE(12) as 8 | 16;
    return { width, height, channels, depth, profile: await this.next(), data: (await this.next()) as Buffer };
  }
}

/** The blocks are in the outcome, or else in the file at `path`. */
export async function withBlocks<Value>(
  { data }: Encoded,
  path: string | undefined,
  use: (blocks: Blocks) => Promise<Value>,
): Promise<Value> {
  if (data) return use(new Blocks(async (offset, length) => data.subarray(offset, offset + length)));
  const file = await fs.open(path as string);
  const readAt: ReadAt = async (offset, length) => (await file.read(Buffer.alloc(length), 0, length, offset)).buffer;
  return use(new Blocks(readAt)).finally(() => file.close());
}
