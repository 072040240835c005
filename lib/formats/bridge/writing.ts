import fs from 'node:fs/promises';
import type { Encoded, Job, JobOutput, OutputOutcome } from '../../engine/job.js';
import { isFailure } from '../../engine/session.js';
import { asPixmillError, PixmillError } from '../../errors/pixmill-error.js';
import { parseOptions } from '../../options/check.js';
import type { FormatDeclaration, FormatPicture } from '../declaration.js';
import { type Engine, implementationOf, withSignal } from './calls.js';
import { bufferOf } from './recognise.js';
import { MOST_BYTES_IN_MEMORY, type Scratch } from './scratch.js';

const LENGTH_BYTES = 8;

type ReadAt = (offset: number, length: number) => Promise<Buffer>;

/** Reads the blocks that the engine's `script-pixels` format writes: three of metadata, then three for each page. */
class Blocks {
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

async function withBlocks<Value>(
  { data }: Encoded,
  path: string | undefined,
  use: (blocks: Blocks) => Promise<Value>,
): Promise<Value> {
  if (data) return use(new Blocks(async (offset, length) => data.subarray(offset, offset + length)));
  const file = await fs.open(path as string);
  const readAt: ReadAt = async (offset, length) => (await file.read(Buffer.alloc(length), 0, length, offset)).buffer;
  return use(new Blocks(readAt)).finally(() => file.close());
}

/** The output that gives a JavaScript saver its pages, reduced to what the format holds. */
export async function pixelsFor(
  output: JobOutput,
  format: FormatDeclaration,
  job: Job,
  scratch: Scratch,
): Promise<JobOutput> {
  // Fails before any pixel is computed when the format's code is missing.
  await implementationOf(format);
  const { path, replace, moveExistingTo, modifiedMs, sync, ...encoding } = output;
  const laterPixels = output.pages.slice(1).reduce((sum, page) => {
    const { width = 0, height = 0 } = job.nodes[page] ?? {};
    return sum + width * height;
  }, 0);
  const place = laterPixels * 4 > MOST_BYTES_IN_MEMORY && { path: await scratch.newPath() };
  return { ...encoding, ...place, format: 'script-pixels', options: { ...format.holds } };
}

async function encode(
  format: FormatDeclaration,
  output: JobOutput,
  blocks: Blocks,
  signal: AbortSignal,
): Promise<Uint8Array[]> {
  const code = await implementationOf(format);
  if (!code.save) throw new PixmillError('invalid-argument', `the format "${format.name}" needs a function named save`);
  const [resolution, exif, xmp] = [(await blocks.next()) as Buffer, await blocks.next(), await blocks.next()];
  const [x, y] = [resolution.readFloatBE(0), resolution.readFloatBE(4)];
  const first = await blocks.nextPage();
  const chunks: Uint8Array[] = [];
  const pageCount = output.pages.length;
  const rest = await code.save(first, {
    signal,
    options: parseOptions(format.options ?? {}, { ...output.options }),
    pageCount,
    pages: {
      async *[Symbol.asyncIterator]() {
        yield first;
        const later = blocks.copy();
        for (let page = 1; page < pageCount; page++) yield await later.nextPage();
      },
    },
    write: (chunk) => void chunks.push(Buffer.from(bufferOf(chunk))),
    exif,
    xmp,
    density: x > 0 && y > 0 ? { x, y } : undefined,
    delays: output.delays,
    loop: output.loop,
  });
  if (ArrayBuffer.isView(rest)) chunks.push(bufferOf(rest));
  if (chunks.length === 0) throw new Error('its save function gave no bytes');
  return chunks;
}

/** Has the format encode what `pixelsFor` gave, and the engine write that where `output` belongs. */
export async function save(
  format: FormatDeclaration,
  output: JobOutput,
  pixels: { outcome: Encoded; path: string | undefined },
  engine: Engine,
): Promise<OutputOutcome> {
  const chunks = await withBlocks(pixels.outcome, pixels.path, (blocks) =>
    withSignal(engine.signal, (signal) => encode(format, output, blocks, signal)),
  ).catch((error) => {
    if (error instanceof PixmillError) throw error;
    const message = `it could not be saved as ${format.summary}: ${asPixmillError(error).message}`;
    throw new PixmillError('operation-failed', message, { cause: error });
  });
  const { width, height, channels, warnings, pipeline } = pixels.outcome;
  const { metadataSource, layers, layerPixels, ...placed } = output;
  const [written] = (await engine.run({
    sources: [],
    // Only its size is looked at.
    nodes: [{ op: 'solid', inputs: [], width: 1, height: 1, args: { color: [0, 0, 0, 255] } }],
    outputs: [{ ...placed, pages: [0], format: 'script-bytes', options: { chunks } }],
  })) as [OutputOutcome];
  return isFailure(written) ? written : { ...written, width, height, channels, warnings, pipeline };
}
