import type { JobOutput } from '../../engine/job.js';
import { asPixmillError, PixmillError } from '../../errors/pixmill-error.js';
import { parseOptions } from '../../options/check.js';
import type { FormatDeclaration } from '../declaration.js';
import type { Blocks } from './blocks.js';
import { implementationOf, withSignal } from './calls.js';
import { bufferOf } from './recognise.js';

async function callSaver(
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

export interface EncodedFile {
  readonly chunks: Uint8Array[];
  readonly quality?: number;
}

/** A format with a `quality` option has it lowered until `maxBytes` is met. */
export async function encode(
  format: FormatDeclaration,
  output: JobOutput,
  blocks: Blocks,
  cancellation: AbortSignal,
): Promise<EncodedFile> {
  const attempt = (changes = {}): Promise<Uint8Array[]> =>
    withSignal(cancellation, (signal) =>
      callSaver(format, { ...output, options: { ...output.options, ...changes } }, blocks.copy(), signal),
    ).catch((error) => {
      if (error instanceof PixmillError) throw error;
      const message = `it could not be saved as ${format.summary}: ${asPixmillError(error).message}`;
      throw new PixmillError('operation-failed', message, { cause: error });
    });
  const fits = (chunks: Uint8Array[]): boolean =>
    !output.maxBytes || chunks.reduce((sum, { length }) => sum + length, 0) <= output.maxBytes;

  let best: EncodedFile = { chunks: await attempt() };
  const dial = format.options?.quality;
  if (fits(best.chunks) || dial?.type !== 'integer' || output.options?.lossless) return best;
  let lowest = Math.max(dial.min ?? 1, Number(output.options?.minQuality ?? 0));
  let highest = Number(output.options?.quality ?? dial.default) - 1;
  while (lowest <= highest) {
    const quality = Math.ceil((lowest + highest) / 2);
    const chunks = await attempt({ quality });
    if (fits(chunks) || !fits(best.chunks)) best = { chunks, quality };
    if (fits(chunks)) lowest = quality + 1;
    else highest = quality - 1;
  }
  return best;
}
