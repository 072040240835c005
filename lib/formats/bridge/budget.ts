import type { Job, SourceSpec } from '../../engine/job.js';
import { cancelledError } from './calls.js';

/** A codec's thread with its WebAssembly, before it has seen a picture. */
export const CODEC_BYTES = 48 << 20;
/** Four channels, in the codec's memory, in JavaScript's and in the engine's, and as much again to work in. */
const BYTES_PER_PIXEL = 16;

interface Claim {
  readonly bytes: number;
  readonly limit: number;
  admit(): void;
}

// As the engine's own budget, this one is common to all sessions: it admits in order, and what is too large runs alone.
const waiting = new Set<Claim>();
let used = 0;

function admitWhatFits(): void {
  for (const claim of waiting) {
    if (used > 0 && used + claim.bytes > claim.limit) return;
    waiting.delete(claim);
    used += claim.bytes;
    claim.admit();
  }
}

function admission(bytes: number, limit: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    if (signal.aborted) throw cancelledError();
    const leave = (): void => {
      waiting.delete(claim);
      reject(cancelledError());
      admitWhatFits();
    };
    const admit = (): void => {
      signal.removeEventListener('abort', leave);
      resolve();
    };
    const claim = { bytes, limit, admit };
    signal.addEventListener('abort', leave);
    waiting.add(claim);
    admitWhatFits();
  });
}

/** Runs `work` once `bytes` fit in the limit beside what other codecs in JavaScript hold. */
export async function withinBudget<Value>(
  bytes: number,
  { maxMemory, signal }: { readonly maxMemory: number; readonly signal: AbortSignal },
  work: () => Promise<Value>,
): Promise<Value> {
  await admission(bytes, maxMemory, signal);
  try {
    return await work();
  } finally {
    used -= bytes;
    admitWhatFits();
  }
}

/** What a job holds outside the engine: the largest picture that it decodes there, and all of an output's pages. */
export function estimateMemory(
  { sources, nodes, outputs }: Job,
  isDecoded: (source: SourceSpec) => boolean,
  isEncoded: (format: string) => boolean,
): number {
  const areas = nodes.map(({ width, height }) => width * height);
  const decoded = areas.filter((_, index) => {
    const source = sources[nodes[index]?.source ?? -1];
    return source !== undefined && isDecoded(source);
  });
  const encoded = outputs
    .filter(({ format }) => isEncoded(format))
    .map(({ pages }) => pages.reduce((sum, page) => sum + (areas[page] ?? 0), 0));
  const largest = (list: readonly number[]): number => list.reduce((a, b) => Math.max(a, b), 0);
  return CODEC_BYTES + (largest(decoded) + largest(encoded)) * BYTES_PER_PIXEL;
}
