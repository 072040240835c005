import fs from 'node:fs/promises';
import path from 'node:path';
import type { SourceSpec } from '../../engine/job.js';
import type { FormatDeclaration } from '../declaration.js';
import { abilitiesOf, extensionsOf, pluginFormats, signaturesOf } from '../format.js';
import { OPTIONAL_FORMATS } from '../optional.js';

const HEAD_BYTES = 4096;

export const bufferOf = (view: ArrayBufferView): Buffer => Buffer.from(view.buffer, view.byteOffset, view.byteLength);

async function headOf({ path: file, bytes }: SourceSpec): Promise<Buffer> {
  if (file === undefined) return bufferOf(bytes as Uint8Array).subarray(0, HEAD_BYTES);
  const handle = await fs.open(file);
  const { buffer, bytesRead } = await handle.read(Buffer.alloc(HEAD_BYTES)).finally(() => handle.close());
  return buffer.subarray(0, bytesRead);
}

/**
 * The JavaScript format that reads a source, if any. A plug-in's signature wins over the engine, so that a format
 * can be built on TIFF or ZIP; all else gets only what the engine has refused.
 */
export async function recognise(source: SourceSpec, isRefused: boolean): Promise<FormatDeclaration | undefined> {
  const allowed = source.options?.formats as readonly string[] | undefined;
  const isAllowed = (format: FormatDeclaration): boolean =>
    abilitiesOf(format).load &&
    (source.format ?? format.name) === format.name &&
    (!allowed || [format.name, ...extensionsOf(format)].some((name) => allowed.includes(name)));
  const plugins = pluginFormats().filter(isAllowed);
  if (!isRefused && plugins.length === 0) return undefined;

  const head = await headOf(source);
  const isSigned = (format: FormatDeclaration): boolean =>
    signaturesOf(format).some(({ offset, bytes }) => head.subarray(offset, offset + bytes.length).equals(bytes));
  const extension = path
    .extname(source.path ?? '')
    .slice(1)
    .toLowerCase();
  const isNamed = (format: FormatDeclaration): boolean =>
    !format.signatures?.length && (source.format !== undefined || extensionsOf(format).includes(extension));
  const signed = plugins.find(isSigned);
  if (signed || !isRefused) return signed;
  return (
    OPTIONAL_FORMATS.find((format) => isAllowed(format) && (format.recognises?.(head) ?? isSigned(format))) ??
    plugins.find(isNamed)
  );
}
