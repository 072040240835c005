import fs from 'node:fs/promises';
import type { WantedFrame } from '../../engine/addon.js';
import type { Header } from '../../engine/header.js';
import type { Failure, SourceSpec } from '../../engine/job.js';
import { asPixmillError, PixmillError } from '../../errors/pixmill-error.js';
import type { FormatHeader, FormatPicture } from '../declaration.js';
import { answerOf, type Engine } from './calls.js';
import { MOST_BYTES_IN_MEMORY, type Scratch } from './scratch.js';
import type { ScriptFile } from './script-file.js';

// Decoded pictures reach the engine as a source of the format in native/formats/script, which has this signature.
const SIGNATURE = Buffer.from('pixmill pixels');

type Decoded = Omit<FormatPicture, 'data'> & { frame: number } & ({ data: Uint8Array } | { offset: number });

function sourceOf(header: FormatHeader, pictures: readonly Decoded[] = [], path?: string): SourceSpec {
  const {
    channels = 3,
    width,
    height,
    depth,
    frames,
    pageSizes,
    orientation,
    vector,
    profile,
    exif,
    xmp,
    density,
    heif,
    lossless,
  } = header;
  const kind = { grey: channels <= 2, alpha: channels % 2 === 0, depth, vector };
  const plain = { ...kind, width, height, frames, pageSizes, orientation, profile, exif, xmp, density, heif, lossless };
  return { ...(path ? { path } : { bytes: SIGNATURE }), format: 'script-pixels', options: { header: plain, pictures } };
}

/** Throws for a picture past the pixel limit. */
async function asEngineSeesIt(header: FormatHeader, engine: Engine, withExif: boolean): Promise<Header> {
  return answerOf((await engine.probe([sourceOf(header)], withExif))[0] as Header | Failure);
}

export async function describe(
  file: ScriptFile,
  source: SourceSpec,
  engine: Engine,
  withExif: boolean,
): Promise<Header> {
  const header = await file.header();
  const status = source.path === undefined ? undefined : await fs.stat(source.path);
  return {
    ...(await asEngineSeesIt(header, engine, withExif)),
    format: file.format.name,
    fileSize: status?.size ?? source.bytes?.length ?? 0,
    ...(status && { modifiedMs: status.mtimeMs }),
    ...(header.delays && header.frames > 1 && { delays: header.delays.map(Math.round), loop: header.loop ?? 0 }),
  };
}

/** Decodes the sources of one job. */
export class Decoding {
  #bytesInMemory = 0;

  constructor(
    private readonly engine: Engine,
    private readonly scratch: Scratch,
    private readonly exact: boolean,
  ) {}

  /** A source that the engine can read in the place of `file`. */
  async decode(file: ScriptFile, needs: readonly WantedFrame[]): Promise<SourceSpec> {
    const header = await file.header();
    const upright = await asEngineSeesIt(header, this.engine, false);
    const pictures: Decoded[] = [];
    let path: string | undefined;
    let offset = SIGNATURE.length;
    for (const { frame, wanted: scaled } of needs) {
      if (frame >= header.frames) break;
      const wanted = this.exact && !header.vector ? undefined : scaled;
      if (wanted && header.vector) await asEngineSeesIt(wanted, this.engine, false);
      const stored = wanted && upright.orientation >= 5 ? { width: wanted.height, height: wanted.width } : wanted;
      const { data, profile = header.profile, ...shape } = await file.picture(header, frame, stored);
      if (this.#bytesInMemory < MOST_BYTES_IN_MEMORY) {
        // A format may draw the next frame into the same memory.
        pictures.push({ ...shape, frame, profile, data: needs.length > 1 ? Buffer.from(data) : data });
        this.#bytesInMemory += data.length;
      } else {
        path = await this.#spill(data, path);
        pictures.push({ ...shape, frame, profile, offset });
        offset += data.length;
      }
    }
    return sourceOf(header, pictures, path);
  }

  async #spill(data: Uint8Array, existing: string | undefined): Promise<string> {
    try {
      const path = existing ?? (await this.scratch.newPath());
      if (!existing) await fs.writeFile(path, SIGNATURE);
      await fs.appendFile(path, data);
      return path;
    } catch (error) {
      const message = `its pages did not fit in the temporary folder (${asPixmillError(error).message}); set TMPDIR`;
      throw new PixmillError('write-failed', message, { cause: error });
    }
  }
}
