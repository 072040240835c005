import { addon } from '../../engine/addon.js';
import type { JobOutput } from '../../engine/job.js';
import { asPixmillError, PixmillError } from '../../errors/pixmill-error.js';
import { parseOptions } from '../../options/check.js';
import type { FormatDeclaration } from '../declaration.js';
import type { Blocks } from './blocks.js';
import { answerOf, implementationOf, withSignal } from './calls.js';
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
  const sizeOf = (chunks: Uint8Array[]): number => chunks.reduce((sum, { length }) => sum + length, 0);

  const { maxBytes, options } = output;
  const attempts = [await attempt()];
  if (!maxBytes || sizeOf(attempts[0] as Uint8Array[]) <= maxBytes) return { chunks: attempts[0] as Uint8Array[] };
  const declared = format.options?.quality;
  const quality = declared?.type === 'integer' ? declared : undefined;
  for (;;) {
    const search = answerOf(addon().searchQuality({ quality, options, maxBytes, sizes: attempts.map(sizeOf) }));
    if ('best' in search) return { chunks: attempts[search.best] as Uint8Array[], quality: search.quality };
    attempts.push(await attempt({ quality: search.next }));
  }
}
