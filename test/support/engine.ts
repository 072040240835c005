import type { Document } from '../../lib/document/document.js';
import { buildJob, type OutputRequest } from '../../lib/document/job-builder.js';
import { type OpenOptions, openDocument } from '../../lib/document/open.js';
import { isFailure, Session } from '../../lib/engine/session.js';
import { PixmillError } from '../../lib/errors/pixmill-error.js';

// For tests beneath the public API: they build a graph themselves and hand it to the real addon.

function succeeded<Outcome extends object>(outcome: Outcome) {
  if (isFailure(outcome)) throw new PixmillError(outcome.error.code, outcome.error.message);
  return outcome as Exclude<Outcome, { error: unknown }>;
}

export async function openInEngine(input: string | Uint8Array, options?: OpenOptions): Promise<Document> {
  const source = typeof input === 'string' ? { path: input } : { bytes: input };
  const [header] = await new Session().probe([source], true);
  return openDocument(source, succeeded(header), options);
}

export async function runInEngine(outputs: OutputRequest[], settings: { exact?: boolean; rewrite?: boolean } = {}) {
  return (await new Session().run(buildJob(outputs, settings))).map(succeeded);
}
