import fs from 'node:fs/promises';
import path from 'node:path';
import type { Pixels } from '../../document/graph.js';
import type { OutputRequest } from '../../document/job-builder.js';
import { addon } from '../../engine/addon.js';
import type { Encoded, Failure, Job, OutputOutcome } from '../../engine/job.js';
import { commit, stage } from '../../isolation/staging.js';

/** What an output holds that the engine need not make: a file's bytes, text, or a picture that is encoded already. */
export type Content = { readonly file: string } | { readonly text: string } | { readonly encoded: Encoded };

let placed = 0;

function failureOf({ code }: NodeJS.ErrnoException): Failure {
  if (code === 'ENOSPC' || code === 'EDQUOT')
    return { error: { code: 'disk-full', message: 'the disk is full; make room' } };
  return { error: { code: 'write-failed', message: `it failed with ${code}; check the folder's owner and mode` } };
}

async function write(content: Content, file: string, { modifiedMs, sync, pages }: OutputRequest): Promise<Encoded> {
  await fs.mkdir(path.dirname(file), { recursive: true });
  if ('file' in content) await fs.copyFile(content.file, file, fs.constants.COPYFILE_FICLONE);
  else await fs.writeFile(file, 'text' in content ? content.text : (content.encoded.data as Buffer));
  const handle = await fs.open(file);
  try {
    if (modifiedMs !== undefined) await fs.utimes(file, new Date(), modifiedMs / 1000);
    if (sync) await handle.sync();
    const { width, height } = pages[0] as Pixels;
    const plain = { width, height, channels: 0, warnings: [], pipeline: 'file' in content ? 'copy' : 'text' };
    const { data: _, ...facts } = 'encoded' in content ? content.encoded : { ...plain, data: undefined };
    return { ...facts, bytes: (await handle.stat()).size };
  } finally {
    await handle.close();
  }
}

/** Puts it where `request` says, whole or not at all, as the engine does with what it makes. */
export async function placeContent(content: Content, request: OutputRequest): Promise<OutputOutcome> {
  const { pages: _pages, layerPixels: _layers, metadataSource: _source, sameAs: _same, ...placement } = request;
  const job: Job = { sources: [], nodes: [], outputs: [{ ...placement, pages: [] }] };
  const staged = await stage(job, `${addon().temporaryPrefix()}content-${placed++}`, async ({ outputs: [output] }) => [
    await write(content, output?.path as string, request).catch(failureOf),
  ]);
  return (await commit(job, staged))[0] as OutputOutcome;
}
