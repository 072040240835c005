import type { FormatHeader, FormatImplementation, FormatPicture, LoadContext, SaveContext } from '../declaration.js';
import type { CodecName } from '../packages.js';
import { requireCodec } from '../packages.js';
import { tooLargeError } from './codec.js';
import { type CodecWorker, WorkerPool } from './pool.js';

const MOST_STACKED_BYTES = 2 ** 30;

/** Frames may differ in channels and depth, so an animation is stacked as 8-bit RGBA. */
async function stack(first: FormatPicture, { pages, pageCount }: SaveContext): Promise<FormatPicture> {
  if (first.data.length * pageCount > MOST_STACKED_BYTES) throw tooLargeError();
  if (pageCount === 1) return { ...first, data: new Uint8Array(first.data) };
  const area = first.width * first.height;
  if (area * 4 * pageCount > MOST_STACKED_BYTES) throw tooLargeError();
  const data = new Uint8Array(area * 4 * pageCount);
  let at = 0;
  for await (const page of pages) {
    const { channels } = page;
    const deep = page.depth === 16 && new Uint16Array(page.data.buffer, page.data.byteOffset, area * channels);
    const samples = deep ? Uint8Array.from(deep, (sample) => Math.round(sample / 257)) : page.data;
    const step = channels <= 2 ? 0 : 1;
    for (let from = 0; from < area * channels; from += channels) {
      for (let band = 0; band < 3; band++) data[at++] = samples[from + band * step] as number;
      data[at++] = channels % 2 === 0 ? (samples[from + channels - 1] as number) : 255;
    }
  }
  const profile = first.channels > 2 ? first.profile : undefined;
  return { width: first.width, height: first.height * pageCount, channels: 4, data, profile };
}

/** A codec's worker threads, behind the same functions that a plug-in has. */
export function implementationOf(codec: CodecName): FormatImplementation {
  requireCodec(codec);
  const pool = new WorkerPool(codec);
  const files = new WeakMap<AbortSignal, Promise<{ worker: CodecWorker; header: FormatHeader }>>();

  function open(
    bytes: Buffer,
    { signal, density }: LoadContext,
  ): Promise<{ worker: CodecWorker; header: FormatHeader }> {
    const file =
      files.get(signal) ??
      pool.lend(signal).then(async (worker) => {
        const own = new Uint8Array(bytes);
        return { worker, header: await worker.ask<FormatHeader>({ call: 'open', bytes: own, density }, [own.buffer]) };
      });
    files.set(signal, file);
    return file;
  }

  return {
    header: async (bytes, context) => (await open(bytes, context)).header,
    async load(bytes, context) {
      const { worker, header } = await open(bytes, context);
      const { width, height } = context.size ?? header;
      return worker.ask({ call: 'picture', frame: context.frame, size: { width, height } });
    },
    async save(picture, context) {
      const { signal, options, exif, xmp, delays, loop } = context;
      const stacked = await stack(picture, context);
      // A view would be sent with all the memory behind it.
      const own = (bytes: Uint8Array | undefined) => bytes && new Uint8Array(bytes);
      const job = {
        stacked: { ...stacked, profile: own(stacked.profile) },
        frameHeight: picture.height,
        ...{ options, exif: own(exif), xmp: own(xmp), delays, loop },
      };
      return (await pool.lend(signal)).ask<Uint8Array>({ call: 'save', job }, [stacked.data.buffer as ArrayBuffer]);
    },
  };
}
