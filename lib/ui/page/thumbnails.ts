import { useEffect, useState } from 'preact/hooks';
import type { Line } from '../protocol.js';
import { fetchThumbnail, Refusal } from './api.js';
import { keyOf } from './lines.js';

/** A line that only flies by asks for nothing. */
const SETTLING_MILLISECONDS = 120;
/** The browser has few connections, and the plan and the preview must not wait for one. */
const AT_ONCE = 2;
const MOST_KEPT = 600;

export const DAMAGE_CODES = ['truncated', 'corrupt', 'empty'];

export interface Thumbnail {
  readonly address?: string;
  /** What is wrong with pixels that a sound header announces. */
  readonly damage?: string;
}

const kept = new Map<string, Thumbnail>();
const lanes = Array.from({ length: AT_ONCE }, () => Promise.resolve());
let turn = 0;

async function load(line: Line, key: string, signal: AbortSignal): Promise<void> {
  try {
    kept.set(key, { address: URL.createObjectURL(await fetchThumbnail(line, line.stamp, signal)) });
  } catch (error) {
    if (error instanceof Refusal)
      kept.set(key, DAMAGE_CODES.includes(error.code ?? '') ? { damage: error.message } : {});
  }
  for (const [oldest, { address = '' }] of kept) {
    if (kept.size <= MOST_KEPT) break;
    URL.revokeObjectURL(address);
    kept.delete(oldest);
  }
}

export function useThumbnail(line: Line, hasPicture: boolean): Thumbnail {
  const key = `${keyOf(line)}\0${line.stamp}`;
  const [, setLoaded] = useState<string>();
  useEffect(() => {
    if (!hasPicture || kept.has(key)) return;
    const abort = new AbortController();
    const timer = setTimeout(() => {
      const lane = turn++ % AT_ONCE;
      lanes[lane] = (lanes[lane] as Promise<void>).then(() => load(line, key, abort.signal)).then(() => setLoaded(key));
    }, SETTLING_MILLISECONDS);
    return () => {
      clearTimeout(timer);
      abort.abort();
    };
  }, [key, hasPicture]);
  return (hasPicture && kept.get(key)) || {};
}
